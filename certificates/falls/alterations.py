"""An alteration is a fact about the boat. It ends her certificate under each rule that measures what was altered."""

from collections.abc import Iterable
from datetime import date
from functools import partial

from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import day_of, start_of
from accounts.errors import Refusal
from accounts.models import User
from boats.declarations import open_declaration
from boats.models import Declaration, Ownership, Status, Work
from boats.ownership import require_past
from certificates.falls.outstanding import outstanding
from certificates.issuing import current_certificate, fall_record
from certificates.models import Cause, Certificate, Fall
from rules.catalogue import RULES
from rules.core.compare import Difference, parts_altered
from rules.core.fields import Data
from rules.core.rule import Rule


def require_since_declared(ownership: Ownership, day: date, field: str) -> None:
    """An earlier date is most likely a mistyped year, and would void every certificate that she has had."""
    declared = ownership.boat.declarations.order_by("created_at")
    first = declared.filter(ownership=ownership, status=Status.VALIDATED).first() or declared.first()
    if first and day < (floor := day_of(first.created_at)):
        text = _("This is before she was first declared, on %(day)s. Check the year. If it is right, tell the council.")
        raise Refusal(text % {"day": formats.date_format(floor)}, field)


def _outdated(ownership: Ownership, rule: Rule, declaring: Declaration | None) -> list[Data]:
    certificate, waiting = current_certificate(ownership.boat_id, rule), open_declaration(ownership, rule)
    figures = [certificate.data] if certificate else []
    # Planned work may be the very alteration that is reported, so its figures stay usable.
    if waiting and waiting != declaring and waiting.submitted and waiting.work != Work.PLANNED:
        figures.append(waiting.submitted)
    return figures


def alteration_record(
    *,
    actor: User,
    ownership: Ownership,
    rules: Iterable[Rule],
    altered_on: date | None,
    reason: str = "",
    declaring: Declaration | None = None,
) -> Fall:
    """The caller holds the boat's lock. The council may give any past date."""
    if altered_on is None:
        raise Refusal(_("Give the date on which the work was done."), "altered_on")
    require_past(altered_on, "altered_on")
    if ownership.is_managed_by(actor):
        require_since_declared(ownership, altered_on, "altered_on")
        # A buyer cannot void what the seller raced with.
        altered_on = max(altered_on, ownership.since or altered_on)
    rules = list(rules)
    return fall_record(
        actor=actor,
        ownership=ownership,
        rules=rules,
        cause=Cause.ALTERATION,
        effective_at=start_of(altered_on),
        reason=reason,
        rests_on_it=partial(predates, altered_on),
        outdated={rule.key: figures for rule in rules if (figures := _outdated(ownership, rule, declaring))},
        declarations=[str(declaring.pk)] if declaring else [],
    )[0]


def predates(altered_on: date, certificate: Certificate) -> bool:
    return (certificate.rule.measured_on(certificate.data) or altered_on) <= altered_on


def declared_alteration_record(
    actor: User, declaration: Declaration, changes: Iterable[Difference], altered_on: date | None
) -> None:
    """A declaration that is sent again with the same work and date records nothing new."""
    parts = parts_altered(declaration.rule, changes)
    rules = [rule for rule in RULES.values() if rule == declaration.rule or parts & rule.policy.measures]
    held = {rule.key for rule in rules if current_certificate(declaration.boat_id, rule)}
    for fall in outstanding(declaration.boat_id, declaration.rule):
        is_same = str(declaration.pk) in fall.declarations and altered_on == declaration.altered_on
        if is_same and held <= set(fall.standing_rules):
            return
    alteration_record(
        actor=actor, ownership=declaration.ownership, rules=rules, altered_on=altered_on, declaring=declaration
    )
