"""The certificate comes back with its number, its dates, its figures and its very PDF."""

import hashlib
from collections.abc import Callable

from django.db import transaction
from django.utils import formats
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import day_of
from accounts.errors import Refusal
from accounts.models import User
from boats.models import Boat, Ownership
from boats.ownership import history_lock
from certificates.amending import require_impartial
from certificates.documents.enclosures import standing_sales
from certificates.issuing import series_for
from certificates.models import Certificate, Entry, Recovery, Restoration, SignedPdf
from certificates.recovering.lost import Lost, lost_in
from certificates.recovering.placing import put_in_its_place
from certificates.recovering.preview import consequences, what_it_overrides
from certificates.sales import ownership_hand_over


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


def _settle_her_sale(actor: User, lost: Lost, boat: Boat) -> None:
    """Or else the buyer's certificate would go to the seller. With no owner to ask about, it is simply recorded."""
    held, recorded = boat.kept.current_ownership(), {day_of(sale.effective_at) for sale in standing_sales(boat)}
    if lost.sold_at is None or (sold_on := day_of(lost.sold_at)) in recorded:
        return
    if held.people() or not held.contact.is_blank:
        text = _("%(boat)s changed hands on %(day)s, and that was lost too. Record the sale first, with that date.")
        raise Refusal(text % {"boat": boat, "day": formats.date_format(sold_on)}, "file")
    if all(day < sold_on for day in recorded):
        ownership_hand_over(actor, held, sold_on, None)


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


@transaction.atomic
def certificate_recover(
    *, actor: User, content: bytes, boat: str = "", weigh: Callable[[list[str]], None] = lambda lines: None
) -> Certificate:
    """`boat` is as for `lost_in`. `weigh` is told what this has done, and raises to undo it."""
    require_council(actor)
    lost = lost_in(content, boat)
    certificate = lost.certificate
    record = certificate.boat = _her_record(actor, certificate)
    _require_free(certificate.number)
    before = {entry.pk: entry for entry in record.entries.all()}
    _settle_her_sale(actor, lost, record)
    warnings = list(what_it_overrides(lost))
    entry = put_in_its_place(actor, lost)
    _keep_the_file(lost, entry, content)
    _leave_its_series(certificate)
    Recovery.objects.create(certificate=certificate, pdf_seal=lost.seal, actor=actor)
    audit(actor, gettext_noop("Brought back a lost certificate"), f"{record} {certificate}", boat_id=record.pk)
    weigh([*consequences(lost, entry, before), *warnings])
    return certificate
