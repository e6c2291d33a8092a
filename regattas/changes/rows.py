"""The rows that a regatta's results rest on, and how a step changed them."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from regattas.models import ENTRANT_IDENTITY, Entrant, Finish, KeptRating, Keying, Race, Regatta, SpareTime, Start

Values = dict[str, Any]
Rows = dict[tuple[str, Any], Values]
"""By table and key."""
_WAYS_TO_THE_REGATTA: dict[type[models.Model], str] = {
    Regatta: "pk",
    Entrant: "regatta",
    Race: "regatta",
    KeptRating: "entrant__regatta",
    **dict.fromkeys((Start, Keying, Finish, SpareTime), "race__regatta"),
}
MODELS = {model._meta.label_lower: model for model in _WAYS_TO_THE_REGATTA}
"""Parents first."""
ENTRANTS, RACES, FINISHES, KEPT_RATINGS = (model._meta.label_lower for model in (Entrant, Race, Finish, KeptRating))
_SCORING = ("id", "discards", "absent_points", "time_zone")
"""All of a regatta's own that bears on its results."""
_READ_AGAIN = ("typed", "elapsed")
"""A time's, which follow from the rest."""


class Difference(NamedTuple):
    """A row that was added has nothing before, and one that was removed nothing after."""

    table: str
    key: Any
    before: Values | None
    after: Values | None


def rows_of(regatta: Regatta) -> Rows:
    """In the form in which a `Change` keeps them."""
    rows = {}
    for table, model in MODELS.items():
        stored = model._default_manager.filter(**{_WAYS_TO_THE_REGATTA[model]: regatta.pk}).order_by("pk")
        values = stored.values(*_SCORING) if model is Regatta else stored.values()
        for row in json.loads(json.dumps(list(values), cls=DjangoJSONEncoder)):
            rows[table, row.pop("id")] = row
    return rows


def differences(before: Rows, after: Rows) -> list[Difference]:
    found = []
    for table, key in {**before, **after}:
        old, new = before.get((table, key)), after.get((table, key))
        if old is not None and new is not None:
            moved = [name for name in old if old[name] != new[name] and name not in _READ_AGAIN]
            old, new = {name: old[name] for name in moved}, {name: new[name] for name in moved}
        if old != new:
            found.append(Difference(table, key, old, new))
    return found


def times_erased(found: Sequence[Difference]) -> int:
    removed = [row for row in found if row.after is None]
    finishes = [row for row in removed if row.table == FINISHES]
    waiting = [row for row in removed if row.before and row.before.get("is_waiting")]
    return len(finishes) + len(waiting)


def renaming_drops_ratings(found: Sequence[Difference]) -> bool:
    """Whether an edit took her frozen or earlier ratings. While her times are on paper, no result would show it."""
    edits = [row.after for row in found if row.table == ENTRANTS and row.before and row.after]
    is_renamed = any(edit.keys() & ENTRANT_IDENTITY for edit in edits)
    loses_frozen = any(edit["frozen_id"] is None for edit in edits if "frozen_id" in edit)
    loses_earlier = any(row.table == KEPT_RATINGS and row.after is None for row in found)
    return is_renamed and (loses_frozen or loses_earlier)
