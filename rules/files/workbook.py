"""xlsx, xls and ods. A small workbook can describe a huge sheet, so it is opened in a process with capped memory
and time."""

import io
import json
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from rules.core.messages import BadValue, _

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
            for name in archive.namelist():
                if name.startswith("xl/worksheets/") or name == "content.xml":
                    with archive.open(name) as member:
                        _refuse_error_cells(member)
    except BadValue:
        raise
    except Exception as error:
        raise _damaged() from error


def _refuse_error_cells(member: Any) -> None:
    """The reader would give them as empty cells."""
    tail = b""
    while chunk := member.read(2**20):
        if b' t="e"' in (window := tail + chunk) or b'value-type="error"' in window:
            raise BadValue(_("A cell in this workbook shows an error, such as #REF!. Mend it, and save again."))
        tail = chunk[-20:]


def workbook_rows(content: bytes) -> Iterator[tuple[str, int, list[Any]]]:
    """Each row that is not empty: its sheet, its number, and its cells. A date or a time comes as {"moment": text}."""
    if content.startswith(_ZIP):
        _check_archive(content)
    with tempfile.TemporaryFile() as rows:
        try:
            command = [sys.executable, "-P", "-m", __name__]
            subprocess.run(
                command, input=content, stdout=rows, stderr=subprocess.DEVNULL, timeout=MOST_SECONDS, check=True
            )
        except subprocess.SubprocessError as error:
            raise _damaged() from error
        rows.seek(0)
        for line in rows:
            sheet, number, cells = json.loads(line)
            yield sheet, number, cells


def _print_rows() -> None:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with suppress(ValueError, OSError):  # macOS has no such cap
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_BYTES, MOST_MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (MOST_UNPACKED_BYTES, MOST_UNPACKED_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            for number, cells in enumerate(book.get_sheet_by_name(about.name).to_python(skip_empty_area=False), 1):
                if any(cell != "" for cell in cells):
                    print(json.dumps([about.name, number, cells], default=lambda moment: {"moment": str(moment)}))


if __name__ == "__main__":
    _print_rows()
