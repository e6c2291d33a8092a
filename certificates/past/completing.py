"""Figures that came in a file and can give no certificate: they are too old, or only a part."""

from uuid import UUID

from accounts.calendar import today
from boats.models import Boat, Declaration, Status
from certificates.models import Certificate
from rules.core.rule import Rule


def to_complete(boat_id: UUID, rule: Rule) -> Declaration | None:
    """What her next declaration starts from, for as long as she has had no certificate here."""
    hers = {"boat__in": Boat.records_of(boat_id), "rule_key": rule.key}
    kept = Declaration.objects.filter(status=Status.KEPT, **hers).order_by("created_at").last()
    return None if kept is None or Certificate.objects.filter(**hers).exists() else kept


def has_lapsed(rule: Rule, attested_year: int | None) -> bool:
    """JCH A.12.2: an attestation serves for its own season, and for those of the renewals."""
    return bool(rule.policy.renewals and attested_year and attested_year + rule.policy.renewals < today().year)
