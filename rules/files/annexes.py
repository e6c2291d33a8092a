"""A workbook's other sheets, with a row for each sail or for each earlier rating.

They become more columns of the boats' sheet, such as "Foc HLU" and "Ftc 2024", and are mapped and mended like any.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from rules.core.messages import BadValue, Message, _, excerpt
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files.columns import Column, Spellings, column_called, heading_and_unit
from rules.files.everyday_headings import gist, paired, telling_words
from rules.files.headings import cell_text, without_unit
from rules.files.named_sails import measures, sail_called
from rules.files.tables import MOST_COLUMNS, Flaw, Row, Table

_SAIL = "voile, sail, vela"
_NAMES_A_SAIL = {
    gist(words) for words in f"{_SAIL}, type, tipo, kind, {paired(_SAIL, 'type, nom, name, tipo, nombre')}".split(", ")
}
_IDENTIFY = ("boat_id", "certificate", "sail_number", "name")


@dataclass(frozen=True)
class Annex:
    table: Table
    subject_at: int
    """The column that says which sail, or which season, a row is about."""
    taken: list[int]
    is_of_sails: bool


def _key(column: Column | None) -> str:
    return column.name if column else ""


def sails_annex(table: Table, rule: Rule) -> Annex | None:
    bare = [gist(without_unit(heading)[0]).removesuffix("m2") for heading in table.header]
    taken = [position for position, heading in enumerate(bare) if heading in measures(rule)]
    naming = [position for position, heading in enumerate(bare) if heading in _NAMES_A_SAIL]
    return Annex(table, naming[0], taken, True) if naming and len(taken) > 1 else None


def _ratings_annex(table: Table, rule: Rule, spellings: Spellings) -> Annex | None:
    keys = [_key(column_called(rule, spellings, heading)) for heading in table.header]
    years = [n for n, key in enumerate(keys) if key == "season" or gist(table.header[n]) in ("annee", "year", "ano")]
    has_figures = any(spec.kind == "number" and key in keys for key, spec in rule.fields.items())
    if not years or rule.main_value not in keys or has_figures:
        return None
    wanted = ("certificate", "edition", *(head.value for head in rule.headline))
    return Annex(table, years[0], [position for position, key in enumerate(keys) if key in wanted], False)


def annex_of(table: Table, rule: Rule, spellings: Spellings) -> Annex | None:
    return sails_annex(table, rule) or _ratings_annex(table, rule, spellings)


class _Boats:
    """Finds the rows that a number or a name stands for."""

    def __init__(self, header: list[str], rows: list[Row], columns: list[Column | None]) -> None:
        self.header, self.rows = header, rows
        self.at = {key: n for n, column in enumerate(columns) if (key := _key(column)) in _IDENTIFY}
        self._indexes: dict[int, dict[str, set[int]]] = {}

    def with_value(self, position: int, cell: Any) -> set[int]:
        if position not in self._indexes:
            index: dict[str, set[int]] = defaultdict(set)
            self._indexes[position] = index
            for number, cells in self.rows:
                index[fold(cell_text(cells[position])) if position < len(cells) else ""].add(number)
        return self._indexes[position].get(fold(cell_text(cell)) or "-", set())

    def clues_in(self, annex: Annex, rule: Rule, spellings: Spellings) -> dict[int, list[int]]:
        """Each of its columns that says which boat → the columns in which to look for that, in order."""
        clues = {}
        for position, heading in enumerate(annex.table.header):
            key = _key(column_called(rule, spellings, heading))
            if key in _IDENTIFY and position != annex.subject_at:
                # "Bateau" may hold her number as well as her name.
                others = list(self.at.values()) if key == "name" or key not in self.at else []
                clues[position] = [self.at[key], *others] if key in self.at else others
            elif position == 0 != annex.subject_at and heading and heading in self.header:
                clues[position] = [self.header.index(heading)]
        return {position: places for position, places in clues.items() if places}

    def meant_by(self, cells: list[Any], clues: dict[int, list[int]]) -> set[int]:
        tried = ((self.with_value(place, cells[at]) for place in places) for at, places in clues.items())
        found = [rows for each in tried if (rows := next(filter(None, each), None))]
        return set.intersection(*found) if found else set()


def _is_mainsail(name: str) -> bool:
    called = sail_called(telling_words(name))
    return called is not None and called[0] in ("mainsail", "bermudan", "gaff")


def _rows_by_boat(annex: Annex, boats: _Boats, clues: dict[int, list[int]], notes: list[Message]) -> Iterator[Row]:
    """Each row's cells, under the number of its boat's row. One that names no boat is about the boat above it."""
    sheet, naming, strays = excerpt(annex.table.sheet), None, defaultdict(list)
    for number, cells in annex.table.rows:
        for position in (*clues, annex.subject_at, *annex.taken):
            if isinstance(cells[position], Flaw):
                raise cells[position].refusal(number, position, annex.table.header[position])
        naming = cells if naming is None or any(cells[position] != "" for position in clues) else naming
        if all(cells[position] == "" for position in annex.taken if position not in clues):
            continue
        found = boats.meant_by(naming, clues)
        if len(found) > 1:
            hint = _("Sheet “%(sheet)s”, row %(row)s could be about several boats. Give each a number of her own.")
            raise BadValue(hint, sheet=sheet, row=number)
        if found:
            yield found.pop(), cells
        else:
            strays[tuple(cell_text(naming[at]) for at in clues)].append((number, cell_text(cells[annex.subject_at])))
    for rows in strays.values():
        # A whole suit of sails is a boat that has left the list. A few are a slip, and their boat would rate too low.
        if annex.is_of_sails and not any(_is_mainsail(name) for _number, name in rows):
            hint = _("Sheet “%(sheet)s”, row %(row)s is about no boat of the list. Correct her number or her name.")
            raise BadValue(hint, sheet=sheet, row=rows[0][0])
        stray = _("Sheet “%(sheet)s”, row %(row)s is left out: it is about no boat of the list.")
        notes += [Message(stray, sheet=sheet, row=number) for number, _name in rows]


def _subject(annex: Annex, cell: Any, hers: set[object]) -> str:
    """What its columns are called. A boat's second jib is "Foc 2"."""
    name = cell_text(cell) or "?"
    called = sail_called(telling_words(name))
    if called is None and not annex.is_of_sails:
        return name
    place, number = called or (fold(name), 1)
    free = next(n for n in range(number, number + len(hers) + 1) if (place, n) not in hers)
    hers.add((place, free))
    return name if free == number else f"{name.rstrip('0123456789 ')} {free}"


def _as_columns(
    annex: Annex, rows: Iterator[Row], rule: Rule, spellings: Spellings, notes: list[Message]
) -> Iterator[tuple[int, str, Any]]:
    """A boat's row, a heading and its cell. "Génois" and "Genoa" share the heading of whichever comes first."""
    subjects: dict[int, set[object]] = defaultdict(set)
    first_heading: dict[tuple[str, str], str] = {}
    given: Counter[tuple[int, str]] = Counter()
    for boat, cells in rows:
        subject = _subject(annex, cells[annex.subject_at], subjects[boat])
        for position in (position for position in annex.taken if cells[position] != ""):
            parts = [subject, annex.table.header[position]]
            heading = " ".join(parts if annex.is_of_sails else reversed(parts))
            bare, unit = heading_and_unit([rule], spellings, heading)
            heading = first_heading.setdefault((_key(column_called(rule, spellings, bare)) or heading, unit), heading)
            given[boat, heading] += 1
            if given[boat, heading] == 2:
                twice = _("Row %(row)s has “%(column)s” twice on sheet “%(sheet)s”. The last is read.")
                notes.append(Message(twice, row=boat, column=excerpt(heading), sheet=excerpt(annex.table.sheet)))
            yield boat, heading, cells[position]


def joined(table: Table, columns: list[Column | None], annex: Annex, rule: Rule, spellings: Spellings) -> Table:
    """`columns` are the table's own."""
    rows, notes, sheet = list(table.rows), list(table.notes), excerpt(annex.table.sheet)
    boats = _Boats(table.header, rows, columns)
    if not (clues := boats.clues_in(annex, rule, spellings)):
        hint = _("Sheet “%(sheet)s” has no column for the boat’s number or name. Head it as on the boats’ sheet.")
        raise BadValue(hint, sheet=sheet)
    added: dict[str, dict[int, Any]] = defaultdict(dict)
    for boat, heading, cell in _as_columns(annex, _rows_by_boat(annex, boats, clues, notes), rule, spellings, notes):
        added[heading][boat] = cell
        if len(added) > MOST_COLUMNS:
            raise BadValue(_("Sheet “%(sheet)s” has too many different names of sails or seasons."), sheet=sheet)
    unread = [h for n, h in enumerate(annex.table.header) if h and n not in (*clues, annex.subject_at, *annex.taken)]
    notes += [Message(_("The column “%(column)s” is left out."), column=f"{sheet}: {excerpt(h)}") for h in unread]
    width = len(table.header)
    wider = (
        (number, [*cells, *[""] * (width - len(cells)), *(column.get(number, "") for column in added.values())])
        for number, cells in rows
    )
    return replace(table, header=[*table.header, *added], rows=wider, notes=notes)
