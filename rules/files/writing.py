"""Writing tables. Text that a spreadsheet would run as a formula stays text, and numbers stay numbers."""

import csv
import io
import re
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from rules.core.numbers import plain

_RUNS_AS_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")
# Word's line break is a vertical tab, and its page break a form feed.
_LINE_BREAK = re.compile(r"\r\n?|[\v\f]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 32_767


def defused(text: str) -> str:
    return f"'{text}" if _RUNS_AS_FORMULA.match(text) else text


def undefused(text: str) -> str:
    """The inverse, so that an export reads back as it was."""
    return text[1:] if text.startswith("'") and _RUNS_AS_FORMULA.match(text, 1) else text


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return defused(value) if isinstance(value, str) else plain(value) if isinstance(value, float) else value


def csv_lines(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)
    for row in chain([header], rows):
        writer.writerow(map(_cell, row))
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]], encoding: str = "utf-8-sig") -> Iterator[bytes]:
    """The byte-order mark is what makes Excel read UTF-8."""
    if encoding == "utf-8-sig":
        yield "".encode(encoding)
    lines = csv_lines(header, rows)
    while chunk := "".join(islice(lines, 200)):
        yield chunk.encode(encoding.removesuffix("-sig"))


def for_code_page(text: str, encoding: str) -> str:
    """A letter that the code page lacks loses its accent, or else becomes a question mark."""

    def nearest(letter: str) -> bytes:
        return (
            letter.encode(encoding, "ignore")
            or unicodedata.normalize("NFKD", letter).encode(encoding, "ignore")
            or b"?"
        )

    return b"".join(map(nearest, text)).decode(encoding)


def _for_workbook(text: str) -> str:
    """What a cell cannot hold leaves a trace: a replacement sign, or an ellipsis where the text was cut."""
    text = _NOT_IN_XML.sub("\ufffd", _LINE_BREAK.sub("\n", text))
    # Excel counts in UTF-16 units, of two bytes each.
    units = text.encode("utf-16-le")
    if len(units) > 2 * _LONGEST_CELL:
        return units[: 2 * (_LONGEST_CELL - 1)].decode("utf-16-le", "ignore") + "…"
    return text


def xlsx_bytes(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> Iterator[bytes]:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment

    def as_cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = _for_workbook(value)
        if not text.startswith(("=", "#")) and "\n" not in text:
            return text
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        if "\n" in text:
            cell.alignment = Alignment(wrap_text=True)
        return cell

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([as_cell(sheet, value) for value in row])
    with tempfile.TemporaryFile() as file:
        book.save(file)
        file.seek(0)
        yield from iter(lambda: file.read(2**16), b"")
