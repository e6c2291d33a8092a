"""Starting on a database that another release made, or that a kill left half upgraded."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests.support.processes import Office, get

pytestmark = pytest.mark.process


def sql(office, script):
    with closing(sqlite3.connect(office.data / "jauge.sqlite3", isolation_level=None)) as database:
        database.executescript(script)


def test_it_refuses_the_database_of_a_later_release(office):
    sql(office, "INSERT INTO django_migrations (app, name, applied) VALUES ('boats', '9999_later', '2030-01-01')")
    for command in (["daily"], ["migrate"], ["init"], ["worker"], ["serve", "--port", "0"]):
        assert "later release" in office.run(*command, expect=1).stderr


def test_a_start_finishes_what_a_kill_after_the_last_migration_left_undone(office):
    sql(office, "DROP TRIGGER certificates_certificate_no_update; DROP TRIGGER entry_search_insert")
    server = office.serve("serve", "--no-worker")
    office.python("certify(person('a'), person('b', is_council=True), sloop(name='Afterwards'))")
    assert json.loads(get(f"{server.url}/api/v1/certificates?q=afterwards"))["count"] == 1
    office.run("audit")


def test_an_upgrade_first_backs_the_office_up_as_it_was(office, tmp_path):
    office.run("migrate", "certificates", "0008")
    (blocked := tmp_path / "a-file").touch()
    assert "--no-backup" in office.run("migrate", expect=1, JAUGE_BACKUP_DIR=str(blocked)).stderr
    assert "jauge migrate" in office.run("audit", expect=1).stderr
    office.serve("serve", "--no-worker")
    [backup] = (office.data / "backups").iterdir()
    with zipfile.ZipFile(backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    assert ["certificates", "0008_owners_of_stored_offices"] in manifest["migrations"]
    assert "doubts" not in manifest["tables"]["certificates.seasonnote"]
    restored = Office(tmp_path / "restored")
    restored.run("restore", backup)
    assert "PDFs checked: 6" in restored.run("audit").stdout
