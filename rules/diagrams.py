"""Fits a diagram into its frame, for templates/rules/_diagram.html. Its spots are those of static/css/measuring.css."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import dist
from typing import Any

from django.utils.safestring import mark_safe

from rules.core.curves import Point, between
from rules.core.diagrams import Diagram, Span, Spot, View
from rules.core.looks import Looks
from rules.core.sketch import painted

WIDTH = 360
Row = dict[str, Any]


@dataclass(frozen=True)
class _Frame:
    height: int
    corner: Point
    size: Point
    """Of the part that the drawing may fill."""
    spots: Mapping[Spot, Point]
    """The middle of each input."""


_FRAMES: dict[View, _Frame] = {
    "sail": _Frame(
        370,
        (66, 6),
        (190, 280),
        {"top-right": (306, 62), "left": (54, 92), "middle": (162, 205), "right": (306, 215), "bottom": (162, 334)},
    ),
    "profile": _Frame(
        310, (8, 72), (344, 122), {"top": (180, 42), "left": (56, 274), "middle": (180, 274), "right": (304, 274)}
    ),
    "deck": _Frame(110, (8, 8), (226, 94), {"right": (304, 70)}),
}


def _placing(diagram: Diagram) -> Callable[[Point], Point]:
    frame = _FRAMES[diagram.view]
    points = [point for shape in diagram.shapes for point in shape.points]
    points += [point for span in diagram.spans.values() for point in span.points]
    xs, ys = zip(*points, strict=True)
    scale = min(frame.size[0] / (max(xs) - min(xs)), frame.size[1] / (max(ys) - min(ys)))
    left = frame.corner[0] + frame.size[0] / 2 - scale * (min(xs) + max(xs)) / 2
    top = frame.corner[1] + frame.size[1] / 2 + scale * (min(ys) + max(ys)) / 2
    return lambda point: (left + point[0] * scale, top - point[1] * scale)


def _path(*points: Point) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _tape(span: Span, place: Callable[[Point], Point], spot: Point) -> Row:
    points = [place(point) for point in span.points]
    along = points[2:-2] or [between(points[0], points[-1], share) for share in (0.3, 0.4, 0.5, 0.6, 0.7)]
    nearest, middle = min(along, key=lambda point: dist(point, spot)), along[len(along) // 2]
    return {
        "spot": span.spot,
        "line": _path(*points),
        "ends": _path(points[0], points[0]) + _path(points[-1], points[-1]),
        "leader": _path(nearest, spot),
        "middle": [f"{figure:.0f}" for figure in middle],
    }


def laid_out(diagram: Diagram, items: Mapping[str, Row], looks: Looks) -> Row:
    """`items` are a form's, by key. Those that the diagram has a tape for go on it."""
    frame, place = _FRAMES[diagram.view], _placing(diagram)
    return {
        "view": diagram.view,
        "box": f"0 0 {WIDTH} {frame.height}",
        "is_hers": diagram.is_hers,
        "painting": mark_safe(painted(diagram.shapes, place, looks)),
        "edges": [
            item | _tape(span, place, frame.spots[span.spot])
            for key, item in items.items()
            if (span := diagram.spans.get(key))
        ],
    }
