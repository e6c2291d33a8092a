"""A `Change` lists the rows that a step added, altered or removed, so every step is undone in the same way."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, connection, models, transaction
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from regattas.access import regatta_lock
from regattas.models import Change, Entrant, Finish, KeptRating, Keying, Race, Regatta, SpareTime, Start
from regattas.timing.finishes import races_read_again, require_same_meaning

MOST_CHANGES = 20
Values = dict[str, Any]
Rows = dict[tuple[str, Any], Values]
_TABLES: dict[type[models.Model], str] = {
    Regatta: "pk",
    Entrant: "regatta",
    Race: "regatta",
    **dict.fromkeys((Start, KeptRating, Keying, Finish, SpareTime), "race__regatta"),
}
"""Parents first, each with its way to the regatta."""
_MODELS = {model._meta.label_lower: model for model in _TABLES}
_SCORING = ("id", "discards", "absent_points", "time_zone")
"""All of a regatta's own that bears on its results."""
_READ_AGAIN = ("typed", "elapsed")
"""A finish's, which follow from the rest."""


class Difference(NamedTuple):
    """A row that was added has nothing before, and one that was removed nothing after."""

    table: str
    key: Any
    before: Values | None
    after: Values | None


def rows_of(regatta: Regatta) -> Rows:
    """All that its results rest on, in the form in which a `Change` keeps it."""
    rows = {}
    for table, model in _MODELS.items():
        stored = model._default_manager.filter(**{_TABLES[model]: regatta.pk}).order_by("pk")
        values = stored.values(*_SCORING) if model is Regatta else stored.values()
        for row in json.loads(json.dumps(list(values), cls=DjangoJSONEncoder)):
            rows[table, row.pop("id")] = row
    return rows


def differences(before: Rows, after: Rows) -> list[Difference]:
    found = []
    for table, key in {**before, **after}:
        old, new = before.get((table, key)), after.get((table, key))
        if old is None or new is None:
            found.append(Difference(table, key, old, new))
        elif moved := [name for name in old if old[name] != new[name] and name not in _READ_AGAIN]:
            found.append(
                Difference(table, key, {name: old[name] for name in moved}, {name: new[name] for name in moved})
            )
    return found


def times_erased(found: Sequence[Difference]) -> int:
    removed = [(_MODELS[row.table], row.before) for row in found if row.after is None and row.before]
    return sum(model is Finish or (model is SpareTime and was["is_waiting"]) for model, was in removed)


def change_record(*, actor: User, regatta: Regatta, action: str, subject: object, found: Sequence[Difference]) -> None:
    regatta.changes.create(by=actor, action=action, subject=str(subject)[:250], rows=found)
    regatta.changes.filter(pk__in=list(regatta.changes.values_list("pk", flat=True)[MOST_CHANGES:])).delete()


def _is_as_left(row: Difference, now: Rows) -> bool:
    return row.after is None or row.after.items() <= now.get((row.table, row.key), {}).items()


def _is_still_free(model: type[models.Model], key: Any) -> bool:
    """A restore numbers again from the highest row, so a number above that may be given to another."""
    every = model._default_manager
    return not every.filter(pk=key).exists() and (model is Race or every.filter(pk__gt=key).exists())


def _put_back(found: Sequence[Difference]) -> None:
    new_keys: dict[int, Any] = {}
    for row in found:
        if row.before is None:
            _MODELS[row.table]._default_manager.filter(pk=row.key).delete()
    for row in found:
        if row.before is None:
            continue
        model, values = _MODELS[row.table], dict(row.before)
        if values.get("entrant_id") in new_keys:
            values["entrant_id"] = new_keys[values["entrant_id"]]
        if row.after is not None:
            model._default_manager.filter(pk=row.key).update(**values)
            continue
        restored = model._default_manager.create(pk=row.key if _is_still_free(model, row.key) else None, **values)
        if model is Entrant:
            new_keys[row.key] = restored.pk


@transaction.atomic
def change_undo(*, actor: User, change: Change) -> None:
    """Refused if what it did has been changed since. Times that were entered since stay."""
    regatta = regatta_lock(actor, change.regatta)
    too_late = Refusal(_("This can no longer be undone, because of a later change. Undo that one first."))
    found, now = [Difference(*row) for row in change.rows], rows_of(regatta)
    if not regatta.changes.filter(pk=change.pk).delete()[0] or not all(_is_as_left(row, now) for row in found):
        raise too_late
    by_clock = {race.pk: race.start is not None for race in regatta.races.all()}
    try:
        _put_back(found)
        connection.check_constraints([model._meta.db_table for model in _TABLES])
    except IntegrityError as error:
        raise too_late from error
    for race in regatta.races.filter(pk__in=by_clock):
        require_same_meaning(race, by_clock[race.pk])
    races_read_again(regatta)
