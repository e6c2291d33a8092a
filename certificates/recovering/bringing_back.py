"""The certificate takes the place in her history that it had, with its number, dates, figures and very PDF."""

import hashlib
from collections.abc import Callable
from uuid import uuid4

from django.db import transaction
from django.db.models import Max
from django.utils import formats
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import day_of
from accounts.errors import Refusal
from accounts.models import User
from boats.declarations import open_declaration
from boats.models import Boat, Declaration, Ownership, Status
from boats.ownership import history_lock
from certificates.amending import declaration_follow, require_impartial
from certificates.documents.enclosures import standing_sales
from certificates.falls.alterations import predates
from certificates.falls.outstanding import falls_of
from certificates.issuing import certificate_enter, entry_end, fall_apply, series_for
from certificates.models import NEVER, Cause, Certificate, Entry, Fall, Recovery, Restoration, SignedPdf
from certificates.recovering.lost import Lost, lost_in
from certificates.recovering.preview import consequences
from rules.core.compare import rated_differences


def _her_record(actor: User, certificate: Certificate) -> Boat:
    """Under her lock. A boat that was lost too comes back at her old address, with no owner."""
    boat, is_new = Boat.objects.get_or_create(pk=certificate.boat_id)
    if is_new:
        boat.call(certificate.data["name"], certificate.data.get("sail_number", ""))
        boat.save()
        Ownership.objects.create(boat=boat)
    require_impartial(actor, history_lock(boat.pk), ever_measured=False)
    boat.refresh_from_db()
    boat.is_removed = boat.merged_into_id is not None
    boat.save()
    return boat


def _require_free(number: str) -> None:
    if Certificate.objects.filter(number=number).exists():
        text = _("Number %(number)s has been given out again since. She needs a new certificate: declare her again.")
        raise Refusal(text % {"number": number}, "file")


def _require_her_sale(lost: Lost, boat: Boat) -> None:
    """Or else the buyer's certificate, and all that follows it, would go to the seller."""
    held = boat.kept.current_ownership()
    has_an_owner = held.people() or not held.contact.is_blank
    recorded = {day_of(sale.effective_at) for sale in standing_sales(boat)}
    if lost.sold_at and has_an_owner and day_of(lost.sold_at) not in recorded:
        text = _("%(boat)s changed hands on %(day)s, and that was lost too. Record the sale first, with that date.")
        raise Refusal(text % {"boat": boat, "day": formats.date_format(day_of(lost.sold_at))}, "file")


def _has_it_already(certificate: Certificate, alteration: Fall) -> bool:
    """An owner may declare again, after the restore, the very work that the lost certificate was issued for."""
    outdated = alteration.outdated.get(certificate.rule_key, [])
    has_other_figures = all(rated_differences(certificate.rule, old, certificate.data) for old in outdated)
    return alteration.effective_at <= certificate.issued_at and bool(outdated) and has_other_figures


def _falls_since(lost: Lost, boat: Boat) -> list[Fall]:
    """Those that were recorded after it was issued, and are about the boat as it describes her."""
    certificate = lost.certificate

    def is_since(fall: Fall) -> bool:
        if fall.cause == Cause.SALE:
            return not (lost.sold_at and day_of(fall.effective_at) <= day_of(lost.sold_at))
        if fall.cause == Cause.ALTERATION:
            return predates(day_of(fall.effective_at), certificate) and not _has_it_already(certificate, fall)
        return certificate.rule_key in fall.standing_rules

    recorded = falls_of(boat.kept.pk).filter(recorded_at__gt=certificate.issued_at)
    return [
        fall for fall in recorded if fall.stands and certificate.rule_key not in fall.withdrawn_rules and is_since(fall)
    ]


def _declaration_for(actor: User, certificate: Certificate, ownership: Ownership) -> Declaration:
    """The one that it was issued on, unless that is lost or has moved on since the restore."""
    known = Declaration.objects.filter(pk=certificate.declaration_id).first()
    is_hers = known is not None and known.ownership_id == ownership.pk
    if known and is_hers and known.status == Status.VALIDATED:
        return known
    if known and is_hers and certificate.data in (known.submitted, known.draft):
        declaration = known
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
    """A minor change that she has made since the restore may have taken its turn."""
    hers = certificate.boat.certificates.filter(rule_key=certificate.rule_key, season=certificate.season)
    if certificate.minor_change and hers.filter(minor_change=certificate.minor_change).exists():
        certificate.minor_change = hers.aggregate(last=Max("minor_change"))["last"] + 1


def _keep_the_file(lost: Lost, entry: Entry, content: bytes) -> None:
    certificate, is_a_copy = lost.certificate, lost.language != lost.certificate.language
    pdf = SignedPdf.objects.create(
        certificate=None if is_a_copy else certificate,
        title=certificate.number,
        sha256=hashlib.sha256(content).hexdigest(),
        content=content,
    )
    if is_a_copy:
        certificate.copies.create(language=lost.language, pdf=pdf)
    else:
        Entry.objects.filter(pk=entry.pk).update(is_pdf_owed=False)


def _leave_its_series(certificate: Certificate) -> None:
    """If that series is still in use, the office went back in time without knowing it, as from a disk's snapshot."""
    if certificate.number.rpartition("-")[0] == series_for(certificate.rule.prefix, certificate.season):
        Restoration.objects.create()


def _put_in_its_place(actor: User, lost: Lost, boat: Boat) -> Entry:
    certificate = lost.certificate
    hers = boat.entries.filter(rule_key=certificate.rule_key).select_related("certificate").order_by(*Entry.IN_ORDER)
    place = (certificate.valid_from, certificate.issued_at, certificate.number)
    later = [entry for entry in hers if (entry.starts_at, entry.certificate.issued_at, entry.number) > place]
    earlier = [entry.certificate for entry in hers if entry not in later]
    previous = earlier[-1] if earlier else None
    falls = _falls_since(lost, boat)
    sellers = (fall.ownership.kept for fall in falls if fall.cause == Cause.SALE)

    certificate.boat, certificate.previous = boat, None if later else previous
    certificate.declaration = _declaration_for(actor, certificate, next(sellers, boat.current_ownership()))
    certificate.validated_by, certificate.validator_name = actor, certificate.validator_name or actor.name
    _count_its_change(certificate)
    entry = certificate_enter(actor, certificate, previous, is_latest=not later)
    replaced_at = later[0].starts_at if later else boat.merged_at
    if replaced_at:
        entry.is_current = False
        entry.save(update_fields=["is_current"])
    if replaced_at and entry.ends_at > replaced_at:
        entry_end(entry, Cause.SUPERSEDED, replaced_at, actor, "")
    for fall in falls:
        ends_it = fall.cause != Cause.SALE or certificate.rule.policy.ends_on_sale
        if ends_it and fall.effective_at < (replaced_at or NEVER):
            fall_apply(actor, fall, [entry])
    if not replaced_at and (waiting := open_declaration(boat.current_ownership(), certificate.rule)):
        declaration_follow(actor, waiting, (previous or certificate).data, certificate, was_approved=False)
    return entry


@transaction.atomic
def certificate_recover(
    *, actor: User, content: bytes, weigh: Callable[[list[str]], None] = lambda lines: None
) -> Certificate:
    """`weigh` is told what this has done, and raises to undo it."""
    require_council(actor)
    lost = lost_in(content)
    certificate = lost.certificate
    boat = _her_record(actor, certificate)
    _require_free(certificate.number)
    _require_her_sale(lost, boat)
    before = {entry.pk: entry for entry in boat.entries.all()}
    entry = _put_in_its_place(actor, lost, boat)
    _keep_the_file(lost, entry, content)
    _leave_its_series(certificate)
    Recovery.objects.create(certificate=certificate, pdf_seal=lost.seal, actor=actor)
    audit(actor, gettext_noop("Brought back a lost certificate"), f"{boat} {certificate}", boat_id=boat.pk)
    weigh(list(consequences(lost, entry, before)))
    return certificate
