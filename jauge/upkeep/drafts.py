"""A backup is written under another name, and is locked meanwhile. A kill frees the lock, which marks it as rubbish."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.core.files import locks

_PREFIX, _NAME = ".jauge-", "backup"
_SECONDS_TO_BEGIN = 60


@contextmanager
def draft_in(folder: Path) -> Iterator[IO[bytes]]:
    """Its folder goes afterwards, with all that is still in it."""
    drafts_sweep(folder)
    with tempfile.TemporaryDirectory(dir=folder, prefix=_PREFIX) as own:
        path = Path(own) / _NAME
        path.touch(mode=0o600)
        with path.open("w+b") as file:
            locks.lock(file, locks.LOCK_EX)
            yield file


def _is_abandoned(folder: Path) -> bool:
    draft = folder / _NAME
    is_new = folder.stat().st_mtime > time.time() - _SECONDS_TO_BEGIN
    if not draft.exists():
        return not is_new and not any(folder.iterdir())
    if is_new and not draft.stat().st_size:
        return False
    with draft.open("r+b") as file:
        return bool(locks.lock(file, locks.LOCK_EX | locks.LOCK_NB))


def drafts_sweep(folder: Path) -> None:
    for own in folder.glob(f"{_PREFIX}*"):
        # It may be finished meanwhile, or be another user's.
        with suppress(OSError):
            if _is_abandoned(own):
                shutil.rmtree(own)
