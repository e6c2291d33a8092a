"""A measurer's moves on an inspection."""

from collections.abc import Mapping
from uuid import UUID

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import end_of, today
from accounts.errors import Refusal
from accounts.mail import council
from accounts.models import User
from boats.letters.telling import tell
from boats.models import Boat, Ownership
from boats.ownership import boat_lock
from boats.uploads import atomic_with_files, require_room, stored_file
from certificates.issuing import next_number, series_for
from certificates.models import Certificate, Entry
from measurers import entries
from measurers.marks import marks_refresh
from measurers.models import Inspection, Photo, Report, Visit
from measurers.seen import Seen, SeenUnknown
from measurers.sheet import input_names, read_sheet

MOST_NOTES, MOST_DEVICES = entries.MOST_NOTES, 20


def require_impartial_measurer(actor: User, ownership: Ownership) -> None:
    require(actor.is_measurer)
    if ownership.involves(actor):
        raise Refusal(_("Nobody measures or inspects their own boat."))


def has_inspected(user: User, boat_id: UUID) -> bool:
    return user.inspections.filter(certificate__boat__in=Boat.records_of(boat_id), is_signed=True).exists()


@transaction.atomic
def inspection_start(*, actor: User, certificate: Certificate) -> Inspection:
    """Carries on with the measurer's open sheet, if there is one."""
    boat = boat_lock(certificate.boat_id)
    ownership = boat.current_ownership()
    require_impartial_measurer(actor, ownership)
    if not Entry.objects.get(pk=certificate.pk).is_valid:
        raise Refusal(_("Only a valid certificate can be inspected."))
    inspection, is_new = Inspection.objects.get_or_create(
        certificate=certificate, measurer=actor, is_signed=False, corrects=None, defaults={"ownership": ownership}
    )
    if is_new:
        audit(actor, gettext_noop("Started an inspection"), f"{boat} {certificate}", boat_id=boat.pk)
    return inspection


def _own(actor: User, inspection: Inspection) -> Inspection:
    boat = boat_lock(inspection.certificate.boat_id)
    require(inspection.measurer_id == actor.pk)
    require_impartial_measurer(actor, boat.current_ownership())
    found = Inspection.objects.select_related("certificate", "ownership").filter(pk=inspection.pk).first()
    if found is None:
        raise Refusal(_("This sheet has been discarded."))
    return found


def open_sheet(actor: User, inspection: Inspection) -> Inspection:
    inspection = _own(actor, inspection)
    if inspection.is_signed:
        raise Refusal(_("This inspection is signed off, and cannot change. Make a correction instead."))
    return inspection


@transaction.atomic
def sheet_save(
    *,
    actor: User,
    inspection: Inspection,
    typed: Mapping[str, str],
    device: str = "",
    batch: int = 0,
    since: Mapping[str, int] | None = None,
    kept: Mapping[str, entries.Entry] | None = None,
) -> Inspection:
    """Keeps the text as it was typed. A batch that a device has sent before, or has since overtaken, is ignored."""
    inspection = _own(actor, inspection)
    if inspection.has_received(device, batch):
        return inspection
    inspection = open_sheet(actor, inspection)
    names = input_names(inspection.certificate)
    entries.take_back(inspection, {name: entry for name, entry in (kept or {}).items() if name in names})
    for name in names & typed.keys():
        entries.enter(inspection, name, typed[name], device, (since or {}).get(name))
    if device:
        inspection.received = {**dict(list(inspection.received.items())[-MOST_DEVICES:]), device: batch}
    inspection.save()
    return inspection


@transaction.atomic
def inspection_sign(*, actor: User, inspection: Inspection, seen: Seen | SeenUnknown | None = None) -> Report:
    """Signing twice gives the same report, so a phone can safely send again."""
    inspection = _own(actor, inspection)
    if inspection.is_signed:
        return inspection.report
    if seen:
        seen.require_covers(inspection)
    sheet = read_sheet(inspection)
    if sheet.errors or sheet.inspected_on is None:
        raise Refusal(_("Some values cannot be read. Mend them, then sign off."))
    if sheet.is_empty:
        raise Refusal(_("Nothing has been measured or checked yet."))
    report = Report.objects.create(
        inspection=inspection,
        number=next_number(series_for("INS", today().year)),
        measurer_name=actor.name,
        inspected_on=sheet.inspected_on,
        is_compliant=sheet.is_compliant,
        readings=sheet.readings,
        checks=sheet.checks,
        faults=[fault.to_json() for fault in sheet.faults],
        remarks=[remark.to_json() for remark in sheet.remarks],
        rating_after=sheet.rating_after,
        notes=inspection.typed.get("notes", ""),
    )
    inspection.is_signed = True
    inspection.save()
    certificate, boat = inspection.certificate, inspection.ownership.boat
    if inspection.corrects is None:
        inspection.ownership.visits.filter(
            rule_key=certificate.rule_key, purpose=Visit.Purpose.INSPECT, created_at__lte=end_of(report.inspected_on)
        ).update(is_open=False)
    marks_refresh(certificate)
    audit(actor, gettext_noop("Signed off an inspection"), f"{boat} {report}", boat_id=boat.pk)
    people = inspection.ownership.people()
    if report.is_compliant:
        subject = gettext_noop("%(boat)s: she passed her inspection")
        text = gettext_noop("Her certificate’s page now shows the values that were verified.")
    else:
        people = list(dict.fromkeys(people + council()))
        subject = gettext_noop("%(boat)s: she does not match her certificate")
        text = gettext_noop("A measurer has found a difference. The owner can reply, and the council will decide.")
    tell(inspection.ownership, subject, text, inspection.get_absolute_url(), also=people, boat=boat)
    return report


@transaction.atomic
def correction_start(*, actor: User, inspection: Inspection) -> Inspection:
    """A new sheet, filled in like the old. Once signed it stands in the old one's place; both stay on record."""
    inspection = _own(actor, inspection)
    if not inspection.is_signed:
        return inspection
    copied = {
        "certificate": inspection.certificate,
        "ownership": inspection.ownership,
        "measurer": actor,
        "typed": {**inspection.typed, "inspected_on": inspection.report.inspected_on.isoformat()},
    }
    return Inspection.objects.get_or_create(corrects=inspection, defaults=copied)[0]


@transaction.atomic
def inspection_discard(*, actor: User, inspection: Inspection) -> None:
    inspection = open_sheet(actor, inspection)
    for photo in inspection.photos.all():
        photo_remove(actor=actor, photo=photo)
    audit(
        actor,
        gettext_noop("Discarded an inspection sheet"),
        inspection.certificate,
        boat_id=inspection.certificate.boat_id,
    )
    inspection.delete()


def photo_add(*, actor: User, inspection: Inspection, file: UploadedFile) -> Photo:
    require(inspection.measurer_id == actor.pk)
    require_room(inspection.photos.count())
    photo = stored_file(Photo, file, inspection=inspection, uploaded_by=actor)
    with atomic_with_files(photo):
        open_sheet(actor, inspection)
        # A phone sends a photo again if it did not hear that the first try arrived.
        if same := inspection.photos.filter(sha256=photo.sha256, name=photo.name).first():
            photo.file.delete(save=False)
            return same
        photo.save()
    return photo


@transaction.atomic
def photo_remove(*, actor: User, photo: Photo) -> None:
    open_sheet(actor, photo.inspection)
    Photo.objects.filter(pk=photo.pk).delete()
    transaction.on_commit(lambda: photo.file.delete(save=False), robust=True)
