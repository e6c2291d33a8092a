"""What a drawing is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from rules.core.curves import Bezier, Point

Part = Literal[
    "light_sail",
    "panel",
    "edge",
    "sail",
    "shade",
    "seam",
    "number",
    "stay",
    "fine_line",
    "mast",
    "spar",
    "board",
    "rudder",
    "woodwork",
    "roof",
    "cabin",
    "port",
    "underbody",
    "topsides",
    "boot_top",
    "cove",
    "trailboard",
    "pintle",
    "rail",
    "left_out",
]
Piece = Point | Bezier
Place = Callable[[Point], Point]


@dataclass(frozen=True)
class Shape:
    part: Part
    points: "list[Point] | tuple[Point, ...]"
    pieces: tuple[Piece, ...] = ()
    """The corners and curves that `points` were taken from, if any are curves."""
    name: str = ""
    """Which sail or spar it is, or what a number reads."""
    colour: str = ""
    """Of topsides or a sail, where her owner chooses none."""


LEFT_OUT = Shape("left_out", [])


def traced(part: Part, *pieces: Piece, name: str = "", colour: str = "") -> Shape:
    """A shape through these corners and curves, each joined to the next by a straight line."""
    points: list[Point] = []
    for piece in pieces:
        points += piece.points() if isinstance(piece, Bezier) else [piece]
    return Shape(part, points, pieces, name, colour)


def path_data(shape: Shape, place: Place) -> str:
    """As an SVG path, left open. Each step is relative, which is shorter, and in whole tenths, so none drifts."""

    def tenths(point: Point) -> tuple[int, int]:
        x, y = place(point)
        return round(x * 10), round(y * 10)

    def step(command: str, origin: tuple[int, int], *points: Point) -> str:
        numbers = [f"{(x - origin[0]) / 10:g} {(y - origin[1]) / 10:g}" for x, y in map(tenths, points)]
        return command + " ".join(numbers).replace(" -", "-")

    pen = tenths(shape.points[0])
    steps = [step("M", (0, 0), shape.points[0])]
    for piece in shape.pieces or shape.points:
        start = piece.start if isinstance(piece, Bezier) else piece
        if tenths(start) != pen:
            steps.append(step("l", pen, start))
            pen = tenths(start)
        if isinstance(piece, Bezier):
            steps.append(step("c", pen, piece.first, piece.second, piece.end))
            pen = tenths(piece.end)
    return "".join(steps)
