"""Each kind of sail alone, to scale, with the tapes of C.10. She sails to the right."""

from collections.abc import Callable
from functools import partial
from math import cos, dist, radians, sin, sqrt

from rules.core.curves import Point, between, curve, four_sided, third_corner
from rules.core.diagrams import Diagram, Span, filled_in
from rules.core.fields import Data
from rules.core.hulls import Shape

Figures = dict[str, float]
Drawn = tuple[list[Shape], dict[str, Span]]
_TACK = (0.0, 0.0)
_RAKE_OF_A_STAY = radians(17)


class _NoSuchSail(Exception):
    pass


def _require_triangle(*sides: float) -> None:
    if 2 * max(sides) >= sum(sides):
        raise _NoSuchSail


def _mast(low: float, high: float) -> Shape:
    spare = (high - low) * 0.04
    return Shape("spar", [(0, low - spare), (0, high + spare)])


def _through(start: Point, middle: Point, end: Point) -> list[Point]:
    return curve(start, between(between(start, end, 0.5), middle, 2), end)


def _bermudan(figures: Figures) -> Drawn:
    head, clew = (0.0, figures["p"]), (-figures["e"], 0.0)
    shapes = [Shape("sail", [_TACK, head, clew]), _mast(0, head[1]), Shape("spar", [_TACK, between(_TACK, clew, 1.06)])]
    return shapes, {"p": Span([_TACK, head], "right"), "e": Span([_TACK, clew], "bottom")}


def _three_sided(figures: Figures, luff: str, leech: str, foot: str) -> Drawn:
    _require_triangle(*figures.values())
    head = (0.0, figures[luff])
    clew = third_corner(_TACK, head, figures[foot], figures[leech])
    spans = {luff: Span([_TACK, head], "right"), leech: Span([head, clew], "left"), foot: Span([_TACK, clew], "bottom")}
    return [Shape("sail", [_TACK, head, clew]), _mast(0, head[1])], spans


def _four_sided(figures: Figures, prefix: str) -> Drawn:
    luff, foot, diagonal, leech, head = (prefix + letter for letter in "ufdeh")
    _require_triangle(figures[luff], figures[foot], figures[diagonal])
    _require_triangle(figures[leech], figures[head], figures[diagonal])
    tack, throat, peak, clew = four_sided(_TACK, *(figures[key] for key in (luff, foot, diagonal, leech, head)))
    spans = {
        luff: Span([tack, throat], "right"),
        head: Span([throat, peak], "top-right"),
        leech: Span([peak, clew], "left"),
        foot: Span([tack, clew], "bottom"),
        diagonal: Span([throat, clew], "middle"),
    }
    return [Shape("sail", [tack, throat, peak, clew]), _mast(0, throat[1] * 1.12)], spans


def _headsail(figures: Figures) -> Drawn:
    luff, width = figures["hlu"], figures["hlp"]
    head = (-luff * sin(_RAKE_OF_A_STAY), luff * cos(_RAKE_OF_A_STAY))
    # The rule does not measure how high the clew is.
    square = between(_TACK, head, min(0.6, 0.1 + 0.35 * width / luff))
    clew = (square[0] - width * cos(_RAKE_OF_A_STAY), square[1] - width * sin(_RAKE_OF_A_STAY))
    stay = Shape("stay", [between(_TACK, head, -0.04), between(_TACK, head, 1.04)])
    spans = {"hlu": Span([_TACK, head], "top-right"), "hlp": Span([clew, square], "bottom")}
    return [Shape("sail", [_TACK, head, clew]), stay], spans


def _symmetric(figures: Figures) -> Drawn:
    half_leech, half_foot, half_width = figures["sl"] / 2, figures["sfl"] / 2, figures["shw"] / 2
    if half_leech <= max(half_width, abs(half_width - half_foot)):
        raise _NoSuchSail
    waist = sqrt(half_leech**2 - (half_width - half_foot) ** 2)
    head = (0.0, waist + sqrt(half_leech**2 - half_width**2))
    left, right = (_through((side * half_foot, 0), (side * half_width, waist), head) for side in (-1, 1))
    spans = {
        "sl": Span(right, "right"),
        "sfl": Span([left[0], right[0]], "bottom"),
        "shw": Span([(-half_width, waist), (half_width, waist)], "left"),
    }
    return [Shape("sail", [*left, *reversed(right)])], spans


def _asymmetric(figures: Figures) -> Drawn:
    """Its corners are as far apart as its edges are long, so a curved edge is drawn a little longer than it is."""
    _require_triangle(figures["alu"], figures["ale"], figures["asf"])
    head = (-figures["alu"] * sin(_RAKE_OF_A_STAY), figures["alu"] * cos(_RAKE_OF_A_STAY))
    clew = third_corner(_TACK, head, figures["asf"], figures["ale"])
    fore, aft = between(_TACK, head, 0.5), between(clew, head, 0.5)
    belly = (figures["amg"] / dist(fore, aft) - 1) / 2
    fore, aft = between(fore, aft, -belly), between(aft, fore, -belly)
    luff, leech = _through(_TACK, fore, head), _through(head, aft, clew)
    spans = {
        "alu": Span(luff, "top-right"),
        "ale": Span(leech, "left"),
        "asf": Span([_TACK, clew], "bottom"),
        "amg": Span([aft, fore], "middle"),
    }
    return [Shape("sail", [*luff, *leech])], spans


# How each kind is drawn, and its usual figures.
_KINDS: dict[str, tuple[Callable[[Figures], Drawn], Figures]] = {
    "bermudan": (_bermudan, {"p": 10, "e": 4.4}),
    "gaff": (partial(_four_sided, prefix="ma"), {"mau": 5.2, "maf": 5.6, "mad": 7.35, "mae": 8.4, "mah": 4.3}),
    "fisherman": (partial(_four_sided, prefix="fi"), {"fiu": 2.8, "fif": 4.9, "fid": 6.7, "fie": 6.6, "fih": 4.1}),
    "three_sided": (
        partial(_three_sided, luff="luff", leech="leech", foot="foot"),
        {"luff": 10, "leech": 6, "foot": 8.2},
    ),
    "topsail": (partial(_three_sided, luff="fu", leech="fe", foot="ff"), {"fu": 6, "fe": 4, "ff": 4.5}),
    "headsail": (_headsail, {"hlu": 10, "hlp": 4}),
    "gennaker": (_headsail, {"hlu": 10, "hlp": 5.6}),
    "symmetric_spinnaker": (_symmetric, {"sl": 10, "sfl": 5.7, "shw": 5.8}),
    "asymmetric_spinnaker": (_asymmetric, {"alu": 10, "ale": 9, "asf": 5.7, "amg": 5.2}),
    "mizzen_staysail": (_asymmetric, {"alu": 10, "ale": 8.2, "asf": 6, "amg": 3.7}),
}


def diagrams(sail: Data) -> list[Diagram]:
    if sail["kind"] not in _KINDS:
        return []
    draw, usual = _KINDS[sail["kind"]]
    try:
        return [Diagram("sail", *draw(filled_in(usual, sail)), is_hers=usual.keys() <= sail.keys())]
    except _NoSuchSail:
        return [Diagram("sail", *draw(usual), is_hers=False)]
