"""Knowing a full disk for what it is."""

import errno
import shutil
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.cache.backends.db import DatabaseCache
from django.db import DatabaseError, OperationalError

MEGABYTE = 2**20
_POSTGRES_DISK_FULL = "53100"


class NotWritten(OperationalError):
    pass


class LoudCache(DatabaseCache):
    """Django's hides a failed write, and allauth takes that for a lock that is held: "Too many requests"."""

    def add(self, key: Any, *args: Any, **options: Any) -> bool:
        # More than once, since another request may take the key and give it back between our two looks.
        for _attempt in range(5):
            if super().add(key, *args, **options):
                return True
            if self.has_key(key):
                return False
        raise NotWritten("The database takes no writes.")


def free_bytes(folder: Path) -> int:
    return shutil.disk_usage(next(path for path in (folder, *folder.parents) if path.exists())).free


def is_caused_by_it(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    if not isinstance(error, DatabaseError):
        return False
    says_so = "disk is full" in str(error) or getattr(error.__cause__, "sqlstate", "") == _POSTGRES_DISK_FULL
    return says_so or isinstance(error, NotWritten) or free_bytes(settings.JAUGE_DATA_DIR) < MEGABYTE
