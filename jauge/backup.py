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
from typing import IO, Any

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

from accounts import write_once
from accounts.models import User
from boats.models import Boat, StoredFile
from jauge.environment import BACKUP_MARKER, DEMO_MARKER, SECRET_KEY_FILE
from jauge.snapshot import snapshot

FORMAT = "jauge-backup/1"
_DIGEST_LENGTH = 64
# Django makes these again by itself, or they only matter for minutes.
_LEFT_OUT = {"auth", "contenttypes", "sessions", "accounts.requestcount"}


def _kept(registry: Apps) -> list[type[models.Model]]:
    """With the tables that Django makes for many-to-many fields."""
    every_model = registry.get_models(include_auto_created=True)
    return [model for model in every_model if not {model._meta.app_label, model._meta.label_lower} & _LEFT_OUT]


def stored_files() -> Iterator[StoredFile]:
    for model in apps.get_models():
        if issubclass(model, StoredFile):
            yield from model._default_manager.iterator()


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


def _write(file: IO[bytes]) -> list[StoredFile]:
    """Returns the uploads that storage no longer had."""
    lost = []
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, snapshot():
        archive.comment = b"0" * _DIGEST_LENGTH
        columns = {model: [field.attname for field in model._meta.concrete_fields] for model in _kept(apps)}
        manifest = {
            "format": FORMAT,
            "made_at": timezone.now().isoformat(),
            "migrations": MigrationExecutor(connection).loader.graph.leaf_nodes(),
            "tables": {model._meta.label_lower: names for model, names in columns.items()},
        }
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
        for model, names in columns.items():
            with archive.open(f"tables/{model._meta.label_lower}.jsonl", "w", force_zip64=True) as table:
                for row in model._base_manager.order_by("pk").values_list(*names).iterator(100):
                    table.write(json.dumps(row, default=_spelt).encode() + b"\n")
        for upload in stored_files():
            try:
                with upload.file.open("rb") as content:
                    archive.writestr(f"uploads/{upload.file.name}", content.read())
            except FileNotFoundError:
                lost.append(upload)
        folder = Path(settings.JAUGE_DATA_DIR)
        for path in (folder / SECRET_KEY_FILE, folder / DEMO_MARKER, *folder.glob("keys/*.pem")):
            if path.is_file():
                archive.write(path, f"data/{path.relative_to(folder).as_posix()}")
    digest = _digest(file)
    file.seek(-_DIGEST_LENGTH, os.SEEK_END)
    file.write(digest)
    return lost


def backup_write(target: Path) -> list[StoredFile]:
    """An older backup at the same path stays until this one is whole."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".jauge-") as folder:
        draft = Path(folder) / "backup"
        draft.touch(mode=0o600)
        for _attempt in range(3):
            with draft.open("w+b") as file:
                lost = _write(file)
                file.flush()
                os.fsync(file.fileno())
            # An upload that its owner removed while we were reading is no loss: look again.
            if all(type(upload)._default_manager.filter(pk=upload.pk).exists() for upload in lost):
                break
        backup_check(draft)
        draft.replace(target)
    (Path(settings.JAUGE_DATA_DIR) / BACKUP_MARKER).touch()
    return lost


def _opened(file: IO[bytes]) -> tuple[zipfile.ZipFile, dict[str, Any]]:
    if _digest(file) != file.read():
        raise CommandError("This file is damaged, or is not a Jauge backup. Nothing was restored.")
    archive = zipfile.ZipFile(file)
    manifest = json.loads(archive.read("manifest.json"))
    known = MigrationExecutor(connection).loader.graph.nodes
    if manifest["format"] != FORMAT or any(tuple(node) not in known for node in manifest["migrations"]):
        raise CommandError("This backup was made by a later release. Upgrade Jauge first.")
    return archive, manifest


def backup_check(source: Path) -> None:
    """Reads it all back: its digest, each member's checksum, and each row's shape."""
    with source.open("rb") as file:
        archive, manifest = _opened(file)
        is_whole = archive.testzip() is None
        for label, names in manifest["tables"].items():
            with archive.open(f"tables/{label}.jsonl") as lines:
                is_whole &= all(len(json.loads(line)) == len(names) for line in lines)
    if not is_whole:
        raise CommandError("The backup could not be read back. Check the disk.")


def _require_empty() -> None:
    tables = connection.introspection.table_names()
    if any(model._meta.db_table in tables and model._base_manager.exists() for model in (User, Boat)):
        raise CommandError("This office is not empty. Restore into a new folder and a new database.")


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


def backup_restore(source: Path) -> None:
    """Loads the rows into the tables as they were then. The caller migrates them forward."""
    with source.open("rb") as file:
        archive, manifest = _opened(file)
        _require_empty()
        then = [(app, name) for app, name in manifest["migrations"]]
        executor = MigrationExecutor(connection)
        executor.migrate(then)
        registry = executor.loader.project_state(then).apps
        _unpack_files(archive)
        with transaction.atomic():
            # An office with no people may still have its own first key, and the record of that.
            write_once.remove_guards()
            restored = [registry.get_model(label) for label in manifest["tables"]]
            for model, names in zip(restored, manifest["tables"].values(), strict=True):
                _load(archive, model, names)
            with connection.cursor() as cursor:
                for statement in connection.ops.sequence_reset_sql(no_style(), restored):
                    cursor.execute(statement)
