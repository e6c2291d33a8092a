"""A boat's profile in metres: x runs from the stern to the bow, y up from the waterline."""

from collections.abc import Sequence
from html import escape

from rules.core.curves import Point as Point
from rules.core.curves import between, bowed
from rules.core.curves import curve as curve
from rules.core.figures import CLOTH, INK, WATER
from rules.core.hulls import Hull, Keel
from rules.core.hulls import Shape as Shape

OVERLAY_COLOURS = ("#14284b", "#b3401a", "#1d6b46", "#7a3e9d")
OVERLAY_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_PAINT = {
    "light_sail": f'fill="{WATER}" fill-opacity=".1" stroke="{WATER}" stroke-width=".6"',
    "sail": f'fill="#fdf9ee" fill-opacity=".8" stroke="{INK}" stroke-width=".7"',
    "seam": 'fill="none" stroke="#c9bd9c" stroke-width=".45"',
    "stay": f'fill="none" stroke="{INK}" stroke-width=".4"',
    "spar": 'fill="none" stroke="#7a5714" stroke-width="2" stroke-linecap="round"',
    "board": f'fill="#8b93a1" stroke="{INK}" stroke-width=".5"',
    "rudder": f'fill="#b98b45" stroke="{INK}" stroke-width=".5"',
    "cabin": f'fill="#c9a45c" stroke="{INK}" stroke-width=".5"',
    "underbody": 'fill="#9c4a32"',
    "topsides": f'fill="{INK}"',
    "cove": 'fill="none" stroke="#d9b869" stroke-width=".6"',
}
_LINES = ("seam", "stay", "spar", "cove")
_OUTLINED = ("sail", "board", "rudder", "underbody", "topsides")


def hull(length: float, waterline: float, draught: float, freeboard: float, keel: float) -> list[Shape]:
    """`keel` is the share of the waterline that the keel's foot covers."""
    kind: Keel = "straight" if keel > 0.65 else "long" if keel > 0.5 else "cut_away" if keel > 0.35 else "fin"
    return Hull(length, waterline, draught, freeboard, kind, waterline * keel).shapes()


def profile_svg(sketches: Sequence[Sequence[Shape]], title: str, size: int = 380) -> str:
    """One boat painted, or several as outlines to one scale. With no title it is a mere ornament."""
    xs, ys = zip(*(point for sketch in sketches for shape in sketch for point in shape.points), strict=True)
    left, top = min(xs), max(ys)
    scale = size / max(max(xs) - left, top - min(ys))
    width, height = (max(xs) - left) * scale + 20, (top - min(ys)) * scale + 20
    x0, y0 = 10 - left * scale, 10 + top * scale

    def path(shapes: list[Shape], part: str, paint: str) -> str:
        runs = (" ".join([f"{x0 + x * scale:.1f},{y0 - y * scale:.1f}" for x, y in s.points]) for s in shapes)
        if part in _LINES:
            return f'<path d="M{"M".join(runs)}" {paint}/>' if shapes else ""
        return "".join(f'<polygon points="{run}" {paint}/>' for run in runs)

    drawn = []
    for index, sketch in enumerate(sketches):
        outline = f'fill="none" stroke="{OVERLAY_COLOURS[index]}" stroke-dasharray="{OVERLAY_DASHES[index]}"'
        for part, paint in (_PAINT if len(sketches) == 1 else dict.fromkeys(_OUTLINED, outline)).items():
            drawn.append(path([shape for shape in sketch if shape.part == part], part, paint))
    if min(ys) < 0:
        drawn.append(f'<path d="M0 {y0:.1f}H{width:.1f}" stroke="{WATER}" stroke-width=".8"/>')
    named = f'role="img" aria-label="{escape(title)}"' if title else 'aria-hidden="true"'
    return (
        f'<svg class="profile" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" {named} '
        f'stroke-linejoin="round">{"".join(drawn)}</svg>'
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


def cloths(tack: Point, head: Point, clew: Point, peak: Point | None = None) -> list[Shape]:
    """A few seams, laid square to the leech of a three-sided sail and along that of a four-sided one."""
    if peak:
        return [Shape("seam", [between(head, peak, n / 6), between(tack, clew, n / 6)]) for n in range(1, 6)]
    return [Shape("seam", [between(tack, head, n / 7 - 0.07), between(clew, head, n / 7)]) for n in range(1, 7)]


def bermudan_sail(tack: Point, luff: float, foot: float) -> list[Shape]:
    head, clew = (tack[0], tack[1] + luff), (tack[0] - foot * 0.999, tack[1] + foot * 0.04)
    return [
        Shape("sail", [tack, *bowed(clew, head, 0.018)[::-1]]),
        Shape("spar", [tack, clew]),
        *cloths(tack, head, clew),
    ]


def mast_and_sail(x: float, deck: float, boom: float, luff: float, foot: float) -> list[Shape]:
    """A three-sided sail, `boom` above the waterline."""
    return [*bermudan_sail((x, boom), luff, foot), Shape("spar", [(x, deck * 0.8), (x, boom + luff * 1.02)])]


def fore_triangle(x: float, deck: float, height: float, base: float) -> list[Shape]:
    head, tack, clew = (x, deck + height), (x + base, deck * 1.35), (x - base * 0.1, deck * 1.3 + height * 0.04)
    return [Shape("sail", [tack, head, clew]), Shape("spar", [(x, deck), head]), *cloths(tack, head, clew)]
