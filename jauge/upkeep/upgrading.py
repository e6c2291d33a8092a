"""Bringing the database up to this release, without ever losing the way back."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.files import locks
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from jauge import __version__
from jauge.backup import backup_write

_MIGRATION_LOCK = 0x4A415547


def require_no_later_release(executor: MigrationExecutor) -> None:
    if unknown := sorted(executor.loader.applied_migrations.keys() - executor.loader.graph.nodes.keys()):
        raise CommandError(
            f"This database belongs to a later release than {__version__}: it has {'.'.join(unknown[-1])}. Install "
            "that release again. To go back to this one, restore the backup that was made before the upgrade."
        )


def is_behind(executor: MigrationExecutor) -> bool:
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Several processes may start at once after an upgrade."""
    if connection.vendor == "sqlite":
        with Path(f"{connection.settings_dict['NAME']}.lock").open("wb") as file:
            locks.lock(file, locks.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def backup_before_upgrade(executor: MigrationExecutor) -> Path:
    """Named after how far the database has come, so that an upgrade that fails halfway cannot replace it."""
    folder = Path(settings.JAUGE_BACKUP_DIR or settings.JAUGE_DATA_DIR / "backups")
    target = folder / f"before-{__version__}-step-{len(executor.loader.applied_migrations)}.jauge"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        backup_write(target)
    except OSError as error:
        raise CommandError(
            f"Nothing was upgraded, since no backup could be made in {folder} first: {error.strerror}. Make room and "
            "let the office write there or, if you have a backup, run `jauge migrate --no-backup`."
        ) from error
    for old in set(folder.glob("before-*-step-*.jauge")) - set(folder.glob(f"before-{__version__}-step-*.jauge")):
        old.unlink()
    return target
