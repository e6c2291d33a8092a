"""The one reader of tables, for fleet files and entry lists alike."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import chain, groupby, islice, zip_longest
from typing import Any

from rules.core.messages import BadValue, Message, _, excerpt
from rules.core.typed import is_blank
from rules.files.headings import cell_text
from rules.files.stacking import Stacking
from rules.files.text import decode, require_size
from rules.files.workbook import is_workbook, workbook_rows
from rules.files.writing import undefused

MOST_ROWS = 100_000
MOST_COLUMNS = 1000
HEADER_WITHIN_ROWS = 30
Row = tuple[int, list[Any]]
Knows = Callable[[str], bool]


@dataclass(frozen=True)
class Flaw:
    """A cell that holds no value, though it is not empty."""

    kind: str
    sheet: str

    def refusal(self, row: int, position: int, heading: str = "") -> BadValue:
        hint = (
            _(
                "Sheet “%(sheet)s”, row %(row)s, column %(column)s shows an error, such as #REF!. "
                "Mend it, and save again."
            )
            if self.kind == "error"
            else _(
                "Sheet “%(sheet)s”, row %(row)s, column %(column)s has a formula with no saved value. Open the file in "
                "a spreadsheet program, and save it again."
            )
        )
        column = column_letters(position) + (f" ({excerpt(heading)})" if heading else "")
        return BadValue(hint, sheet=excerpt(self.sheet), row=row, column=column)


@dataclass(frozen=True)
class _Spill:
    value: Any


@dataclass(frozen=True)
class Table:
    """`header` is empty if no row names a known column. Rows are numbered as the user's spreadsheet numbers them."""

    header: list[str]
    rows: Iterator[Row]
    sheet: str = ""
    notes: list[Message] = field(default_factory=list)
    """On what other sheets have added to it."""


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)


def column_keys(header: list[str]) -> list[str]:
    """What a mapping calls each column: its heading, with its letter where that alone would not tell it apart."""
    return [h if h and h not in header[:n] else f"{h} [{column_letters(n)}]".strip() for n, h in enumerate(header)]


def _texts(cells: list[Any]) -> list[str]:
    values = (cell.value if isinstance(cell, _Spill) else cell for cell in cells)
    return [cell_text(value) if isinstance(value, str | int | float | date) else "" for value in values]


def _header_at(top: list[Row], position: int, stacking: Stacking | None) -> tuple[list[str], int]:
    """The headings, and the position of their last row. Two rows are one header if more is known of them together."""
    cells = top[position][1]
    best = [str(cell) if isinstance(cell, str | int | float | date) else "" for cell in cells], position
    if stacking is None:
        return best
    most = _score(top[max(0, position - 1) : position + 2], stacking.knows)
    for last in (last for last in (position, position + 1) if 0 < last < len(top)):
        upper, lower = top[last - 1][1], _texts(top[last][1])
        header = stacking.header(_texts(upper), lower, is_merged=any(isinstance(cell, _Spill) for cell in upper))
        if (merit := stacking.merit(header, lower)) > most:
            best, most = (header, last), merit
    return best


def read_tables(
    content: bytes, knows: Knows, *, guess_header: bool = False, stacking: Stacking | None = None
) -> list[Table]:
    """One for each sheet that holds anything, the likeliest first. A cell may be a `Flaw`, and a heading empty.

    With `guess_header`, a sheet whose headings are all unknown takes its first full row for them. With `stacking`,
    headings may be on two rows.
    """
    require_size(content)
    sheets = _sheet_rows(content) if is_workbook(content) else {"": _text_rows(decode(content), knows)}
    found = []
    for name, rows in sheets.items():
        if not (top := list(islice(rows, HEADER_WITHIN_ROWS))):
            continue
        best = max(top, key=lambda row: _score([row], knows))
        if not (score := _score([best], knows)) and guess_header:
            best = max(top, key=lambda row: sum(isinstance(cell, str) and cell != "" for cell in row[1]))
        if score or guess_header:
            header, last = _header_at(top, top.index(best), stacking)
            score = max(score, sum(map(knows, header)))
            table = Table(header, _aligned(header, _counted(chain(top[last + 1 :], rows)), bool(name)), name)
        else:
            table = Table([], _unspilt(_counted(chain(top, rows))), name)
        found.append((score, len(top) > 1, table))
    if not found:
        raise BadValue(_("This file is empty."))
    return [table for *_merit, table in sorted(found, key=lambda each: (-each[0], not each[1]))]


def only_table(tables: list[Table], knows: Knows) -> Table:
    """The one sheet that holds a table. Others may hold notes."""
    rivals = [table for table in tables[1:] if sum(map(knows, table.header)) > 1 and next(table.rows, None)]
    if rivals:
        names = ", ".join(excerpt(table.sheet) for table in (tables[0], *rivals))
        raise BadValue(_("Several sheets hold a table: %(sheets)s. Keep one."), sheets=names)
    return tables[0]


def read_table(content: bytes, knows: Knows) -> Table:
    """`knows` says whether a text names a column. That is how the header and the separator are found."""
    table = only_table(read_tables(content, knows), knows)

    def sound(row: Row) -> Row:
        for position, cell in enumerate(row[1]):
            if isinstance(cell, Flaw):
                raise cell.refusal(row[0], position)
        return row

    return replace(table, rows=map(sound, table.rows))


def _score(rows: Iterable[Row], knows: Knows) -> int:
    return max((sum(isinstance(cell, str) and knows(cell) for cell in cells) for _number, cells in rows), default=0)


def _too_many_rows() -> BadValue:
    return BadValue(_("This file has more than %(most)s rows. Split it."), most=MOST_ROWS)


def _counted(rows: Iterator[Row]) -> Iterator[Row]:
    yield from islice(rows, MOST_ROWS)
    if next(rows, None):
        raise _too_many_rows()


def _unspilt(rows: Iterator[Row]) -> Iterator[Row]:
    return ((number, ["" if isinstance(cell, _Spill) else cell for cell in cells]) for number, cells in rows)


def _aligned(header: list[str], rows: Iterator[Row], is_sheet: bool) -> Iterator[Row]:
    row_by_spare_cells: dict[int, int] = {}
    last = max((position for position, heading in enumerate(header) if heading), default=0)
    for number, cells in rows:
        if is_sheet:
            pairs = zip_longest(cells, header, fillvalue="")
            cells = [(cell.value if heading else "") if isinstance(cell, _Spill) else cell for cell, heading in pairs]
        if cells == header:
            continue
        row_by_spare_cells.setdefault(max(0, len(cells) - len(header)), number)
        is_unheaded = any(not is_blank(cell) for cell in cells[last + 1 :])
        # Spare empty cells are harmless on every row. On some rows alone, they mean that cells have slipped.
        if not is_sheet and (is_unheaded or len(row_by_spare_cells) > 1):
            hint = _(
                "Row %(row)s has a cell with no heading. A decimal comma may have split a number: save with semicolons."
            )
            raise BadValue(hint, row=number if is_unheaded else row_by_spare_cells[max(row_by_spare_cells)])
        yield number, cells[: len(header)]


def _split(text: str, separator: str, strict: bool) -> Iterator[Row]:
    # Line by line, since a StringIO would hold the whole text again at four bytes a letter.
    lines, number = (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text)), 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1):
            if len(cells) > MOST_COLUMNS:
                raise csv.Error
            if any(cells := [undefused(cell.strip()) for cell in cells]):
                if strict and any(cell.count("\n") > 1 and cell.count(separator) > 1 for cell in cells):
                    raise BadValue(
                        _("Row %(row)s opens a quotation mark that swallows the rows below. Close it."), row=number
                    )
                yield number, cells
    except csv.Error as error:
        if strict:
            raise BadValue(_("Row %(row)s is too long to be read."), row=max(number, 1)) from error


def _text_rows(text: str, knows: Knows) -> Iterator[Row]:
    def merit(separator: str) -> tuple[int, int]:
        top = list(islice(_split(text[:200_000], separator, strict=False), HEADER_WITHIN_ROWS))
        score = _score(top, knows)
        return score, 0 if score else sum(len(cells) > 1 for _number, cells in top)

    separator = max("\t;,|", key=merit)
    if text.count("\n") > MOST_ROWS + HEADER_WITHIN_ROWS:
        rows = islice(_split(text, separator, strict=False), MOST_ROWS + HEADER_WITHIN_ROWS, None)
        if next(rows, None):
            raise _too_many_rows()
    return _split(text, separator, strict=True)


def _cell(value: Any, sheet: str) -> Any:
    if not isinstance(value, dict):
        return value.replace("\0", "\ufffd").strip() if isinstance(value, str) else value
    if "flaw" in value:
        return Flaw(value["flaw"], sheet)
    if "spill" in value:
        return _Spill(_cell(value["spill"], sheet))
    with suppress(ValueError):
        return datetime.fromisoformat(value["moment"]).date()
    return value["moment"]


def _sheet_rows(content: bytes) -> dict[str, Iterator[Row]]:
    def whole(held: list[tuple[int, int, dict[int, Any]]]) -> Iterator[Row]:
        if len(held) > MOST_ROWS + HEADER_WITHIN_ROWS:
            raise _too_many_rows()
        width = max(length for _number, length, _cells in held)
        return ((number, [cells.get(i, "") for i in range(width)]) for number, _length, cells in held if cells)

    # Most cells of a fleet are empty, so only the others are held.
    return {
        name: whole(
            [
                (number, len(cells), {i: _cell(cell, name) for i, cell in enumerate(cells) if not is_blank(cell)})
                for _name, number, cells in islice(listed, MOST_ROWS + HEADER_WITHIN_ROWS + 1)
            ]
        )
        for name, listed in groupby(workbook_rows(content), key=lambda row: row[0])
    }
