import os
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from certificates.documents.keys import KeyProblem
from certificates.models import SigningCertificate
from jauge.backup import is_restore_unfinished
from jauge.upkeep.upgrading import is_behind, require_no_later_release
from rules.files.text import MOST_BYTES


class Command(BaseCommand):
    """Speaks English, and turns a key problem into a message."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            with translation.override("en"):
                return super().execute(*args, **options)
        except KeyProblem as problem:
            raise CommandError(str(problem)) from problem


def read_file(name: str) -> bytes:
    """One byte more than any reader takes, so that it can refuse a huge file without holding it all."""
    if name == "-":
        return sys.stdin.buffer.read(MOST_BYTES + 1)
    with Path(name).open("rb") as file:
        return file.read(MOST_BYTES + 1)


def office_exists() -> bool:
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return False
    return (
        SigningCertificate._meta.db_table in connection.introspection.table_names()
        and SigningCertificate.objects.exists()
    )


def migrate(backup: bool = True) -> None:
    call_command("migrate", verbosity=0, skip_checks=True, no_backup=not backup)


def require_office(upgrade: bool = False) -> None:
    if not office_exists():
        raise CommandError(f"There is no office in {settings.JAUGE_DATA_DIR}. Run `jauge init`, or set JAUGE_DATA_DIR.")
    if upgrade:
        # Even with no migration to run: a kill may have come before the guards and the search index that follow them.
        migrate()
        return
    executor = MigrationExecutor(connection)
    require_no_later_release(executor)
    if is_behind(executor):
        raise CommandError("This office was made by an earlier release. Run `jauge migrate` first.")
    if is_restore_unfinished():
        raise CommandError("A restore was cut short. Run `jauge migrate` to finish it.")


def start_afresh() -> NoReturn:
    """This same command, so that it reads the secret key and the tables of an office that has just been made."""
    connection.close()
    sys.stdout.flush()
    os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def server() -> ModuleType:
    """Loaded only to serve, since gunicorn needs Unix."""
    try:
        return import_module("jauge.serving")
    except ImportError as error:
        raise CommandError(f"Serving needs Linux or macOS ({error}). On Windows, use Docker or WSL.") from error
