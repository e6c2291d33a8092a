"""Reading an entry list. Columns that are not ours, such as the skipper's name, are never stored."""

import re
from functools import cache

from django.utils.translation import gettext_noop

from rules.core.messages import BadValue, Message, _
from rules.core.typed import fold, is_blank, read_text
from rules.display import spellings
from rules.files.tables import read_table

MOST_ENTRANTS = 1000
_COLUMNS = {
    "name": (
        [gettext_noop("Boat’s name"), gettext_noop("Boat")],
        "boat name, yacht, yacht name, voilier, nom bateau, yate, embarcación",
    ),
    "sail_number": (
        [gettext_noop("Sail number")],
        "sail, sailno, sail num, voile, n° voile, no voile, n° de voile, vela, nº vela, nº de vela",
    ),
    "certificate_number": ([gettext_noop("Certificate number"), gettext_noop("Certificate")], "certificate no"),
    "boat_class": ([gettext_noop("Series or class")], "class, type, classe, série, clase, tipo"),
    "club": ([gettext_noop("Club")], "yacht club"),
    "fleet": ([gettext_noop("Fleet")], "division, group, groupe, grupo"),
    # A bare "Name" is the boat's only if no other column is: beside "Boat", it is a person's.
    "any_name": ([gettext_noop("Name")], "name"),
}
_SAIL_NUMBER = re.compile(r"[A-Z]{0,3}[ -]?\d+(?:[ -]?[A-Z])?")
_CERTIFICATE_NUMBER = re.compile(r"[A-Z]{3}-\d{4}-\d+", re.IGNORECASE)


@cache
def _headings() -> dict[str, str]:
    return {
        fold(word): column
        for column, (labels, others) in _COLUMNS.items()
        for word in (*(spelt for label in labels for spelt in spellings(label)), *others.split(", "))
    }


def _by_their_look(cells: list[str], row: int) -> dict[str, str]:
    """With no header, a line can hold a name, a sail number and a certificate number, in any order."""
    line: dict[str, str] = {}
    for cell in filter(None, cells):
        column = (
            "certificate_number"
            if _CERTIFICATE_NUMBER.fullmatch(cell)
            else "sail_number"
            if _SAIL_NUMBER.fullmatch(cell)
            else "name"
        )
        if line.setdefault(column, cell) != cell:
            raise BadValue(
                _("Row %(row)s cannot be told apart. Add a first row that names the columns: Boat, Sail number."),
                row=row,
            )
    return line


def read_entry_list(content: bytes) -> list[dict[str, str]]:
    table = read_table(content, lambda heading: fold(heading[:200]) in _headings())
    columns = [_headings().get(fold(heading), "") for heading in table.header]
    columns = [("" if "name" in columns else "name") if column == "any_name" else column for column in columns]
    if twice := next((column for column in columns if column and columns.count(column) > 1), None):
        raise BadValue(_("Two columns mean “%(column)s”. Keep one."), column=Message(_COLUMNS[twice][0][0]))
    lines = []
    for row, cells in table.rows:
        try:
            texts = [
                "" if is_blank(c) or (columns and not columns[i]) else read_text(c, 120) for i, c in enumerate(cells)
            ]
        except BadValue as fault:
            raise BadValue(_("Row %(row)s: %(fault)s"), row=row, fault=fault.message) from fault
        line = (
            {c: text for c, text in zip(columns, texts, strict=False) if text}
            if columns
            else _by_their_look(texts, row)
        )
        if not line.keys() & {"name", "sail_number", "certificate_number"}:
            raise BadValue(_("Row %(row)s has no boat’s name, sail number or certificate number."), row=row)
        lines.append(line)
        if len(lines) > MOST_ENTRANTS:
            raise BadValue(_("This file has more than %(most)s rows. Split it."), most=MOST_ENTRANTS)
    if not lines:
        raise BadValue(_("This file is empty."))
    return lines
