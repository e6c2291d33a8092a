"""A boat's profile as polygons in metres: x runs from the stern to the bow, y up from the waterline."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from rules.core.figures import CLOTH, INK, WATER

Point = tuple[float, float]
OVERLAY_COLOURS = ("#14284b", "#b3401a", "#1d6b46", "#7a3e9d")
OVERLAY_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_PAINT = {
    "light_sail": f'fill="none" stroke="{WATER}" stroke-dasharray="4 3"',
    "sail": f'fill="{CLOTH}" fill-opacity=".85" stroke="{INK}" stroke-width=".8"',
    "spar": f'fill="none" stroke="{INK}" stroke-width="2"',
    "underbody": 'fill="#c9a45c"',
    "topsides": f'fill="{INK}"',
}


@dataclass(frozen=True)
class Shape:
    part: Literal["light_sail", "sail", "spar", "underbody", "topsides"]
    points: Sequence[Point]


def curve(start: Point, control: Point, end: Point) -> list[Point]:
    def along(axis: int, t: float) -> float:
        return (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * control[axis] + t**2 * end[axis]

    return [(along(0, step / 8), along(1, step / 8)) for step in range(9)]


def hull(length: float, waterline: float, draught: float, freeboard: float, keel: float) -> list[Shape]:
    """`keel` is the share of the waterline that the keel's foot covers."""
    aft = (length - waterline) * 0.55
    fore = aft + waterline
    sheer = curve((0, freeboard * 0.95), (length * 0.45, freeboard * 0.7), (length, freeboard * 1.3))
    topsides = [*sheer, (fore, 0.0), (aft, 0.0), (aft * 0.1, freeboard * 0.55)]
    belly = min(draught, waterline * 0.07)
    heel = aft + waterline * max(0.06, 0.48 - keel * 0.7)
    toe = heel + waterline * keel
    root = min(fore, toe + waterline * 0.1)
    underbody = [
        *curve((fore, 0), ((fore + root) / 2, -belly * 0.8), (root, -belly)),
        (toe, -draught * 0.95),
        (heel, -draught),
        *curve((heel - waterline * 0.03, -belly), ((aft + heel) / 2, -belly * 0.7), (aft, 0)),
    ]
    return [Shape("underbody", underbody), Shape("topsides", topsides)]


def profile_svg(sketches: Sequence[Sequence[Shape]], title: str) -> str:
    """One boat painted, or several as outlines to one scale."""
    xs, ys = zip(*(point for sketch in sketches for shape in sketch for point in shape.points), strict=True)
    left, top = min(xs), max(ys)
    scale = 380 / max(max(xs) - left, top - min(ys))
    width, height = (max(xs) - left) * scale + 20, (top - min(ys)) * scale + 20
    drawn = [f'<path d="M0 {top * scale + 10:.1f}H{width:.1f}" stroke="{WATER}"/>']
    for index, sketch in enumerate(sketches):
        outline = f'fill="none" stroke="{OVERLAY_COLOURS[index]}" stroke-dasharray="{OVERLAY_DASHES[index]}"'
        for shape in sorted(sketch, key=lambda shape: list(_PAINT).index(shape.part)):
            if len(sketches) == 1 or shape.part not in ("light_sail", "spar"):
                points = " ".join(
                    f"{(x - left) * scale + 10:.1f},{(top - y) * scale + 10:.1f}" for x, y in shape.points
                )
                paint = _PAINT[shape.part] if len(sketches) == 1 else outline
                drawn.append(f'<polygon points="{points}" {paint} stroke-linejoin="round"/>')
    return (
        f'<svg class="profile" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
        f'aria-label="{escape(title)}">{"".join(drawn)}</svg>'
    )


def outline_svg(points: Sequence[Point], is_counted: bool) -> str:
    """One shape to scale, in a small box."""
    xs, ys = zip(*points, strict=True)
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    scale = 1 / (max(width / 144, height / 84) or 1)
    left, top = 80 - width * scale / 2, 50 - height * scale / 2
    drawn = " ".join(f"{left + (x - min(xs)) * scale:.1f},{top + (max(ys) - y) * scale:.1f}" for x, y in points)
    paint = f'fill="{CLOTH}"' if is_counted else 'fill="none" stroke-dasharray="4 3"'
    polygon = f'<polygon points="{drawn}" stroke="{INK}" {paint}/>'
    return f'<svg class="tape" viewBox="0 0 160 100" aria-hidden="true">{polygon}</svg>'


def mast_and_sail(x: float, deck: float, boom: float, luff: float, foot: float) -> list[Shape]:
    """A three-sided sail, `boom` above the waterline."""
    corners = [(x, boom), (x, boom + luff), (x - foot, boom)]
    return [Shape("sail", corners), Shape("spar", [(x, deck * 0.8), corners[1]]), Shape("spar", corners[::2])]


def fore_triangle(x: float, deck: float, height: float, base: float) -> list[Shape]:
    head = (x, deck + height)
    return [Shape("sail", [(x, deck * 1.4), head, (x + base, deck * 1.25)]), Shape("spar", [(x, deck), head])]
