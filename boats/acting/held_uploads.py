"""A browser sends a file once. If its form comes back, to be mended or confirmed, the file waits here."""

from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.utils import timezone

from accounts.models import User
from boats.models import HeldUpload

KEPT_FOR = timedelta(hours=6)


def upload_hold(user: User, upload: UploadedFile) -> HeldUpload:
    name = "".join(filter(str.isprintable, upload.name or ""))[-255:]
    held = HeldUpload.objects.create(sent_by=user, name=name, content=upload.read())
    upload.seek(0)
    return held


def held_upload(user: User, key: str) -> HeldUpload | None:
    with suppress(ValueError):
        return user.held_uploads.filter(pk=UUID(key)).first()
    return None


def as_upload(held: HeldUpload) -> UploadedFile:
    return SimpleUploadedFile(held.name, bytes(held.content))


def held_uploads_sweep() -> None:
    HeldUpload.objects.filter(sent_at__lt=timezone.now() - KEPT_FOR).delete()
