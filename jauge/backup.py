"""The whole office in one file. docs/operators.md describes the format."""

import base64
import hashlib
import json
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any, cast

from django.apps import apps
from django.apps.registry import Apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import write_once
from accounts.audit import audit
from accounts.calendar import day_of
from accounts.models import User
from boats.models import Boat, StoredFile
from certificates.models import Restoration, SigningCertificate
from jauge import __version__
from jauge.environment import BACKUP_MARKER, DEMO_MARKER, SECRET_KEY_FILE
from jauge.snapshot import snapshot
from jauge.upkeep import encryption
from jauge.upkeep.drafts import draft_in
from jauge.upkeep.numbering import last_keys, number_on_from, skip_lost_keys
from letterhead.logo import LOGO_FILE

FORMAT = "jauge-backup/1"
_DIGEST_LENGTH = 64
# Django makes these again by itself, or they only matter for minutes.
_LEFT_OUT = {"auth", "contenttypes", "sessions", "accounts.requestcount", "jauge.pulse"}


def _kept(registry: Apps) -> list[type[models.Model]]:
    """With the tables that Django makes for many-to-many fields."""
    every_model = registry.get_models(include_auto_created=True)
    return [model for model in every_model if not {model._meta.app_label, model._meta.label_lower} & _LEFT_OUT]


def stored_files(registry: Apps = apps) -> Iterator[StoredFile]:
    # By its field, since the models of an earlier time inherit from nothing.
    for model in registry.get_models():
        if any(isinstance(field, models.FileField) for field in model._meta.concrete_fields):
            yield from cast(type[StoredFile], model)._default_manager.iterator()


def _spelt(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _digest(file: IO[bytes]) -> bytes:
    """Of all but the file's last bytes, which hold the digest itself."""
    left, digest = file.seek(0, os.SEEK_END) - _DIGEST_LENGTH, hashlib.sha256()
    file.seek(0)
    while left > 0 and (chunk := file.read(min(left, 2**20))):
        digest.update(chunk)
        left -= len(chunk)
    return digest.hexdigest().encode()


def _as_migrated() -> tuple[list[tuple[str, str]], Apps]:
    """Each app's last migration that has run, and the models of that time. Before an upgrade, they are not today's."""
    loader = MigrationExecutor(connection).loader
    applied = [node for node in loader.applied_migrations if node in loader.graph.nodes]
    if len(applied) == len(loader.graph.nodes):
        return loader.graph.leaf_nodes(), apps
    last = list(dict(sorted(applied)).items())
    return last, loader.project_state(last).apps


def _write(file: IO[bytes]) -> list[StoredFile]:
    """Returns the uploads that storage no longer had."""
    lost = []
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, snapshot():
        archive.comment = b"0" * _DIGEST_LENGTH
        migrations, registry = _as_migrated()
        columns = {model: [field.attname for field in model._meta.concrete_fields] for model in _kept(registry)}
        manifest = {
            "format": FORMAT,
            "version": __version__,
            "made_at": timezone.now().isoformat(),
            "migrations": migrations,
            "tables": {model._meta.label_lower: names for model, names in columns.items()},
            "last_keys": last_keys(columns),
        }
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
        for model, names in columns.items():
            with archive.open(f"tables/{model._meta.label_lower}.jsonl", "w", force_zip64=True) as table:
                for row in model._base_manager.order_by("pk").values_list(*names).iterator(100):
                    table.write(json.dumps(row, default=_spelt).encode() + b"\n")
        for upload in stored_files(registry):
            try:
                with upload.file.open("rb") as content:
                    archive.writestr(f"uploads/{upload.file.name}", content.read())
            except FileNotFoundError:
                lost.append(upload)
        folder = Path(settings.JAUGE_DATA_DIR)
        for path in (folder / SECRET_KEY_FILE, folder / DEMO_MARKER, folder / LOGO_FILE, *folder.glob("keys/*.pem")):
            if path.is_file():
                archive.write(path, f"data/{path.relative_to(folder).as_posix()}")
    digest = _digest(file)
    file.seek(-_DIGEST_LENGTH, os.SEEK_END)
    file.write(digest)
    return lost


def backup_into(file: IO[bytes]) -> list[StoredFile]:
    """Writes it and reads it back. Returns the uploads that storage no longer had."""
    for _attempt in range(3):
        file.seek(0)
        file.truncate()
        lost = _write(file)
        file.flush()
        os.fsync(file.fileno())
        # An upload that its owner removed while we were reading is no loss: look again.
        if all(type(upload)._default_manager.filter(pk=upload.pk).exists() for upload in lost):
            break
    _read_back(file)
    return lost


def backup_write(target: Path) -> list[StoredFile]:
    """An older backup at the same path stays until this one is whole."""
    with draft_in(target.parent) as draft:
        lost = backup_into(draft)
        Path(draft.name).replace(target)
    (Path(settings.JAUGE_DATA_DIR) / BACKUP_MARKER).touch()
    return lost


def _opened(file: IO[bytes]) -> tuple[zipfile.ZipFile, dict[str, Any]]:
    if _digest(file) != file.read():
        raise CommandError(_("This file is damaged, or is not a Jauge backup. Nothing was restored."))
    archive = zipfile.ZipFile(file)
    manifest = {"version": "0.1.0", **json.loads(archive.read("manifest.json"))}
    known = MigrationExecutor(connection).loader.graph.nodes
    if manifest["format"] != FORMAT or any(tuple(node) not in known for node in manifest["migrations"]):
        raise CommandError(_("This backup was made by a later release, %(version)s. Upgrade Jauge first.") % manifest)
    return archive, manifest


def _read_back(file: IO[bytes]) -> None:
    archive, manifest = _opened(file)
    is_whole = archive.testzip() is None
    for label, names in manifest["tables"].items():
        with archive.open(f"tables/{label}.jsonl") as lines:
            is_whole &= all(len(json.loads(line)) == len(names) for line in lines)
    if not is_whole:
        raise CommandError(_("The backup could not be read back. Check the disk."))


def backup_check(source: Path) -> None:
    """Reads it all back: its digest, each member's checksum, and each row's shape."""
    with source.open("rb") as file:
        _read_back(file)


def _require_empty() -> None:
    tables = connection.introspection.table_names()
    if any(model._meta.db_table in tables and model._base_manager.exists() for model in (User, Boat)):
        raise CommandError(_("This office is not empty. Restore into a new folder and a new database."))


def _load(archive: zipfile.ZipFile, model: type[models.Model], names: list[str]) -> None:
    """Plain inserts: saving a model would stamp some rows with today's date."""
    fields = [next(field for field in model._meta.concrete_fields if field.attname == name) for name in names]
    quoted = connection.ops.quote_name
    columns, table = ", ".join(quoted(str(field.column)) for field in fields), quoted(model._meta.db_table)

    def stored(line: bytes) -> list[Any]:
        pairs = zip(fields, json.loads(line), strict=True)
        return [
            None if value is None else field.get_db_prep_save(field.to_python(value), connection)
            for field, value in pairs
        ]

    with archive.open(f"tables/{model._meta.label_lower}.jsonl") as lines, connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table}")
        while rows := [stored(line) for line in islice(lines, 200)]:
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})", rows)


def _unpack_files(archive: zipfile.ZipFile) -> None:
    for name in archive.namelist():
        place, _slash, rest = name.partition("/")
        with archive.open(name) as content:
            if place == "uploads":
                default_storage.delete(rest)
                default_storage.save(rest, File(content))
            elif place == "data":
                path = Path(settings.JAUGE_DATA_DIR) / ("keys" if rest.startswith("keys/") else "") / Path(rest).name
                path.parent.mkdir(mode=0o700, exist_ok=True)
                path.touch(mode=0o600)
                with path.open("wb") as file:
                    shutil.copyfileobj(content, file)


def _restore_marker() -> Path:
    """The tables that are restored may be too old to note it, so it waits in this file until they are migrated."""
    return Path(settings.JAUGE_DATA_DIR) / "restoring"


def is_restore_unfinished() -> bool:
    return _restore_marker().exists()


def restoration_record() -> None:
    if not is_restore_unfinished():
        return
    # With no key, the rows were never loaded.
    if SigningCertificate.objects.exists():
        made_at = parse_datetime(_restore_marker().read_text())
        skip_lost_keys(_kept(apps))
        Restoration.objects.create(backup_made_at=made_at)
        audit(None, gettext_noop("Restored the office from a backup"), day_of(made_at) if made_at else "")
    _restore_marker().unlink()


def _restore(file: IO[bytes], is_complete: bool) -> dict[str, Any]:
    archive, manifest = _opened(file)
    _require_empty()
    then = [(app, name) for app, name in manifest["migrations"]]
    executor = MigrationExecutor(connection)
    if executor.loader.applied_migrations:
        # A start that was killed may have left one app ahead of the backup and another behind, which no plan can join.
        executor.migrate(executor.loader.graph.leaf_nodes())
        executor = MigrationExecutor(connection)
    executor.migrate(then)
    registry = executor.loader.project_state(then).apps
    _unpack_files(archive)
    if not is_complete:
        _restore_marker().write_text(manifest["made_at"])
    with transaction.atomic():
        # An office with no people may still have its own first key, and the record of that.
        write_once.remove_guards()
        restored = [registry.get_model(label) for label in manifest["tables"]]
        for model, names in zip(restored, manifest["tables"].values(), strict=True):
            _load(archive, model, names)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), restored):
                cursor.execute(statement)
        number_on_from(manifest.get("last_keys", {}), restored)
    return manifest


def restore_from(file: IO[bytes], passphrase: str = "", is_complete: bool = False) -> dict[str, Any]:
    """Loads the rows into the tables as they were then, and gives the manifest. The caller migrates them forward.

    `is_complete` vouches that nothing changed after this backup, so that numbers and keys can run on.
    """
    if not encryption.is_encrypted(file):
        return _restore(file, is_complete)
    with tempfile.TemporaryFile(dir=settings.JAUGE_DATA_DIR) as clear:
        encryption.decrypt(file, clear, passphrase)
        return _restore(clear, is_complete)


def backup_restore(source: Path) -> None:
    with source.open("rb") as file:
        restore_from(file)
