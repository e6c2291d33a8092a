"""Masts, bowsprits and bumkins, with their standing rigging."""

from rules.core.curves import Point, between, moved
from rules.core.drawing.shapes import Shape
from rules.core.hulls import Hull

_STEEVE = 0.08
"""How much a bowsprit rises for its length."""


def pole(x: float, heel: float, top: float) -> Shape:
    """A mast alone, tapering aloft."""
    radius, hounds = (top - heel) * 0.0062, heel + (top - heel) * 0.62
    side = [(radius, heel), (radius * 0.9, hounds), (radius * 0.45, top)]
    return Shape("mast", [*((x + out, y) for out, y in side), *((x - out, y) for out, y in reversed(side))])


def stayed_mast(hull: Hull, x: float, top: float, hounds: float) -> list[Shape]:
    spread = (hounds - hull.sheer(x)) * 0.05
    after, forward = max(x - spread * 1.3, 0), min(x + spread * 0.7, hull.length)
    shrouds = Shape("fine_line", [(after, hull.sheer(after)), (x, hounds), (forward, hull.sheer(forward))])
    return [pole(x, hull.sheer(x) * 0.9, top), shrouds]


def stay_foot(hull: Hull, x: float) -> Point:
    """On her deck or, beyond the stem, on her bowsprit."""
    return x, hull.sheer(x) + max(0, x - hull.length) * _STEEVE


def bowsprit(hull: Hull, x: float) -> list[Shape]:
    """Out to this point, with its bobstay, if the point is beyond her stem."""
    if x <= hull.length:
        return []
    clear = hull.freeboard * 0.05
    tip, stemhead = moved(stay_foot(hull, x), 0, clear), moved(stay_foot(hull, hull.length), 0, clear)
    heel = moved(stay_foot(hull, hull.length * 0.92), 0, clear)
    spar = Shape("spar", [heel, stemhead, between(stemhead, tip, 1.04)], name="bowsprit")
    return [spar, Shape("stay", [tip, hull.stem_line().at(0.15)])]


def bumkin(hull: Hull, x: float) -> list[Shape]:
    """Out to this point, with its stay, if the point is abaft her stern."""
    if x >= 0:
        return []
    tip = (x, hull.sheer(0) - x * _STEEVE)
    spar = Shape("spar", [(hull.length * 0.04, hull.sheer(0)), tip], name="bumkin")
    return [spar, Shape("stay", [tip, hull.stern_line().up_to(hull.freeboard * 0.5).end])]


def backstay(hull: Hull, masthead: Point, boom_end: Point) -> list[Shape]:
    """Only where her boom can swing inside it, with a short bumkin if need be."""
    to_the_deck = (masthead[1] - hull.sheer(0)) / (masthead[1] - boom_end[1])
    x = between(masthead, boom_end, to_the_deck)[0] - hull.length * 0.04
    if x < -hull.length * 0.06:
        return []
    if x > -hull.length * 0.02:
        return [Shape("stay", [masthead, (0, hull.sheer(0))])]
    return [Shape("stay", [masthead, (x, hull.sheer(0) - x * _STEEVE)]), *bumkin(hull, x)]


def mizzen_sheet(hull: Hull, boom_end: Point) -> list[Shape]:
    """A boom that reaches well beyond her stern is sheeted to a bumkin."""
    if boom_end[0] > -hull.length * 0.06:
        return []
    x = boom_end[0] * 0.7
    return [*bumkin(hull, x), Shape("stay", [boom_end, (x, hull.sheer(0) - x * _STEEVE)])]
