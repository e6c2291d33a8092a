"""Writing tables. Text that a spreadsheet would run as a formula stays text, and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from rules.core.numbers import plain

_RUNS_AS_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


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
