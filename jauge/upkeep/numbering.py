"""The last key that each table gave. Its row may be gone and still be spoken of, by an open page or a step to undo."""

from collections.abc import Iterable, Mapping

from django.db import connection, models
from django.utils import timezone

from accounts.calendar import as_number

_READ = {
    "sqlite": "SELECT max(seq) FROM sqlite_sequence WHERE name = %(table)s",
    "postgresql": "SELECT pg_sequence_last_value(pg_get_serial_sequence(%(table)s, %(column)s))",
}
_WRITE = {
    "sqlite": (
        "DELETE FROM sqlite_sequence WHERE name = %(table)s",
        "INSERT INTO sqlite_sequence (name, seq) VALUES (%(table)s, %(key)s)",
    ),
    "postgresql": ("SELECT setval(pg_get_serial_sequence(%(table)s, %(column)s), %(key)s)",),
}


def _place(model: type[models.Model]) -> dict[str, str]:
    return {"table": model._meta.db_table, "column": str(model._meta.pk.column)}


def last_keys(tables: Iterable[type[models.Model]]) -> dict[str, int]:
    """By label, for the tables that number their rows and have had one."""
    found = {}
    with connection.cursor() as cursor:
        for model in (model for model in tables if model._meta.auto_field):
            cursor.execute(_READ[connection.vendor], _place(model))
            if key := cursor.fetchone()[0]:
                found[model._meta.label_lower] = key
    return found


def number_on_from(keys: Mapping[str, int], tables: Iterable[type[models.Model]]) -> None:
    """It never goes back."""
    tables = list(tables)
    reached = last_keys(tables)
    with connection.cursor() as cursor:
        for model in tables:
            label = model._meta.label_lower
            if keys.get(label, 0) > reached.get(label, 0):
                for statement in _WRITE[connection.vendor]:
                    cursor.execute(statement, {**_place(model), "key": keys[label]})


def skip_lost_keys(tables: list[type[models.Model]]) -> None:
    """A backup cannot know the keys given after it, which a phone may still send. The clock is ahead of them all."""
    milliseconds = as_number(timezone.now())
    # A library's table may have keys too short for it.
    roomy = [model for model in tables if isinstance(model._meta.pk, models.BigAutoField)]
    number_on_from({model._meta.label_lower: milliseconds for model in roomy}, roomy)
