"""A certificate's front, and the lines overleaf, dealt into columns.

CSS columns could do this, but WeasyPrint lays the page out many times over to balance them, and takes seconds.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from django.utils.translation import gettext as _

from certificates.models import Certificate
from rules.display import Row, with_symbol

LETTERS_ON_A_LINE = 58
MOST_HEIGHT_IN_LARGE_TYPE = 84
MOST_HEIGHT_IN_MEDIUM_TYPE = 112
MOST_HEIGHT_IN_SMALL_TYPE = 150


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


def _declared(row: Row) -> Line:
    """A ticked box is a plain statement, with no "Yes" after it."""
    return Line(row["stated"]) if row["stated"] else Line(row["short"], row["value"])


def _sail(sail: Row) -> Line:
    below = [value["stated"] or f"{value['short']}\u00a0{value['value']}" for value in sail["values"]]
    return Line(sail["title"], sail["area"], below=" · ".join(below + ([] if sail["counts"] else [sail["use"]])))


def _figures(view: Row) -> Iterator[Line]:
    for section in view["declared"]:
        if rows := [row for row in section["rows"] if row["key"] not in ("name", "sail_number")]:
            yield Line(section["title"], is_heading=True)
            yield from map(_declared, rows)
    if view["sails"]:
        yield Line(_("Sails"), is_heading=True)
        yield from map(_sail, view["sails"])
    yield Line(_("The calculation"), is_heading=True)
    for step in view["steps"]:
        if step["is_result"] or not (step["is_sail"] or step["is_zero"]):
            yield Line(with_symbol(step["label"], step["symbol"]), step["value"], step["clause"])


def _limit(limit: Row) -> Line:
    verdict = "" if limit["value"] and limit["state"] == "passed" else limit["verdict"]
    return Line(
        limit["label"], f"{limit['value']} {limit['unit']} {verdict}".strip(), f"{limit['bound']} ({limit['clause']})"
    )


def _dealt(lines: list[Line], count: int) -> list[list[Line]]:
    if count == 1:
        return [lines]
    heights = list(accumulate(line.height for line in lines))
    cut = next(position for position, height in enumerate(heights) if height >= heights[-1] / count) + 1
    # A heading near the cut starts the next column, so that its section stays whole.
    near = (position for position in range(max(1, cut - 3), min(len(lines), cut + 4)) if lines[position].is_heading)
    cut = min(near, key=lambda position: abs(position - cut), default=cut)
    return [lines[:cut], *_dealt(lines[cut:], count - 1)]


def columns(view: Row) -> Row:
    """The type shrinks so that all of it stays on the back of the one sheet that she must carry (JCH C.1.2)."""
    lines = list(_figures(view))
    if view["limits"]:
        lines += [Line(_("Compliance"), is_heading=True), *map(_limit, view["limits"])]
    height = sum(line.height for line in lines)
    if height > MOST_HEIGHT_IN_SMALL_TYPE:
        return {"columns": _dealt(lines, 3), "density": "densest"}
    if height > MOST_HEIGHT_IN_MEDIUM_TYPE:
        return {"columns": _dealt(lines, 2), "density": "dense"}
    return {"columns": _dealt(lines, 2), "density": "" if height > MOST_HEIGHT_IN_LARGE_TYPE else "roomy"}


def front(certificate: Certificate) -> Row:
    rule, data = certificate.rule, certificate.data
    facets, name = rule.facets(data), data["name"]
    rig = next((_(choice.label) for choice in rule.rigs if choice.value == facets.rig), "")
    designer = data.get("designer", "")
    description = [data.get("sail_number"), rig, designer if len(designer) <= 40 else "", facets.build_year]
    return {
        "is_partly_drawn": any(shape.part == "left_out" for shape in rule.sketch(data)),
        "description": [str(part) for part in description if part],
        "name_size": "short-name" if len(name) <= 18 else "long-name" if len(name) <= 36 else "longest-name",
    }
