"""One row of a fleet file, as its page and the command show it."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from boats.models import Status
from certificates.fleet.figures import name_of
from certificates.fleet.importing import LEFT_FOR_A_PERSON
from certificates.fleet.mapping import UNIMPORTED
from certificates.fleet.owners import OwnerChanges, owner_changes_of
from certificates.fleet.updating import why_not_declared
from certificates.models import EarlierRating, FleetRow
from certificates.past.explaining import in_a_line
from certificates.reviewing import review_of
from rules import display
from rules.catalogue import RULES
from rules.core.compare import differences
from rules.core.messages import Message
from rules.files.fleet import RECORD


def said(stored: Any) -> str:
    return display.say(Message.from_json(stored)) if stored else ""


def _owner(row: FleetRow) -> OwnerChanges:
    return owner_changes_of(row, row.target, row.record) if row.target else OwnerChanges([])


def changes_of(row: FleetRow) -> list[display.Row]:
    """Each value in which the row differs from the office: whether a person is asked, and whether it is taken."""
    if row.before is None or row.data is None:
        return []
    rule, labels = RULES[row.rule_key], {spec.key: spec.label for spec in RECORD}
    update = row.update or {"proposed": row.data, "asked": [], "choices": {}}
    found = []
    for each in differences(rule, row.before, update["proposed"]):
        name, values = name_of(each), display.change(rule, each)
        found.append({**values, "name": name, "is_asked": name in update["asked"], "is_whole_sail": not each.field})
    if years := update.get("attested"):
        values = {"label": _(labels["attested_year"]), "before": str(years[0] or "—"), "after": str(years[1])}
        found.append({**values, "name": "attested_year", "is_asked": False})
    figures = list(found)
    for detail in _owner(row).details:
        values = {"label": _(labels[detail.column]), "before": detail.office or "—", "after": detail.file}
        found.append({**values, "name": detail.column, "is_asked": detail.is_asked})
    is_declined = update["choices"].get("row") == "decline"
    for change in found:
        change["is_chosen"] = update["choices"].get(change["name"]) == "file"
        change["is_taken"] = not is_declined and (change["is_chosen"] or not change["is_asked"])
    if row.target and row.declaration_id is None and why_not_declared(row.target, rule):
        for change in figures:
            change["is_asked"] = change["is_taken"] = False
    return found


def _to_mend(row: FleetRow, header: list[str]) -> list[dict[str, Any]]:
    """The cells that its errors name or, if they name none, all of them."""
    cells, named = row.cells or [], {column for column, _message in row.errors or []}
    places = [place for place, heading in enumerate(header) if heading in named] or range(len(header) if cells else 0)
    return [{"place": n, "heading": header[n], "value": cells[n] if n < len(cells) else ""} for n in places]


def _foreseen(row: FleetRow) -> Iterator[str]:
    """What the import will say of an update."""
    if row.target and row.file.stage in UNIMPORTED and not row.errors:
        owner = _owner(row)
        if owner.note:
            yield display.say(owner.note)
        if owner.may_be_another:
            yield _(
                "Take these details only if they are the same owner’s. If she was sold, record the sale on her file."
            )
        if not row.is_known and (why := why_not_declared(row.target, RULES[row.rule_key])):
            yield _(why)


def _notes(row: FleetRow) -> list[str]:
    if LEFT_FOR_A_PERSON not in row.notes:
        return [*map(said, (*(row.doubts or ()), *row.notes)), *_foreseen(row)]
    if row.declaration is None or row.declaration.status != Status.SUBMITTED:
        return [said(note) for note in row.notes if note != LEFT_FOR_A_PERSON]
    review = review_of(row.declaration)
    # The row shows its own likely duplicate and its old rating.
    shown = {"old_rating", *(["twin"] if row.twin else [])}
    why = [review.obstacle, *(concern.text for concern in review.concerns if concern.kind not in shown)]
    return [*map(said, row.notes), *filter(None, why)]


def _extras(row: FleetRow) -> Iterator[str]:
    """Her past and her owners, as they are read. The record is emptied once the row is imported."""
    if past := row.record.get("past"):
        lines = (in_a_line(EarlierRating(rule_key=row.rule_key, **rating)) for rating in past)
        yield _("Earlier ratings: %(ratings)s") % {"ratings": " ; ".join(lines)}
    if others := row.record.get("co_owners"):
        details = ((each.get("owner_name"), each.get("owner_email")) for each in (row.record, *others))
        owners = (" ".join(filter(None, pair)) for pair in details)
        yield _("Her owners: %(owners)s") % {"owners": " ; ".join(owners)}


def shown(row: FleetRow, header: list[str]) -> dict[str, Any]:
    return {
        "row": row,
        "changes": changes_of(row),
        "choice": (row.update or {}).get("choices", {}).get("row", "take"),
        "cells": _to_mend(row, header),
        "errors": [(column, said(message)) for column, message in row.errors or []],
        "extras": list(_extras(row)),
        "twin": said(row.twin),
        "notes": _notes(row),
        "comparison": said(row.comparison),
        "rating": "" if row.rating is None else display.number(row.rating, RULES[row.rule_key].decimals),
    }
