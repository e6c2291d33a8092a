"""What a row says of a boat's record: her numbers, her owners, her past and the council's remarks."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from certificates.fleet.history import ratings_in
from certificates.fleet.people import with_owners
from rules.core.fields import Data, read_fields
from rules.core.messages import Message, Problem, _
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files import fleet
from rules.files.columns import name_in_the_past, plain_columns
from rules.files.headings import cell_text


def _unsound_addresses(owners: list[Data]) -> Iterator[Problem]:
    try:
        for owner in (owner for owner in owners if "owner_email" in owner):
            validate_email(owner["owner_email"])
    except ValidationError:
        yield Problem("owner_email", Message(_("This is not an email address. Correct it, or leave it empty.")))


def _remarks(rule: Rule, row: fleet.FleetRow) -> tuple[list[str], list[Problem]]:
    """Sail areas give no rating, and are kept as a note."""
    read, problems = read_fields([plain_columns(rule)["remarks"].field], row.record)
    areas = dict(row.areas)
    if "sail_area" in row.record and (areas or not row.raw.get("sails")):
        areas[row.headings["sail_area"]] = row.record["sail_area"]
    listed = " · ".join(f"{heading} {cell_text(cell)}" for heading, cell in areas.items()).replace("\0", "")
    return [text for text in (read.get("remarks"), listed[:1000]) if text], problems


def _read(rule: Rule, row: fleet.FleetRow, this_year: int, notes: list[Message]) -> tuple[Data, list[Problem]]:
    first, others = with_owners(row.record, notes)
    rated = [spec for spec in fleet.old_ratings(rule) if fold(str(first.get(spec.key, ""))) not in ("", "nc")]
    record, problems = read_fields([*fleet.RECORD, *rated], first)
    co_owners = []
    for other in others:
        read, unread = read_fields(fleet.RECORD, other)
        co_owners.append(read)
        problems += [problem for problem in unread if problem.field not in {known.field for known in problems}]
    problems += _unsound_addresses([record, *co_owners])
    if record.get("attested_year", 0) > this_year:
        hint = Message(_("This year is after the %(season)s season. Correct it."), season=this_year)
        problems.append(Problem("attested_year", hint))
    past, unread_ratings = ratings_in(rule, row, this_year, notes)
    remarks, unread_remarks = _remarks(rule, row)
    if spare := first.get("spare_addresses"):
        remarks.append(f"{row.headings.get('owner_email', '')} {spare}"[:1000])
        notes.append(Message(_("Her owner has several email addresses. The first is used, and a note keeps the rest.")))
    extras = {key: items for key, items in (("past", past), ("remarks", remarks), ("co_owners", co_owners)) if items}
    return record | extras, [*problems, *unread_ratings, *unread_remarks]


def record_of(rule: Rule, row: fleet.FleetRow, this_year: int, notes: list[Message]) -> tuple[Data, list[Problem]]:
    for problem in _read(rule, row, this_year, [])[1] if row.optional else ():
        if problem.field in row.optional:
            _leave_out(row, problem.field)
            unused = _("“%(column)s” is left out. %(why)s")
            notes.append(Message(unused, column=row.heading_of(problem), why=problem.message))
    return _read(rule, row, this_year, notes)


def _leave_out(row: fleet.FleetRow, name: str) -> None:
    row.record.pop(name, None)
    for (season, turn), cells in row.past.items():
        row.past[season, turn] = {key: cells[key] for key in cells if name_in_the_past(key, season, turn) != name}
