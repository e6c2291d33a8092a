"""A workbook's other sheets: her sails, her earlier ratings or her owners.

They become more columns of the boats' sheet, such as "Foc HLU" and "Ftc 2024", and are mapped and mended like any.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from rules.core.messages import BadValue, Message, _, excerpt
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files.columns import Column, Spellings, column_called, heading_and_unit
from rules.files.everyday_headings import gist, paired, telling_words, words_of
from rules.files.headings import cell_text, without_unit
from rules.files.joining import IDENTIFY, Boats
from rules.files.named_sails import SAILS, measures, sail_called
from rules.files.tables import MOST_COLUMNS, Flaw, Row, Table

_SAIL = "voile, sail, vela"
_NAMES_A_SAIL = {
    gist(words) for words in f"{_SAIL}, type, tipo, kind, {paired(_SAIL, 'type, nom, name, tipo, nombre')}".split(", ")
}
_NEVER_RATED = re.compile(
    r"\b(voilerie|sailmaker|loft|veleria|marque|make|marca|annee|an|date|year|ano|fecha|couleur|colou?r|"
    r"remarques?|remarks?|observa\w+|comm?ent\w*|not[ae]s?|jaugeur|measurer|medidor)\b"
)
_OF_A_RACE = re.compile(r"\b(regat\w+|course|manche|race|prueba|place|rang|rank|classement|puesto|points?|puntos)\b")
_UNTIL = {"jusqua", "jusquau", "a", "fin", "vendu", "datevente", "until", "to", "sold", "soldon", "hasta", "vendido"}
_IS_GONE = re.compile(r"\b(vendue?s?|sold|vendid[ao]s?|ancien(ne)?s?|old|former|antigu[ao]s?)\b")
_MAINSAILS = {"mainsail", "bermudan", "gaff"}
_YEARS = ("annee", "year", "ano")
UNMEASURED = "?"
"""For the area of a sail that is listed with no figure, so that she is not rated without it."""


@dataclass(frozen=True)
class Annex:
    table: Table
    holds: Literal["sails", "seasons", "details"]
    taken: list[int]
    subjects: tuple[int, ...] = ()
    """The columns that may say which sail, or which season, a row is about. With none, the sheet's name says."""


def _key(column: Column | None) -> str:
    return column.name if column else ""


def _lists_boats(table: Table, rule: Rule, spellings: Spellings) -> bool:
    """One figure of a hull is not enough: a spinnaker has a "Largeur" too."""
    columns = (column_called(rule, spellings, heading) for heading in table.header)
    return sum(bool(column and column.field.role == "hull") for column in columns) > 1


def sails_annex(table: Table, rule: Rule, spellings: Spellings) -> Annex | None:
    """Any column that might bear on a sail is taken, so that one that we do not know is asked about."""
    bare = [gist(without_unit(heading)[0]).removesuffix("m2") for heading in table.header]
    measured = sum(heading in measures(rule) for heading in bare)
    naming = tuple(position for position, heading in enumerate(bare) if heading in _NAMES_A_SAIL)
    if measured < 2 or not (naming or 2 * measured >= sum(map(bool, bare))) or _lists_boats(table, rule, spellings):
        return None
    taken = [n for n, h in enumerate(table.header) if h and n not in naming and not _NEVER_RATED.search(words_of(h))]
    return Annex(table, "sails", taken, naming)


def annex_of(table: Table, held: list[Column | None], rule: Rule, spellings: Spellings) -> Annex | None:
    """`held` are the columns that the boats' sheet has already."""
    if annex := sails_annex(table, rule, spellings):
        return None if _IS_GONE.search(words_of(table.sheet)) else annex
    columns = [column_called(rule, spellings, heading) for heading in table.header]
    has_figures = any(column and column.place == "declaration" and column.field.kind == "number" for column in columns)
    if has_figures or any(_OF_A_RACE.search(words_of(heading)) for heading in table.header):
        return None
    keys = list(map(_key, columns))
    years = tuple(n for n, key in enumerate(keys) if key == "season" or gist(table.header[n]) in _YEARS)
    if years and rule.main_value in keys:
        wanted = ("certificate", "edition", *(head.value for head in rule.headline))
        return Annex(table, "seasons", [n for n, key in enumerate(keys) if key in wanted], years[:1])
    known = {*map(_key, held), *IDENTIFY}
    new = [n for n, c in enumerate(columns) if c and c.name not in known and (c.place == "past" or "owner_" in c.name)]
    return Annex(table, "details", new) if new and any(key in IDENTIFY for key in keys) else None


def _place_of(cell: Any) -> str:
    called = sail_called(telling_words(cell_text(cell)))
    return called[0] if called else ""


class _Join:
    """One annex, on its way into the boats' sheet."""

    def __init__(self, annex: Annex, boats: Boats, rule: Rule, spellings: Spellings) -> None:
        self.annex, self.boats, self.rule, self.spellings = annex, boats, rule, spellings
        self.header, self.rows = list(annex.table.header), list(annex.table.rows)
        self.sheet = excerpt(annex.table.sheet)
        self.notes: list[Message] = []
        # Of "Type" and "Nom de la voile", the one that has sailors' own names says more.
        subjects = annex.subjects or self._full_of_sails()
        self.subject_at = max(subjects, key=self._named_sails_in, default=None)
        keys = [_key(column_called(rule, spellings, heading)) for heading in self.header]
        self.clues = boats.clues_in(self.header, keys, but=subjects)
        is_of_sails = annex.holds == "sails"
        self.taken = [
            position for position in annex.taken if not (is_of_sails and position in (*self.clues, *subjects))
        ]
        if annex.holds == "details":
            self._take_the_owner_s_name()

    def _full_of_sails(self) -> tuple[int, ...]:
        """Whatever their headings, the columns whose cells are mostly names of sails."""
        positions = self.annex.taken if self.annex.holds == "sails" else []
        return tuple(
            n for n in positions if 2 * sum(bool(_place_of(row[n])) for _number, row in self.rows) > len(self.rows)
        )

    def _named_sails_in(self, position: int) -> int:
        return sum(_place_of(cells[position]) in SAILS for _number, cells in self.rows)

    def _about(self, cells: list[Any]) -> str:
        if self.subject_at is not None:
            return cell_text(cells[self.subject_at])
        return self.annex.table.sheet.removesuffix("s") if self.annex.holds == "sails" else ""

    def _require_sound(self, number: int, cells: list[Any]) -> None:
        for position in (*self.clues, *self.annex.subjects, *self.taken):
            if isinstance(cells[position], Flaw):
                raise cells[position].refusal(number, position, self.header[position])

    def _is_a_former_owner(self, cells: list[Any]) -> bool:
        ends = (cell for heading, cell in zip(self.header, cells, strict=False) if gist(heading) in _UNTIL)
        return self.annex.holds == "details" and any(re.search(r"\d{4}", str(cell)) for cell in ends)

    def _take_the_owner_s_name(self) -> None:
        """On a sheet of owners, a bare "Nom" is theirs, unless it is full of boats' names."""
        boats = self.boats.values_of("name")
        for position in [n for n in self.clues if gist(self.header[n]) in ("nom", "name", "nombre")]:
            fitting = sum(fold(cell_text(cells[position])) in boats for _number, cells in self.rows)
            if len(self.clues) > 1 and 2 * fitting <= len(self.rows):
                del self.clues[position]
                self.header[position] = f"{self.header[position]} (owner)"
                self.taken.append(position)

    def _note_any_doubt(self, number: int, cells: list[Any]) -> None:
        """Of a sail that is counted, though its row says that it is sold, or also names a boat that is not listed."""
        if self.annex.holds != "sails":
            return
        unread = [cells[n] for n in range(len(self.header)) if n not in (*self.clues, *self.taken)]
        doubts = [cell for cell in unread if _IS_GONE.search(words_of(str(cell)))]
        filled = {at: places for at, places in self.clues.items() if cells[at] != ""}
        doubts += [cells[at] for at, places in filled.items() if not self.boats.meant_by(cells, {at: places})]
        hint = _("The sail on sheet “%(sheet)s”, row %(row)s is counted, though that row says “%(cell)s”. Check it.")
        self.notes += [Message(hint, sheet=self.sheet, row=number, cell=excerpt(cell_text(cell))) for cell in doubts]

    def _rows_by_boat(self) -> Iterator[Row]:
        """Each row's cells, under the number of its boat's row. One that names no boat is about the boat above it."""
        naming, strays = self.rows[0][1], defaultdict(list)
        for number, cells in self.rows:
            self._require_sound(number, cells)
            if any(cells[position] != "" for position in self.clues):
                naming = cells
            found = self.boats.meant_by(naming, self.clues)
            if self._is_a_former_owner(cells):
                former = _("Sheet “%(sheet)s”, row %(row)s is left out: it is about an earlier owner.")
                self.notes.append(Message(former, sheet=self.sheet, row=number))
            elif self.boats.are_one(found):
                self._note_any_doubt(number, cells)
                yield from ((boat, cells) for boat in sorted(found))
            elif found and self.annex.holds == "sails":
                hint = _("Sheet “%(sheet)s”, row %(row)s could be about several boats. Give each a number of her own.")
                raise BadValue(hint, sheet=self.sheet, row=number)
            else:
                strays[tuple(cell_text(naming[position]) for position in self.clues)].append((number, cells))
        for rows in strays.values():
            self._leave_out(rows)

    def _leave_out(self, rows: list[Row]) -> None:
        """A whole suit of sails is a boat that has left the list. A few are a slip, and their boat would rate low."""
        places = {_place_of(self._about(cells)) for _number, cells in rows}
        if self.annex.holds == "sails" and not places & _MAINSAILS:
            hint = _("Sheet “%(sheet)s”, row %(row)s is about no boat of the list. Correct her number or her name.")
            raise BadValue(hint, sheet=self.sheet, row=rows[0][0])
        stray = _("Sheet “%(sheet)s”, row %(row)s is left out: it is about no one boat of the list.")
        self.notes += [Message(stray, sheet=self.sheet, row=number) for number, _cells in rows]

    def _named_cells(self, cells: list[Any], hers: set[tuple[str, int]]) -> list[tuple[str, Any]]:
        """`hers` is what her rows above were about: her second jib is "Foc 2", and a second rating "Ftc 2021 2"."""
        given = [(self.header[position], cells[position]) for position in self.taken if cells[position] != ""]
        about = self._about(cells)
        if not (given or about):
            return []
        place, number = sail_called(telling_words(about)) or (fold(about), 1)
        turn = next(n for n in range(number, number + len(hers) + 1) if (place, n) not in hers)
        hers.add((place, turn))
        if self.annex.holds == "seasons":
            return [(f"{heading} {about}" + f" {turn}" * (turn > 1), cell) for heading, cell in given]
        if self.annex.holds == "details":
            return [(self._for_another_owner(heading) if turn > 1 else heading, cell) for heading, cell in given]
        name = (about or "?") if turn == number else f"{about.rstrip('0123456789 ')} {turn}"
        if self.subject_at is not None and not any(re.search(r"[\d-]", str(cell)) for _heading, cell in given):
            given.append(("area", UNMEASURED))
        return [(f"{name} {heading}", cell) for heading, cell in given]

    def _for_another_owner(self, heading: str) -> str:
        key = _key(column_called(self.rule, self.spellings, heading))
        return f"co_{key}" if column_called(self.rule, self.spellings, f"co_{key}") else heading

    def columns(self) -> dict[str, dict[int, Any]]:
        """A heading → a boat's row → her cell. "Génois" and "Genoa" share the heading of whichever comes first."""
        columns: dict[str, dict[int, Any]] = defaultdict(dict)
        subjects: dict[int, set[tuple[str, int]]] = defaultdict(set)
        first_heading: dict[tuple[str, str], str] = {}
        for boat, cells in self._rows_by_boat():
            for spelt, cell in self._named_cells(cells, subjects[boat]):
                bare, unit = heading_and_unit([self.rule], self.spellings, spelt)
                meaning = _key(column_called(self.rule, self.spellings, bare)) or spelt
                heading = first_heading.setdefault((meaning, unit), spelt)
                if columns[heading].get(boat, cell) != cell:
                    twice = _("On sheet “%(sheet)s”, “%(cell)s” is left out: the boat on row %(row)s has one already.")
                    self.notes.append(Message(twice, row=boat, cell=excerpt(cell_text(cell)), sheet=self.sheet))
                columns[heading].setdefault(boat, cell)
            if len(columns) > MOST_COLUMNS:
                hint = _("Sheet “%(sheet)s” has too many different names of sails or seasons.")
                raise BadValue(hint, sheet=self.sheet)
        several = _("The boat on row %(row)s has several mainsails, and the largest counts. Does she still have them?")
        doubled = (boat for boat, hers in subjects.items() if any((place, 2) in hers for place in _MAINSAILS))
        self.notes += [Message(several, row=boat) for boat in doubled]
        return columns

    def unread(self) -> list[str]:
        read = (*self.clues, self.subject_at, *self.taken)
        return [heading for position, heading in enumerate(self.header) if heading and position not in read]


def joined(table: Table, columns: list[Column | None], annex: Annex, rule: Rule, spellings: Spellings) -> Table:
    """`columns` are the table's own."""
    rows = list(table.rows)
    join = _Join(annex, Boats(table.header, rows, list(map(_key, columns))), rule, spellings)
    if join.rows and not join.clues:
        hint = _("Sheet “%(sheet)s” has no column for the boat’s number or name. Head it as on the boats’ sheet.")
        raise BadValue(hint, sheet=join.sheet)
    added = join.columns() if join.rows else {}
    notes = [Message(_("The sheet “%(sheet)s” is read with the boats."), sheet=join.sheet), *join.notes]
    for heading in join.unread():
        notes.append(Message(_("The column “%(column)s” is left out."), column=f"{join.sheet}: {excerpt(heading)}"))
    width = len(table.header)
    wider = (
        (number, [*cells, *[""] * (width - len(cells)), *(column.get(number, "") for column in added.values())])
        for number, cells in rows
    )
    return replace(table, header=[*table.header, *added], rows=wider, notes=[*table.notes, *notes])
