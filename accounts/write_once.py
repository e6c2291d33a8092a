"""Rows that the database itself refuses to update or delete."""

from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection, models

_POSTGRES_FUNCTION = """
CREATE OR REPLACE FUNCTION jauge_write_once() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is written once'; END $$
"""


class WriteOnce(models.Model):
    class Meta:
        abstract = True


def _triggers() -> dict[str, tuple[str, str]]:
    """Trigger name → its table and the statement that it refuses."""
    existing = connection.introspection.table_names()
    tables = [m._meta.db_table for m in apps.get_models() if issubclass(m, WriteOnce) and m._meta.db_table in existing]
    events = ("update", "delete") if connection.vendor == "sqlite" else ("update", "delete", "truncate")
    return {f"{table}_no_{event}": (table, event) for table in tables for event in events}


def missing_guards() -> list[str]:
    listing = {
        "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
        "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'",
    }
    with connection.cursor() as cursor:
        cursor.execute(listing[connection.vendor])
        return sorted(_triggers().keys() - {name for (name,) in cursor.fetchall()})


def install_guards() -> None:
    triggers = _triggers()
    with connection.cursor() as cursor:
        for name in missing_guards():
            table, event = triggers[name]
            if connection.vendor == "sqlite":
                action = f"BEGIN SELECT RAISE(ABORT, '{table} is written once'); END"
                cursor.execute(f"CREATE TRIGGER {name} BEFORE {event} ON {table} {action}")
            else:
                cursor.execute(_POSTGRES_FUNCTION)
                action = f"FOR EACH {'STATEMENT' if event == 'truncate' else 'ROW'} EXECUTE FUNCTION jauge_write_once()"
                cursor.execute(f"CREATE OR REPLACE TRIGGER {name} BEFORE {event} ON {table} {action}")


def remove_guards() -> None:
    with connection.cursor() as cursor:
        for name, (table, _event) in _triggers().items():
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}" + ("" if connection.vendor == "sqlite" else f" ON {table}"))


def after_migrate(**_signal: Any) -> None:
    # Not a migration: SQLite rebuilds a table to alter it, and would drop its triggers without a word.
    install_guards()
    call_command("createcachetable", verbosity=0)
