"""A lost certificate takes the place in her history that it had. The caller holds the boat's lock."""

from datetime import datetime
from itertools import takewhile
from uuid import uuid4

from django.db.models import Max

from accounts.models import User
from boats.declarations import open_declaration
from boats.models import EDITABLE, Declaration, Ownership, Status
from certificates.amending import declaration_follow
from certificates.issuing import certificate_enter, entry_end, fall_apply
from certificates.models import NEVER, Cause, Certificate, Entry, Fall
from certificates.notices import tell_issued
from certificates.recovering.later_falls import is_answered, lost_falls_record, recorded_since
from certificates.recovering.lost import Lost
from certificates.recovering.overtaking import are_stale, issue_on_its_figures


def _says_the_same(waiting: Declaration, certificate: Certificate) -> bool:
    figures = waiting.draft if waiting.status in EDITABLE else waiting.submitted
    return bool(figures == certificate.data)


def _declaration_for(actor: User, certificate: Certificate, ownership: Ownership) -> Declaration:
    """The one that it was issued on, unless that is lost or has moved on since the restore."""
    known = Declaration.objects.filter(pk=certificate.declaration_id).first()
    hers = known if known and known.ownership_id == ownership.pk else None
    if hers and hers.status == Status.VALIDATED:
        return hers
    waiting = open_declaration(ownership, certificate.rule)
    if waiting and waiting.ownership_id == ownership.pk and _says_the_same(waiting, certificate):
        declaration = waiting
    else:
        declaration = Declaration(id=uuid4() if known else certificate.declaration_id, ownership=ownership)
    declaration.boat, declaration.rule_key = certificate.boat, certificate.rule_key
    declaration.status, declaration.decided_by = Status.VALIDATED, actor
    declaration.draft = declaration.submitted = certificate.data
    declaration.submitted_at = declaration.submitted_at or certificate.issued_at
    declaration.attested_year = certificate.attested_year
    declaration.revision += 1
    declaration.save()
    return declaration


def _count_its_change(certificate: Certificate) -> None:
    """A minor change that she has made since the restore may be the same one, or may have taken its turn."""
    hers = certificate.boat.certificates.filter(rule_key=certificate.rule_key, season=certificate.season)
    made_since = hers.filter(issued_at__gt=certificate.issued_at, minor_change__isnull=False, recovery=None)
    if any(change.data == certificate.data for change in made_since):
        certificate.minor_change = None
    if certificate.minor_change and hers.filter(minor_change=certificate.minor_change).exists():
        certificate.minor_change = hers.aggregate(last=Max("minor_change"))["last"] + 1


def _neighbours(certificate: Certificate) -> tuple[Certificate | None, list[Entry]]:
    """The one before it in her history, and all that come after."""
    hers = certificate.boat.entries.filter(rule_key=certificate.rule_key).select_related("certificate")
    entries = list(hers.order_by(*Entry.IN_ORDER))
    earlier = list(takewhile(lambda entry: _when(entry.certificate) <= _when(certificate), entries))
    return earlier[-1].certificate if earlier else None, entries[len(earlier) :]


def _when(certificate: Certificate) -> tuple[datetime, datetime, str]:
    return certificate.valid_from, certificate.issued_at, certificate.number


def _end_as_it_would_have(actor: User, entry: Entry, replaced_at: datetime | None, falls: list[Fall]) -> None:
    if replaced_at:
        entry.is_current = False
        entry.save(update_fields=["is_current"])
        if entry.ends_at > replaced_at:
            entry_end(entry, Cause.SUPERSEDED, replaced_at, actor, "")
    for fall in falls:
        ends_it = fall.cause != Cause.SALE or entry.rule.policy.ends_on_sale
        if ends_it and fall.effective_at < (replaced_at or NEVER):
            fall_apply(actor, fall, [entry])


def _first_to_count(actor: User, later: list[Entry]) -> Entry:
    """Stale ones that were void from their first day give way, and for good: a withdrawal would make two valid."""
    for entry in later[:-1]:
        entry.refresh_from_db()
        if entry.starts_at < entry.ends_at:
            return entry
        entry_end(entry, Cause.SUPERSEDED, entry.starts_at, actor, "")
    return later[-1]


def put_in_its_place(actor: User, lost: Lost) -> Entry:
    certificate, boat = lost.certificate, lost.certificate.boat
    falls = [fall for fall in recorded_since(lost) if not is_answered(lost, fall)]
    sellers = [fall.ownership.kept for fall in falls if fall.cause == Cause.SALE]
    ownership = sellers[0] if sellers else boat.current_ownership()
    lost_falls_record(actor, lost, ownership)
    previous, later = _neighbours(certificate)
    held_until_now = later[-1].certificate if later else previous

    certificate.previous = None if later else previous
    certificate.declaration = _declaration_for(actor, certificate, ownership)
    certificate.validated_by = actor
    certificate.validator_name = certificate.validator_name or actor.name
    _count_its_change(certificate)
    entry = certificate_enter(actor, certificate, previous, is_latest=not later)

    replaced_at = later[0].starts_at if later else boat.merged_at
    fresh = issue_on_its_figures(actor, certificate, later[-1].season) if are_stale(later, certificate) else None
    if fresh:
        replaced_at = _first_to_count(actor, [*later, fresh.entry]).starts_at
        _end_as_it_would_have(actor, fresh.entry, None, falls)
    _end_as_it_would_have(actor, entry, replaced_at, falls)
    if fresh and fresh.entry.is_valid:
        tell_issued(fresh)
    if (fresh or entry.is_current) and (waiting := open_declaration(boat.current_ownership(), certificate.rule)):
        before = (held_until_now or certificate).data
        declaration_follow(actor, waiting, before, fresh or certificate, was_approved=False)
    return entry
