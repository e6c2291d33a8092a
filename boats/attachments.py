"""A boat's plans, photos and documents."""

from uuid import UUID

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F, QuerySet, UUIDField
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.models import User
from accounts.prepared import Prepared
from boats.models import OPEN, Attachment, Ownership, Status
from boats.ownership import boat_lock
from boats.uploads import atomic_with_files, require_room, stored_file


def public_photos(boat_id: UUID) -> QuerySet[Attachment]:
    current = {"ownership__boat": boat_id, "ownership__boat__is_public": True, "ownership__until": None}
    return Attachment.objects.filter(is_public=True, **current)


public_photos_of = Prepared(UUIDField(), lambda boat_id: public_photos(boat_id).only("pk"))


def may_attach(user: User, ownership: Ownership) -> bool:
    measuring = ownership.declarations.filter(measurer=user, is_with_measurer=True, status__in=OPEN)
    acting = ownership.declarations.filter(status__in=OPEN).exclude(instruction=None)
    return (
        ownership.is_managed_by(user)
        or (user.is_council and acting.exists())
        or (measuring.exists() and user.is_measurer)
    )


def _files_changed(actor: User, ownership: Ownership, action: str) -> None:
    # A reviewer decides on the files too, so a review already under way must start again.
    ownership.declarations.filter(status=Status.SUBMITTED).update(revision=F("revision") + 1)
    audit(actor, action, ownership.boat, boat_id=ownership.boat_id)


def attachment_add(
    *, actor: User, ownership: Ownership, kind: str, file: UploadedFile, is_public: bool = False
) -> Attachment:
    require(may_attach(actor, ownership))
    require_room(ownership.attachments.count())
    attachment = stored_file(Attachment, file, ownership=ownership, kind=kind, uploaded_by=actor)
    is_photo = kind == Attachment.Kind.PHOTO and attachment.is_image
    attachment.is_public = is_public and is_photo and ownership.is_managed_by(actor)
    with atomic_with_files(attachment):
        boat_lock(ownership.boat_id)
        attachment.save()
        _files_changed(actor, ownership, gettext_noop("Attached a file"))
    return attachment


@transaction.atomic
def attachment_remove(*, actor: User, attachment: Attachment) -> None:
    require(may_attach(actor, attachment.ownership))
    require(attachment.ownership.is_managed_by(actor) or attachment.uploaded_by_id == actor.pk)
    boat_lock(attachment.ownership.boat_id)
    Attachment.objects.filter(pk=attachment.pk).delete()
    _files_changed(actor, attachment.ownership, gettext_noop("Removed a file"))
    transaction.on_commit(lambda: attachment.file.delete(save=False), robust=True)


@transaction.atomic
def attachment_show(*, actor: User, attachment: Attachment, is_public: bool) -> None:
    require(attachment.ownership.is_managed_by(actor))
    if is_public and not (attachment.kind == Attachment.Kind.PHOTO and attachment.is_image):
        raise Refusal(_("Only a photo can be made public."))
    Attachment.objects.filter(pk=attachment.pk).update(is_public=is_public)
    action = gettext_noop("Made a photo public") if is_public else gettext_noop("Made a photo private")
    audit(actor, action, attachment.ownership.boat, boat_id=attachment.ownership.boat_id)
