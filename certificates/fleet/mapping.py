"""The council's answers about a file: what its columns and words mean, and its mended cells."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.models import User
from certificates.models import FleetFile, SavedReading
from rules.core.fields import Data
from rules.core.messages import BadValue, Message
from rules.files.fleet import Reading
from rules.files.tables import read_tables

Stage = FleetFile.Stage
UNIMPORTED = (Stage.MAPPING, Stage.REFUSED, Stage.READY)
KEPT_FOR = timedelta(days=7)
FOR_A_MISSING_COLUMN = "missing_"
"""Before a field's key, among a row's mends."""


def saved_reading() -> Data:
    return dict(SavedReading.objects.values_list("reading", flat=True).first() or {})


def reading_from(stored: Any) -> Reading:
    """Raises `ValueError` for what is not a reading, such as the wrong file at the command line."""

    def is_texts(value: Any) -> bool:
        return isinstance(value, dict) and all(isinstance(each, str) for each in value.values())

    try:
        reading = Reading(**stored)
        parts = [reading.columns, reading.units, *reading.words.values()]
    except (TypeError, AttributeError) as error:
        raise ValueError from error
    if not (isinstance(reading.sheet, str) and all(map(is_texts, parts))):
        raise ValueError
    return reading


def laid_over(old: Data, new: Data) -> Data:
    words = {key: {**old.get("words", {}).get(key, {}), **said} for key, said in new.get("words", {}).items()}
    parts = {part: {**old.get(part, {}), **new.get(part, {})} for part in ("columns", "units")}
    return {**old, **new, **parts, "words": {**old.get("words", {}), **words}}


def version_of(file: FleetFile) -> str:
    """A page sends it back, since its questions and its rows' figures follow from the answers so far."""
    return hashlib.sha256(json.dumps([file.reading, file.mends], sort_keys=True).encode()).hexdigest()[:16]


def require_version(file: FleetFile, version: str | None) -> None:
    if version not in (None, version_of(file)):
        raise Refusal(_("This file has moved on. Look at it again."))


def remembered_in(survey: Data | None) -> list[str]:
    """The file's headings and words that are read by a person's answer."""
    columns, words = ((survey or {}).get(part, []) for part in ("columns", "words"))
    return [*(c["key"] for c in columns if c.get("is_remembered")), *(w["word"] for w in words if not w["is_new"])]


def mendable() -> QuerySet[FleetFile]:
    return FleetFile.objects.filter(is_guided=True, stage__in=UNIMPORTED).exclude(content=b"").defer("content")


def _check_again(actor: User, file: FleetFile) -> FleetFile:
    require_council(actor)
    locked = mendable().select_for_update().filter(pk=file.pk).first()
    if locked is None:
        raise Refusal(_("This file has moved on. Look at it again."))
    locked.rows.all().delete()
    locked.stage, locked.reached_row, locked.fault = Stage.CHECKING, 0, None
    return locked


@transaction.atomic
def file_map(*, actor: User, file: FleetFile, reading: Data) -> None:
    """What she says is remembered for her next file."""
    file = _check_again(actor, file)
    if reading.get("sheet") != (file.survey or {}).get("sheet"):
        file.mends = {}
    file.reading = laid_over(file.reading, reading)
    file.save(update_fields=["stage", "reached_row", "fault", "reading", "mends"])
    SavedReading.objects.update_or_create(pk=1, defaults={"reading": laid_over(saved_reading(), reading)})


@transaction.atomic
def answer_change(*, actor: User, path: Sequence[str], answer: str | None) -> None:
    """`path` leads to one remembered answer. None forgets it."""
    require_council(actor)
    saved = SavedReading.objects.select_for_update().get(pk=1)
    answers = saved.reading
    for step in path[:-1]:
        answers = answers[step]
    answers.pop(path[-1], None)
    if answer is not None:
        answers[path[-1]] = answer
    saved.save()
    audit(actor, gettext_noop("Changed a remembered answer"), path[-1])


@transaction.atomic
def file_mend(*, actor: User, file: FleetFile, mends: Mapping[str, Mapping[str, str]]) -> None:
    file = _check_again(actor, file)
    file.mends = {row: {**file.mends.get(row, {}), **mends.get(row, {})} for row in {*file.mends, *mends}}
    file.save(update_fields=["stage", "reached_row", "fault", "mends"])


def unchecked(file: FleetFile, mends: Mapping[str, Mapping[str, str]]) -> dict[str, Mapping[str, str]]:
    """The rows on which the page now says something other than what it was drawn with."""
    found = {}
    for row in file.rows.filter(number__in=list(map(int, mends))):
        typed, cells = mends.get(str(row.number), {}), (str(cell).strip() for cell in row.cells or ())
        drawn = {"row": "take", **file.mends.get(str(row.number), {}), **{str(n): cell for n, cell in enumerate(cells)}}
        if any(said != drawn.get(name, "" if name.isdecimal() else "office") for name, said in typed.items()):
            found[str(row.number)] = typed
    return found


def _holds(file: FleetFile, address: str) -> bool:
    try:
        tables = read_tables(bytes(file.content), lambda _heading: False)
        return any(address in str(cells).lower() for table in tables for _number, cells in table.rows)
    except BadValue:
        return True


def originals_drop(address: str = "") -> None:
    """A file holds owners' details, so it is kept for a week at most, and not past the account of anyone in it."""
    old = mendable().filter(created_at__lt=timezone.now() - KEPT_FOR)
    dropped = (
        [file.pk for file in mendable() if _holds(file, address) or address in str(file.mends).lower()]
        if address
        else old.values("pk")
    )
    files = FleetFile.objects.filter(pk__in=dropped)
    fault = Message(gettext_noop("This file is no longer kept. Send it again.")).to_json()
    files.filter(stage=Stage.MAPPING).update(stage=Stage.REFUSED, fault=fault)
    files.update(content=b"", survey=None, mends={})
