"""The one reader of tables, for fleet files and entry lists alike."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, groupby, islice
from typing import Any

from rules.core.messages import BadValue, _
from rules.core.typed import is_blank
from rules.files.text import decode, require_size
from rules.files.workbook import is_workbook, workbook_rows
from rules.files.writing import undefused

MOST_ROWS = 100_000
MOST_COLUMNS = 1000
HEADER_WITHIN_ROWS = 30
Row = tuple[int, list[Any]]
Knows = Callable[[str], bool]


@dataclass(frozen=True)
class Table:
    """`header` is empty if no row names a known column. Rows are numbered as the user's spreadsheet numbers them."""

    header: list[str]
    rows: Iterator[Row]


def read_table(content: bytes, knows: Knows) -> Table:
    """`knows` says whether a text names a column. That is how the header and the separator are found."""
    require_size(content)
    rows = _sheet_rows(content, knows) if is_workbook(content) else _text_rows(decode(content), knows)
    top = list(islice(rows, HEADER_WITHIN_ROWS))
    if not top:
        raise BadValue(_("This file is empty."))
    best = max(top, key=lambda row: _score([row], knows))
    if not _score([best], knows):
        return Table([], _counted(chain(top, rows)))
    header = ["" if is_blank(cell) else str(cell) for cell in best[1]]
    below = _counted(chain(top[top.index(best) + 1 :], rows))
    return Table(header, _aligned(header, below))


def _score(rows: Iterable[Row], knows: Knows) -> int:
    return max((sum(isinstance(cell, str) and knows(cell) for cell in cells) for _number, cells in rows), default=0)


def _too_many_rows() -> BadValue:
    return BadValue(_("This file has more than %(most)s rows. Split it."), most=MOST_ROWS)


def _counted(rows: Iterator[Row]) -> Iterator[Row]:
    yield from islice(rows, MOST_ROWS)
    if next(rows, None):
        raise _too_many_rows()


def _aligned(header: list[str], rows: Iterator[Row]) -> Iterator[Row]:
    row_by_spare_cells: dict[int, int] = {}
    for number, cells in rows:
        if cells == header:
            continue
        row_by_spare_cells.setdefault(max(0, len(cells) - len(header)), number)
        is_unheaded = any(not is_blank(c) and (i >= len(header) or not header[i]) for i, c in enumerate(cells))
        # Spare empty cells are harmless on every row. On some rows alone, they mean that cells have slipped.
        if is_unheaded or len(row_by_spare_cells) > 1:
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


def _cell(value: Any) -> Any:
    if isinstance(value, dict):
        with suppress(ValueError):
            return datetime.fromisoformat(value["moment"]).date()
        return value["moment"]
    return value.replace("\0", "\ufffd").strip() if isinstance(value, str) else value


def _sheet_rows(content: bytes, knows: Knows) -> Iterator[Row]:
    sheets = {}
    for name, listed in groupby(workbook_rows(content), key=lambda row: row[0]):
        # Most cells of a fleet are empty, so only the others are held.
        sheets[name] = [
            (number, len(cells), {i: _cell(cell) for i, cell in enumerate(cells) if not is_blank(cell)})
            for _name, number, cells in islice(listed, MOST_ROWS + HEADER_WITHIN_ROWS + 1)
        ]

    def rows(name: str) -> Iterator[Row]:
        return ((number, [cells.get(i, "") for i in range(width)]) for number, width, cells in sheets[name] if cells)

    scores = {name: _score(islice(rows(name), HEADER_WITHIN_ROWS), knows) for name in sheets}
    if len(tables := [name for name, score in scores.items() if score > 1 and len(sheets[name]) > 1]) > 1:
        raise BadValue(_("Several sheets hold a table: %(sheets)s. Keep one."), sheets=", ".join(tables))
    chosen = max(scores, key=lambda name: scores[name], default=None)
    if chosen and len(sheets[chosen]) > MOST_ROWS + HEADER_WITHIN_ROWS:
        raise _too_many_rows()
    return rows(chosen) if chosen else iter(())
