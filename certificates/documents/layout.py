"""A certificate's lines, dealt into two columns.

CSS columns could do this, but WeasyPrint lays the page out many times over to balance them, and takes seconds.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from django.utils.translation import gettext as _

from rules.display import Row, with_symbol

LETTERS_ON_A_LINE = 58
MOST_HEIGHT_IN_LARGE_TYPE = 78


class Line(NamedTuple):
    label: str
    value: str = ""
    note: str = ""
    below: str = ""
    is_heading: bool = False

    @property
    def height(self) -> float:
        if self.is_heading:
            return 1.7
        return (
            1
            + (len(self.label) + len(self.value) + len(self.note)) // LETTERS_ON_A_LINE
            + 0.8 * -(-len(self.below) // 70)
        )


def _figures(view: Row) -> Iterator[Line]:
    for section in view["declared"]:
        if rows := [row for row in section["rows"] if row["key"] not in ("name", "sail_number")]:
            yield Line(section["title"], is_heading=True)
            yield from (Line(row["label"], row["value"]) for row in rows)
    if view["sails"]:
        yield Line(_("Sails"), is_heading=True)
    for sail in view["sails"]:
        below = [f"{v['short']}\u00a0{v['value']}" for v in sail["values"]] + ([] if sail["counts"] else [sail["use"]])
        yield Line(sail["title"], sail["area"], below=" · ".join(below))
    yield Line(_("The calculation"), is_heading=True)
    for step in view["steps"]:
        if not step["is_sail"]:
            yield Line(with_symbol(step["label"], step["symbol"]), step["value"], step["clause"])


def _limit(limit: Row) -> Line:
    verdict = "" if limit["value"] and limit["state"] == "passed" else limit["verdict"]
    return Line(
        limit["label"], f"{limit['value']} {limit['unit']} {verdict}".strip(), f"{limit['bound']} ({limit['clause']})"
    )


def _halves(lines: list[Line]) -> list[list[Line]]:
    heights = list(accumulate(line.height for line in lines))
    cut = next(position for position, height in enumerate(heights) if height >= heights[-1] / 2) + 1
    # A heading near the middle starts the second column, so that its section stays whole.
    near = (position for position in range(max(1, cut - 3), min(len(lines), cut + 4)) if lines[position].is_heading)
    cut = min(near, key=lambda position: abs(position - cut), default=cut)
    return [lines[:cut], lines[cut:]]


def columns(view: Row) -> Row:
    figures = list(_figures(view))
    return {
        "columns": _halves(figures),
        "is_dense": sum(line.height for line in figures) > MOST_HEIGHT_IN_LARGE_TYPE,
        "limit_columns": _halves(list(map(_limit, view["limits"]))) if view["limits"] else None,
    }
