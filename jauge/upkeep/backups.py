"""The nightly backup, and the one that a member downloads."""

import hashlib
import tempfile
import zipfile
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.mail import council, notify
from accounts.models import User
from boats.models import StoredFile
from jauge.backup import backup_into, backup_write
from jauge.environment import BACKUP_MARKER
from jauge.models import Pulse
from jauge.upkeep.drafts import drafts_sweep
from jauge.upkeep.encryption import encrypt

NIGHTLY = "nightly-????-??-??.jauge"
DOWNLOADED = "backup-downloaded"
OLDEST_BACKUP = timedelta(days=2)


def backed_up_at() -> datetime | None:
    """The last one that was written to a file."""
    marker = settings.JAUGE_DATA_DIR / BACKUP_MARKER
    return datetime.fromtimestamp(marker.stat().st_mtime, UTC) if marker.exists() else None


def last_backup_at() -> datetime | None:
    return max(filter(None, [backed_up_at(), Pulse.last(DOWNLOADED)]), default=None)


def nightlies() -> list[Path]:
    """Oldest first."""
    return sorted(settings.JAUGE_BACKUP_DIR.glob(NIGHTLY)) if settings.JAUGE_BACKUP_DIR else []


def _put_back(upload: StoredFile) -> bool:
    """From the newest backup that still has it."""
    for backup in reversed(nightlies()):
        with suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(backup) as archive:
            content = archive.read(f"uploads/{upload.file.name}")
            if hashlib.sha256(content).hexdigest() == upload.sha256:
                default_storage.save(upload.file.name, ContentFile(content))
                return True
    return False


def _tell_of(lost: list[StoredFile]) -> None:
    """Once for each set of files, since nothing that the council can do brings them back."""
    which = hashlib.sha256(str(sorted(upload.pk for upload in lost)).encode()).hexdigest()
    notify(
        council(),
        gettext_noop("Some files are lost"),
        gettext_noop("These files have gone from the server, and no nightly backup has them:\n\n%(files)s"),
        reverse("health"),
        once=f"lost:{which}",
        files="\n".join(f"- {upload.name} ({upload.uploaded_by}, {upload.uploaded_at:%F})" for upload in lost[:50]),
    )


def nightly_backup() -> None:
    """One a day, at the daily job's first run. Older ones go only once the new one has been read back."""
    folder = settings.JAUGE_BACKUP_DIR
    if folder is None:
        return
    drafts_sweep(folder)
    if not (target := folder / f"nightly-{today()}.jauge").exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        _write_with_all_that_can_be_found(target)
    for old in nightlies()[: -settings.JAUGE_BACKUPS_KEPT]:
        old.unlink(missing_ok=True)


def _write_with_all_that_can_be_found(target: Path) -> None:
    """An older backup may hold the only copy of an upload, and is about to go."""
    try:
        lost = backup_write(target)
        if sum(map(_put_back, lost)):
            lost = backup_write(target)
    except BaseException:
        target.unlink(missing_ok=True)
        raise
    if lost:
        _tell_of(lost)


def backup_download(*, actor: User, passphrase: str) -> IO[bytes]:
    """A file with no name, which goes when it is closed. It holds every secret, so the whole council is told."""
    require_council(actor)
    encrypted = tempfile.TemporaryFile(dir=settings.JAUGE_DATA_DIR)  # noqa: SIM115
    with tempfile.TemporaryFile(dir=settings.JAUGE_DATA_DIR) as clear:
        backup_into(clear)
        encrypt(clear, encrypted, passphrase)
    with transaction.atomic():
        Pulse.beat(DOWNLOADED)
        audit(actor, gettext_noop("Downloaded a backup"))
        notify(
            [member for member in council() if member != actor],
            gettext_noop("A backup has been downloaded"),
            gettext_noop("%(member)s has downloaded a backup of the whole office."),
            reverse("health"),
            member=actor,
        )
    return encrypted
