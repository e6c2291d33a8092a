"""Copies of the nightly backup, encrypted, in an S3 bucket."""

import tempfile
from fnmatch import fnmatch

from django.conf import settings
from django.core.files import File
from django.core.files.storage import storages

from jauge.models import Pulse
from jauge.upkeep.backups import NIGHTLY, nightlies
from jauge.upkeep.encryption import encrypt

COPIED = "backup-copied"
_FOLDER = "backups"


def backup_copy() -> None:
    if not (settings.JAUGE_BACKUP_BUCKET and nightlies()):
        return
    bucket, newest = storages.create_storage(settings.JAUGE_BACKUP_BUCKET), nightlies()[-1]
    copies = {name for name in bucket.listdir(_FOLDER)[1] if fnmatch(name, f"{NIGHTLY}.age")}
    if (name := f"{newest.name}.age") not in copies:
        with newest.open("rb") as clear, tempfile.TemporaryFile(dir=newest.parent) as encrypted:
            encrypt(clear, encrypted, settings.JAUGE_BACKUP_PASSPHRASE)
            bucket.save(f"{_FOLDER}/{name}", File(encrypted))
        Pulse.beat(COPIED)
    for old in sorted({*copies, name})[: -settings.JAUGE_BACKUPS_KEPT]:
        bucket.delete(f"{_FOLDER}/{old}")
