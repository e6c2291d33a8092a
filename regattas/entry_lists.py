"""Reading an entry list. Columns that are not ours, such as the skipper's name, are never stored."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from regattas.entries.headings import COLUMNS, meaning_of, meanings_of
from rules.core.messages import BadValue, Message, _, excerpt
from rules.core.typed import fold, is_blank, read_text
from rules.files.guessing import words_of
from rules.files.headings import cell_text, says_total
from rules.files.tables import Flaw, column_keys, read_tables

MOST_ENTRANTS = 1000
Line = dict[str, str]
_IDENTITY = {"name", "sail_number", "certificate_number"}
_SAIL_NUMBER = re.compile(r"[A-Z]{0,3}[ /-]?(?:[A-Z][ -]?)?\d+(?:[ _-]?[A-Z])?")
_CERTIFICATE_NUMBER = re.compile(r"[A-Z]{3}-\d{4}-(?:[A-Z]{4}-)?\d+|\d-\d{3}-\d{4}", re.IGNORECASE)
_NO_NUMBER = re.compile(r"0+|[-–—?/x]+|n/?a|none|sans|sin", re.IGNORECASE)
_GROUP = r"(?:fleet|class|classe|clase|flotte|flota|division|groupe?|grupo|categor(?:y|ie|ia))"
_BOATS = (
    r"(?:boats?|yachts?|entr(?:y|ies|ants?)|bateaux?|voiliers?|inscrits?|engages?|barcos?|inscritos?|participante?s?)"
)
_COUNT = re.compile(
    rf"\d+(?: {_BOATS})+(?: [a-z]+)?|(?:total|nombre|nb|number|numero)(?: \w+){{0,2}} {_BOATS}(?: \d+)?"
)


@dataclass(frozen=True)
class Sheet:
    """Plain enough to travel in a page while a person says what its columns mean. A cell with no value is `None`."""

    name: str
    header: list[str]
    rows: list[Any]


@dataclass
class EntryList:
    lines: list[Line] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """Each column that holds anything → what it was read as, or nothing."""
    notes: list[Message] = field(default_factory=list)


def sheets_of(content: bytes) -> list[Sheet]:
    def plain(cell: Any) -> Any:
        return None if isinstance(cell, Flaw) else cell if isinstance(cell, str | int | float) else str(cell)

    sheets = []
    for table in read_tables(content, lambda heading: bool(meaning_of(heading))):
        rows = [[number, list(map(plain, cells))] for number, cells in islice(table.rows, MOST_ENTRANTS * 2 + 1)]
        if len(rows) > MOST_ENTRANTS * 2:
            raise BadValue(_("This file has more than %(most)s rows. Split it."), most=MOST_ENTRANTS)
        sheets.append(Sheet(table.sheet, table.header, rows))
    return sheets


def keys_of(sheet: Sheet) -> list[str]:
    return column_keys(sheet.header or [""] * max((len(cells) for _number, cells in sheet.rows), default=0))


def _by_their_look(cells: Sequence[Any]) -> list[str]:
    """With no header: a sail number, a certificate number and, first of the rest, her name."""
    columns: list[str] = []
    for cell in (f"{cell:g}" if isinstance(cell, float) else str(cell or "") for cell in cells):
        column = (
            "certificate_number"
            if _CERTIFICATE_NUMBER.fullmatch(cell)
            else "sail_number"
            if _SAIL_NUMBER.fullmatch(cell)
            else "name"
        )
        if column == "sail_number" and column in columns and columns[0] == column and str(cells[0]).isdecimal():
            columns[0] = ""  # The first was the row's own number.
        columns.append(column if cell and column not in columns else "")
    return columns


def guessed(sheet: Sheet) -> list[str]:
    if sheet.header:
        return meanings_of(sheet.header)
    return _by_their_look(max((cells for _number, cells in sheet.rows), key=len, default=[]))


def _line(sheet: Sheet, number: int, cells: Sequence[Any], columns: Sequence[str]) -> Line:
    line = {}
    for position, (column, cell) in enumerate(zip(columns, cells, strict=False)):
        if column and cell is None:
            raise Flaw("error", sheet.name).refusal(number, position)
        try:
            if column and not is_blank(cell):
                line[column] = read_text(cell, 120)
        except BadValue as fault:
            raise BadValue(_("Row %(row)s: %(fault)s"), row=number, fault=fault.message) from fault
    nation = line.pop("nation", "").upper()
    for key in ("sail_number", "certificate_number"):
        if _NO_NUMBER.fullmatch(line.get(key, "")):
            del line[key]
    if re.fullmatch("[A-Z]{1,3}", nation) and line.get("sail_number", "")[:1].isdecimal():
        line["sail_number"] = f"{nation} {line['sail_number']}"
    return line


def _lone_text(cells: Sequence[Any]) -> str:
    """What a row says, if it says one thing: in one cell, or in cells merged across."""
    said = {str(cell) for cell in cells if not is_blank(cell)}
    return said.pop() if len(said) == 1 else ""


def _captions(sheet: Sheet) -> set[int]:
    """One "Fleet Wing" is a boat. "Vintage fleet", "Class A", and a word merged across the table are not."""
    lone = {number: (_lone_text(cells), cells) for number, cells in sheet.rows}
    likely = {number for number, (text, _cells) in lone.items() if re.match(rf"{_GROUP} ", words_of(text))}
    return (likely if len(likely) > 1 else set()) | {
        number
        for number, (text, cells) in lone.items()
        if text.endswith(":")
        or (text and cells.count(text) > 1)
        or re.fullmatch(rf".+ {_GROUP}|{_GROUP} \w{{1,3}}", words_of(text))
    }


def _is_total(line: Line, cells: Sequence[Any]) -> bool:
    """Its words can fall in any column. A boat called "Total Eclipse", or "Total" with a number of her own, is none."""
    texts = [cell_text(cell) for cell in cells if not is_blank(cell)]
    if not texts:
        return False
    numbers = (line.get(key, "") for key in ("sail_number", "certificate_number"))
    if any(number and not (number.isdecimal() or says_total(number) or _is_count(number)) for number in numbers):
        return False
    is_bare_total = says_total(texts[0]) and bool(re.search(r"[\d:]|^\w+$|\bg[ée]n[ée]ral$", texts[0]))
    is_count_alone = len(texts) == 1 or (len(texts) == 2 and texts[1].isdecimal())
    return is_bare_total or (is_count_alone and _is_count(" ".join(texts)))


def _is_count(text: str) -> bool:
    return bool(_COUNT.fullmatch(words_of(text)))


def _read_sheet(sheet: Sheet, said: Mapping[str, str], read: EntryList) -> None:
    keys = keys_of(sheet)
    columns = [said.get(key, guess) for key, guess in zip(keys, guessed(sheet), strict=False)]
    if twice := next((column for column in columns if column and columns.count(column) > 1), None):
        raise BadValue(_("Two columns mean “%(column)s”. Keep one."), column=Message(COLUMNS[twice]))
    if not _IDENTITY & set(columns):
        raise BadValue(_("No column gives the boat’s name, sail number or certificate number."))
    captions, fleet = _captions(sheet), ""
    for number, cells in sheet.rows:
        if number in captions:
            fleet = " ".join(_lone_text(cells).rstrip(": ").replace("\0", "").split())[:120]
            read.notes.append(Message(_("Row %(row)s is read as a fleet’s name: %(fleet)s."), row=number, fleet=fleet))
            continue
        row_columns = columns if sheet.header or said else _by_their_look(cells)
        line = _line(sheet, number, cells, row_columns)
        if _is_total(line, cells):
            read.notes.append(Message(_("Row %(row)s is left out: it is a total."), row=number))
        elif not any(fold(line.get(key, "")) for key in _IDENTITY):
            hint = _("Row %(row)s is left out: it has no boat’s name, sail number or certificate number.")
            read.notes.append(Message(hint, row=number))
        else:
            read.lines.append({"fleet": fleet, **line} if fleet else line)
            for key, column, cell in zip(keys, row_columns, cells, strict=False):
                if cell != "":
                    read.columns[key] = read.columns.get(key) or column


def read_sheets(sheets: Sequence[Sheet], said: Mapping[str, str] | None = None) -> EntryList:
    """Every sheet that lists boats. `said` maps a column's key to what a person says that it holds."""
    read = EntryList()
    for position, sheet in enumerate(sheets):
        if position and not _IDENTITY & set(meanings_of(sheet.header)):
            read.notes.append(Message(_("The sheet “%(sheet)s” is left out."), sheet=excerpt(sheet.name)))
            continue
        if position:
            read.notes.append(Message(_("The sheet “%(sheet)s” is read too."), sheet=excerpt(sheet.name)))
        _read_sheet(sheet, said or {}, read)
    if len(read.lines) > MOST_ENTRANTS:
        raise BadValue(_("This file has more than %(most)s rows. Split it."), most=MOST_ENTRANTS)
    if not read.lines:
        raise BadValue(_("This file is empty."))
    return read


def drops_sail_numbers(sheet: Sheet) -> bool:
    """Whether a column under a heading that we do not know looks like the sail numbers that we lack."""
    columns = guessed(sheet)
    unread = [place for place, column in enumerate(columns) if not column and sheet.header and sheet.header[place]]
    cells = (str(row[place]) for _number, row in sheet.rows for place in unread if place < len(row))
    return "sail_number" not in columns and any(re.fullmatch(r"[A-Z]{1,3}[ -]?\d+", cell) for cell in cells)


def read_entry_list(content: bytes) -> list[dict[str, str]]:
    return read_sheets(sheets_of(content)).lines
