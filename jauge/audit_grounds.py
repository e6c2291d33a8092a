"""Finds certificates that were issued with no right to be: over a fall that nobody answered, or on a lapsed
attestation. It reads the records alone, and shares no logic with the review."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import F, Q

from accounts.calendar import day_of
from accounts.models import AuditRecord
from boats.models import Declaration
from certificates.models import Certificate, Ending, Entry, Fall, FleetRow
from rules.catalogue import RULES

_BY_THE_OFFICE = ("renewal", "reissue", "correction")


class Groundless(NamedTuple):
    text: str
    is_in_force: bool
    """Whether she still races, or will be renewed, on that declaration."""


def _stands(fall: Fall, rule_key: str) -> bool:
    return not any(rule_key in withdrawal.rule_keys for withdrawal in fall.withdrawals.all())


def _was_validated_unread(certificate: Certificate) -> bool:
    """Before reviews recorded their concerns, bulk validation marked every fall as seen."""
    row = FleetRow.objects.filter(declaration=certificate.declaration, declaration__revision=1).first()
    in_bulk = AuditRecord.objects.filter(action="Validated a fleet file in bulk", actor=certificate.validated_by_id)
    return bool(row and in_bulk.filter(subject=row.file.name, at__range=(row.file.created_at, certificate.issued_at)))


def _answers(certificate: Certificate, fall: Fall) -> bool:
    declaration = certificate.declaration
    if hasattr(certificate, "recovery") or certificate.reason == "recovered":
        # Its review was lost with it. Falls recorded after it was issued are applied to it instead.
        return True
    if certificate.reason in _BY_THE_OFFICE:
        return False
    if _is_attested_since(declaration, fall) or str(declaration.pk) in fall.declarations:
        return True
    if declaration.concerns_seen is not None:
        return f"fall:{fall.pk}" in declaration.concerns_seen
    return fall.pk in declaration.falls_reviewed and not _was_validated_unread(certificate)


def _is_attested_since(declaration: Declaration, fall: Fall) -> bool:
    return bool(
        declaration.submitted_by_id and declaration.submitted_at and declaration.submitted_at >= fall.recorded_at
    )


def _over_a_fall() -> Iterator[tuple[Certificate, Fall]]:
    """The certificate that follows a fallen one, if the fall was on record by then."""
    followed = Ending.objects.filter(fall__recorded_at__lte=F("certificate__next__issued_at"))
    for ending in followed.select_related("fall", "certificate__next__declaration").iterator(200):
        fall, certificate = ending.fall, ending.certificate.next
        if fall is None or not _stands(fall, certificate.rule_key):
            continue
        is_issued_since = certificate.pk > (fall.latest.get(certificate.rule_key) or 0)
        if is_issued_since and not _answers(certificate, fall):
            yield certificate, fall


def _over_a_merged_fall() -> Iterator[tuple[Certificate, Fall]]:
    """The kept record's certificate, if it was declared before a fall that the other record held at the merge."""
    for fall in Fall.objects.filter(recorded_at__lte=F("boat__merged_at")).order_by("pk"):
        moment = fall.effective_at if fall.cause == "sale" else fall.recorded_at
        by_file = Q(declaration__submitted_by=None, attested_year__lte=day_of(moment).year)
        declared_before = Certificate.objects.filter(by_file | Q(declaration__submitted_at__lt=moment))
        held = declared_before.filter(boat=fall.boat.merged_into_id, rule_key__in=list(fall.latest))
        for certificate in held.filter(entry__ends_at__gt=fall.effective_at).order_by("pk"):
            if _stands(fall, certificate.rule_key) and _is_reached(fall, certificate):
                yield certificate, fall


def _is_reached(fall: Fall, certificate: Certificate) -> bool:
    if fall.cause == "sale":
        # The same sale may be on both records. If the council withdrew it on this one, that was its decision.
        is_the_sellers = certificate.declaration.submitted_by_id in (None, fall.ownership.owner_id)
        return is_the_sellers and not certificate.endings.filter(cause="sale").exists()
    is_measured_since = certificate.data.get("measured_on", "") > day_of(fall.effective_at).isoformat()
    return not (fall.cause == "alteration" and is_measured_since)


def _on_a_lapsed_attestation() -> Iterator[Certificate]:
    for key, rule in RULES.items():
        if rule.policy.renewals:
            late = Certificate.objects.filter(rule_key=key, season__gt=F("attested_year") + rule.policy.renewals)
            yield from late.exclude(reason="renewal")


def _named(fall: Fall) -> str:
    return f"{'invalidation' if fall.cause == 'non_compliance' else fall.cause} of {day_of(fall.effective_at)}"


def _found() -> Iterator[tuple[Certificate, str]]:
    for certificate, fall in _over_a_fall():
        yield certificate, f"it was issued over the unanswered {_named(fall)}"
    for certificate, fall in _over_a_merged_fall():
        yield certificate, f"it was left valid by a merge, over the {_named(fall)}"
    for certificate in _on_a_lapsed_attestation():
        yield certificate, f"it rests on an attestation of {certificate.attested_year}, which had lapsed"


def groundless() -> Iterator[Groundless]:
    """One that the council has since invalidated is left out."""
    for certificate, why in _found():
        if not certificate.entry.is_void:
            resting = Entry.objects.filter(certificate__declaration=certificate.declaration_id)
            yield Groundless(f"{certificate}: {why}.", resting.filter(is_current=True, is_void=False).exists())
