"""xlsx, xls and ods. A small workbook can describe a huge sheet, so it is opened in a process with capped memory
and time."""

import io
import json
import sys
import zipfile
from collections.abc import Iterator
from typing import Any

from rules.core.messages import BadValue, _
from rules.files import capped
from rules.files.flaws import Flaws, flaws_of

MOST_UNPACKED_BYTES = 300 * 2**20
MOST_MEMORY_BYTES = 1500 * 2**20
MOST_SECONDS = 60
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def _damaged() -> BadValue:
    return BadValue(_("This workbook is damaged, protected, or has a sheet too large to read. Save it as CSV."))


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise BadValue(
                    _("Unpacked, this workbook is over %(most)s MB. Save it as CSV."), most=MOST_UNPACKED_BYTES // 2**20
                )

    except BadValue:
        raise
    except Exception as error:
        raise _damaged() from error


def workbook_rows(content: bytes) -> Iterator[tuple[str, int, list[Any]]]:
    """Each row that is not empty: its sheet, its number, and its cells.

    A date or a time comes as {"moment": text}, and an error or an unworked formula as {"flaw": kind}. A merged cell is
    given for each row that it covers, and as {"spill": value} in its further columns.
    """
    if content.startswith(_ZIP):
        _check_archive(content)
    limits = capped.Limits(MOST_MEMORY_BYTES, MOST_UNPACKED_BYTES, MOST_SECONDS)
    try:
        with capped.output_of(__name__, content=content, limits=limits) as rows:
            for line in rows:
                sheet, number, cells = json.loads(line)
                yield sheet, number, cells
    except capped.Stopped as error:
        raise _damaged() from error


def _mend(rows: list[list[Any]], flaws: Flaws) -> None:
    def put(row: int, column: int, cell: Any) -> None:
        rows.extend([] for _missing in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = cell

    for (row, column), flaw in flaws.cells.items():
        put(row, column, {"flaw": flaw})
    filled = [sum(cell != "" for cell in cells) for cells in rows] if flaws.merged else []
    for (top, left), (bottom, right) in flaws.merged:
        # A title across the sheet is alone in its rows, and stays one cell.
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != "" and sum(filled[top : bottom + 1]) > 1:
            for row in (row for row in range(top, min(bottom + 1, len(rows))) if filled[row]):
                for column in range(left, min(right + 1, len(rows[top]))):
                    put(row, column, rows[top][left] if column == left else {"spill": rows[top][left]})


def _print_rows() -> None:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    content = sys.stdin.buffer.read()
    book, flaws = CalamineWorkbook.from_filelike(io.BytesIO(content)), flaws_of(content)
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            flaws[about.name].merged += sheet.merged_cell_ranges or []
            _mend(rows, flaws[about.name])
            for number, cells in enumerate(rows, 1):
                if any(cell != "" for cell in cells):
                    print(json.dumps([about.name, number, cells], default=lambda moment: {"moment": str(moment)}))


if __name__ == "__main__":
    _print_rows()
