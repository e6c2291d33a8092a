import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from certificates.documents.keys import KeyProblem
from certificates.models import SigningCertificate
from rules.files.text import MOST_BYTES

_MIGRATION_LOCK = 0x4A415547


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


def migrate() -> None:
    """Several processes may start at once after an upgrade; on PostgreSQL they take turns."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            call_command("migrate", verbosity=0, skip_checks=True)
        finally:
            if connection.vendor == "postgresql":
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def require_office(upgrade: bool = False) -> None:
    if not office_exists():
        raise CommandError(f"There is no office in {settings.JAUGE_DATA_DIR}. Run `jauge init`, or set JAUGE_DATA_DIR.")
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if not upgrade:
            raise CommandError("This office was made by an earlier release. Run `jauge migrate` first.")
        migrate()


def server() -> ModuleType:
    """Loaded only to serve, since gunicorn needs Unix."""
    try:
        return import_module("jauge.serving")
    except ImportError as error:
        raise CommandError(f"Serving needs Linux or macOS ({error}). On Windows, use Docker or WSL.") from error
