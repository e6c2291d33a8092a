"""A boat's profile in metres: x runs from the stern to the bow, y up from the waterline."""

from collections.abc import Sequence
from html import escape

from rules.core.curves import Point as Point
from rules.core.curves import curve as curve
from rules.core.drawing.paint import outlined
from rules.core.drawing.paint import painted as painted
from rules.core.drawing.sails import bermudan_sail as bermudan_sail
from rules.core.drawing.sails import cloths as cloths
from rules.core.drawing.sails import three_sided_sail
from rules.core.drawing.spars import pole
from rules.core.figures import CLOTH, INK, WATER
from rules.core.hulls import Hull, Keel
from rules.core.hulls import Shape as Shape
from rules.core.looks import USUAL, Looks

OVERLAY_COLOURS = ("#14284b", "#b3401a", "#1d6b46", "#7a3e9d")
OVERLAY_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
THUMBNAIL = 240
_TOO_FINE_FOR_A_THUMBNAIL = ("seam", "fine_line", "port")
_OUTLINED = ("sail", "board", "rudder", "underbody", "topsides")


def hull(length: float, waterline: float, draught: float, freeboard: float, keel: float) -> list[Shape]:
    """`keel` is the share of the waterline that the keel's foot covers."""
    kind: Keel = "straight" if keel > 0.65 else "long" if keel > 0.5 else "cut_away" if keel > 0.35 else "fin"
    return Hull(length, waterline, draught, freeboard, kind, waterline * keel).shapes()


def profile_svg(sketches: Sequence[Sequence[Shape]], title: str, size: int = 380, looks: Looks = USUAL) -> str:
    """One boat painted, or several as outlines to one scale. With no title it is a mere ornament."""
    if len(sketches) > 1:
        sketches = [[shape for shape in sketch if shape.part in _OUTLINED] for sketch in sketches]
    elif size <= THUMBNAIL:
        sketches = [[shape for shape in sketches[0] if shape.part not in _TOO_FINE_FOR_A_THUMBNAIL]]
    xs, ys = zip(*(point for sketch in sketches for shape in sketch for point in shape.points), strict=True)
    left, top = min(xs), max(ys)
    scale = size / max(max(xs) - left, top - min(ys))
    width, height = (max(xs) - left) * scale + 20, (top - min(ys)) * scale + 20

    def place(point: Point) -> Point:
        return 10 + (point[0] - left) * scale, 10 + (top - point[1]) * scale

    drawn = []
    if min(ys) < 0:
        drawn.append(f'<path d="M0 {place((0, 0))[1]:.1f}H{width:.0f}" stroke="{WATER}" stroke-width=".8"/>')
    if len(sketches) == 1:
        drawn.append(painted(sketches[0], place, looks))
    else:
        for index, sketch in enumerate(sketches):
            drawn.append(outlined(sketch, place, OVERLAY_COLOURS[index], OVERLAY_DASHES[index]))
    named = f'role="img" aria-label="{escape(title)}"' if title else 'aria-hidden="true"'
    return (
        f'<svg class="profile" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" {named}>'
        f"{''.join(drawn)}</svg>"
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
    return [*bermudan_sail((x, boom), luff, foot), pole(x, deck * 0.8, boom + luff * 1.02)]


def fore_triangle(x: float, deck: float, height: float, base: float) -> list[Shape]:
    head, tack, clew = (x, deck + height), (x + base, deck * 1.35), (x - base * 0.1, deck * 1.3 + height * 0.04)
    return [*three_sided_sail(tack, head, clew), pole(x, deck, head[1])]
