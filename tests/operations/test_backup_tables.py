"""A backup has every table that the database has, or the table is listed here with the reason why not."""

import json
import zipfile

import pytest
from django.apps import apps
from django.db import connection

from jauge.backup import backup_write
from tests.support.processes import Office

LEFT_OUT = {
    "django_migrations": "the manifest names the migrations, and a restore runs them",
    "django_content_type": "made again by migrate",
    "auth_permission": "made again by migrate",
    "auth_group": "unused: roles are on the account",
    "auth_group_permissions": "unused: roles are on the account",
    "django_session": "people log in again",
    "jauge_pulse": "heartbeats and alarms, which are about one installation",
    "jauge_cache": "counts of failed logins, which matter for minutes",
    "accounts_requestcount": "counts of requests, which matter for minutes",
}
# SQLite's search index and its shadow tables. They are built again from the register.
SEARCH_INDEX = "entry_search"


def test_every_table_is_in_the_backup_or_is_left_out_for_a_reason(db, tmp_path):
    backup_write(target := tmp_path / "office.jauge")
    with zipfile.ZipFile(target) as archive:
        labels = json.loads(archive.read("manifest.json"))["tables"]
    kept = {apps.get_model(label)._meta.db_table for label in labels}
    existing = {table for table in connection.introspection.table_names() if not table.startswith(SEARCH_INDEX)}
    assert existing - kept == set(LEFT_OUT)


@pytest.mark.process
@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_co_organisers_survive_a_restore_and_no_key_is_given_twice(office, tmp_path, engine, request):
    def organisers_after_adding(place, handle):
        return place.python(
            "from regattas.services import organiser_add\n"
            "regatta = Regatta.objects.get()\n"
            f"organiser_add(actor=regatta.committee, regatta=regatta, user=person('{handle}'))\n"
            "print(json.dumps(sorted(map(str, regatta.organisers.all()))))"
        )

    def key_of_a_passing_entry(place):
        return place.python(
            "entrant = Regatta.objects.get().entrants.create(name='Passing')\n"
            "Regatta.objects.get().entrants.filter(pk=entrant.pk).delete()\n"
            "print(json.dumps([entrant.pk]))"
        )[0]

    def restored_as(name, *options):
        database = {} if engine == "sqlite" else {"DATABASE_URL": request.getfixturevalue("postgres").database(name)}
        (place := Office(tmp_path / name, **database)).run("restore", backup, *options)
        return place

    organisers_after_adding(office, "before")
    removed = key_of_a_passing_entry(office)
    office.run("backup", backup := tmp_path / "office.jauge")
    restored = restored_as("restored", "--complete")
    assert organisers_after_adding(restored, "after") == ["Test after", "Test before"]
    assert key_of_a_passing_entry(restored) == removed + 1
    # Neither of these knows which keys were given after the backup.
    assert removed + 1 < key_of_a_passing_entry(restored_as("once")) < key_of_a_passing_entry(restored_as("twice"))
    restored.run("backup", backup)
    with zipfile.ZipFile(backup) as archive:
        assert json.loads(archive.read("manifest.json"))["last_keys"]["regattas.entrant"] == removed + 1
