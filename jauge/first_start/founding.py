import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files import locks
from django.db import connection, transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.errors import Refusal
from accounts.people import user_create
from certificates.documents.keys import key_ensure
from jauge import environment
from jauge.backup import restore_from
from jauge.management import base

TOKEN = secrets.token_urlsafe(24)
# No sessions, which need tables, and no limit on size, since a backup is large. The token does the CSRF cookie's job.
_MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "jauge.middleware.StaticFilesMiddleware",
    "django.middleware.locale.LocaleMiddleware",
]


def begin() -> str:
    """Turns this process into one that serves only these pages, and gives their link."""
    environment.prepare_data_dir()
    settings.ROOT_URLCONF, settings.MIDDLEWARE = "jauge.first_start.views", _MIDDLEWARE
    # Beside the office, since the system's own folder for such files may be too small for a backup.
    settings.FILE_UPLOAD_TEMP_DIR = settings.JAUGE_DATA_DIR
    return f"{settings.JAUGE_BASE_URL}{reverse('first_start', args=[TOKEN])}"


def _lock_file() -> IO[bytes]:
    return (Path(settings.JAUGE_DATA_DIR) / "founding.lock").open("wb")


@contextmanager
def _only_once() -> Iterator[None]:
    with _lock_file() as file:
        locks.lock(file, locks.LOCK_EX)
        if base.office_exists():
            raise Refusal(_("This office has just been set up. Open its home page."))
        yield


def is_done() -> bool:
    """By these pages, or by a command meanwhile. The lock is shared, so that two who ask at once both get a yes."""
    with _lock_file() as file:
        try:
            return bool(locks.lock(file, locks.LOCK_SH | locks.LOCK_NB)) and base.office_exists()
        finally:
            connection.close()


def first_member_add(*, email: str, name: str, password: str, language: str) -> None:
    member = user_create(email=email, name=name, password=password, language=language, is_council=True)
    audit(None, gettext_noop("Added a council member"), person=member)


def office_found(*, email: str, name: str, password: str, language: str) -> None:
    with _only_once():
        base.migrate()
        # Together, since an office that has its key shows these pages no more.
        with transaction.atomic():
            key_ensure()
            first_member_add(email=email, name=name, password=password, language=language)


def office_restore(*, file: IO[bytes], passphrase: str) -> dict[str, Any]:
    with _only_once():
        manifest = restore_from(file, passphrase)
        base.migrate(backup=False)
        return manifest
