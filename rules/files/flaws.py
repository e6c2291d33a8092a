"""The cells that the workbook reader would give as empty though they are not: errors, and formulas never worked out.

This runs in the capped process of `workbook.py`. Positions count from 0.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse

Span = tuple[tuple[int, int], tuple[int, int]]


@dataclass
class Flaws:
    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    """Row and column → "error" or "formula"."""
    merged: list[Span] = field(default_factory=list)
    """For ods alone. The reader finds those of the other formats."""


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> list[tuple[str, str]]:
    return [(name.rpartition("}")[2], value) for name, value in element.attrib.items()]


def _holds(archive: zipfile.ZipFile, name: str, pattern: bytes) -> bool:
    """Most sheets have nothing to find, and scanning is far quicker than parsing."""
    tail = b""
    with archive.open(name) as member:
        while chunk := member.read(2**20):
            if re.search(pattern, tail + chunk):
                return True
            tail = chunk[-40:]
    return False


def _xlsx(archive: zipfile.ZipFile, found: dict[str, Flaws]) -> None:
    targets = {
        link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    for sheet in (e for e in fromstring(archive.read("xl/workbook.xml")).iter() if _tag(e) == "sheet"):
        path = posixpath.normpath(posixpath.join("/xl", targets[dict(_attributes(sheet))["id"]])).lstrip("/")
        if not _holds(archive, path, rb"""t=["']e["']|<(?:\w+:)?f[ >/]"""):
            continue
        row = -1
        for _event, line in iterparse(archive.open(path)):
            if _tag(line) != "row":
                continue
            row, column = int(line.get("r", row + 2)) - 1, -1
            for cell in line:
                letters = re.sub(r"\d", "", cell.get("r", ""))
                column = sum((ord(c) - 64) * 26**i for i, c in enumerate(letters[::-1])) - 1 if letters else column + 1
                parts = {_tag(part): part.text for part in cell}
                # A formula that gave an empty text was worked out, and is marked as text.
                is_unworked = (
                    "f" in parts
                    and not parts.get("v")
                    and "is" not in parts
                    and not (cell.get("t") == "str" and "v" in parts)
                )
                if cell.get("t") == "e" or is_unworked:
                    found[sheet.get("name", "")].cells[row, column] = "error" if cell.get("t") == "e" else "formula"
            line.clear()


def _ods(archive: zipfile.ZipFile, found: dict[str, Flaws]) -> None:
    if not _holds(archive, "content.xml", rb'value-type="error"|:formula=|-spanned='):
        return
    flaws, row = Flaws(), 0
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if (event, _tag(element)) == ("start", "table"):
            flaws, row = found[dict(_attributes(element))["name"]], 0
        elif (event, _tag(element)) == ("end", "table-row"):
            height, column = int(dict(_attributes(element)).get("number-rows-repeated", 1)), 0
            for cell in element:
                about = dict(_attributes(cell))
                width = int(about.get("number-columns-repeated", 1))
                is_error = ("value-type", "error") in _attributes(cell)
                if is_error or ("formula" in about and "value-type" not in about and not len(cell)):
                    places = product(range(row, row + height), range(column, column + width))
                    flaws.cells |= dict.fromkeys(places, "error" if is_error else "formula")
                down, across = (int(about.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
                if down * across > 1:
                    flaws.merged.append(((row, column), (row + down - 1, column + across - 1)))
                column += width
            row += height
            element.clear()


def _xls(content: bytes, found: dict[str, Flaws]) -> None:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True).sheets():
        for row in range(sheet.nrows):
            errors = (column for column, kind in enumerate(sheet.row_types(row)) if kind == xlrd.XL_CELL_ERROR)
            found[sheet.name].cells |= {(row, column): "error" for column in errors}


def flaws_of(content: bytes) -> dict[str, Flaws]:
    """By sheet."""
    found: dict[str, Flaws] = defaultdict(Flaws)
    if not content.startswith(b"PK"):
        _xls(content, found)
        return found
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            _ods(archive, found)
        elif "xl/workbook.xml" in archive.namelist():
            _xlsx(archive, found)
    return found
