"""A hull below the water: the keel, rudder and centreboard of her type."""

from math import dist
from typing import TYPE_CHECKING

from rules.core.curves import Bezier, Point, arc, between, moved, rounded
from rules.core.drawing.shapes import Piece, Shape, traced

if TYPE_CHECKING:
    from rules.core.hulls import Hull

# Where the foot of a long keel begins and ends, in shares of the waterline, and its depth forward, in draughts.
_FEET = {
    "straight": (0.74, 0.085, 0.74),
    "stub": (0.6, 0.1, 0.92),
    "long": (0.5, 0.14, 0.96),
    "cut_away": (0.44, 0.22, 0.985),
}


def below_water(hull: "Hull") -> list[Shape]:
    body = _long_keeler(hull) if hull.keel in _FEET else _fin_keeler(hull)
    return [*_centreboard(hull), *body]


def _carried_on(end: Bezier, depth: float, most: float) -> Point:
    """A control point that carries her stem or stern on below the water, so that the two make one fair curve."""
    reach = min(depth / end.first[1], most / dist(end.start, end.first))
    return between(end.start, end.first, -reach)


def _long_keeler(hull: "Hull") -> list[Shape]:
    forward, after, forward_depth = _FEET[hull.keel]
    toe, heel, waterline_end = hull.at(forward, forward_depth), hull.at(after, 1), hull.at(0, 0)
    if hull.has_outboard_rudder:
        # Transom and sternpost are one straight line.
        rake = hull.aft / hull.sheer(0)
        heel = moved(waterline_end, min(hull.draught * rake, hull.waterline * 0.25), -hull.draught)
        rudder = _outboard_rudder(hull, heel)
    else:
        rudder = [_rudder_on_the_keel(hull, heel)]
    body = traced("underbody", *_forefoot(hull, toe, heel), heel, waterline_end)
    return [*rudder, body, *_pintles(hull, heel)]


def _pintles(hull: "Hull", heel: Point) -> list[Shape]:
    """Straps that lie square across the sternpost."""
    head = hull.at(0, 0)
    share = _blade_width(hull) * 0.3 / dist(head, heel)
    forward, up = (head[1] - heel[1]) * share, (heel[0] - head[0]) * share
    hinges = [between(head, heel, down) for down in (0.3, 0.75)]
    return [Shape("pintle", [moved(hinge, -forward, -up), moved(hinge, forward, up)]) for hinge in hinges]


def _blade_width(hull: "Hull") -> float:
    return min(hull.waterline * 0.105, hull.draught * 0.64)


def _forefoot(hull: "Hull", toe: Point, heel: Point) -> list[Bezier]:
    stem = hull.stem_line()

    def ahead_of_the_toe(share: float) -> Point:
        return between(toe, heel, -hull.waterline * share / dist(toe, heel))

    if hull.keel != "cut_away":
        entry = _carried_on(stem, -toe[1] * 0.72, hull.waterline * 0.24)
        return [Bezier(stem.start, entry, ahead_of_the_toe(0.15), toe)]
    entry = _carried_on(stem, hull.draught * 0.2, hull.waterline * 0.13)
    shoulder, knee = hull.at(0.74, 0.3), ahead_of_the_toe(0.1)
    hollow = between(shoulder, knee, 0.5)
    return [
        Bezier(stem.start, entry, between(shoulder, hollow, 0.1), hollow),
        Bezier(hollow, between(hollow, knee, 0.8), between(toe, knee, 0.8), toe),
    ]


def _rudder_on_the_keel(hull: "Hull", heel: Point) -> Shape:
    """The whole length of the sternpost. It comes down from under the counter, and is widest below its middle."""
    width, head = _blade_width(hull), hull.at(0, 0)
    stern = hull.stern_line()
    under_the_counter = stern.until(min(0.3, width * 0.4 / dist(stern.start, stern.end)))
    top = under_the_counter.end
    corner = moved(between(heel, head, 0.08), -width * 1.15, 0)
    widest = moved(between(heel, head, 0.3), -width * 1.08, 0)
    foot = rounded(between(corner, heel, 0.28), corner, widest)
    shoulder = between(corner, widest, 2.8)
    trailing_edge = Bezier(widest, shoulder, moved(top, -width * 0.15, -hull.draught * 0.16), top)
    return traced("rudder", under_the_counter.backwards(), heel, foot, trailing_edge)


def _outboard_rudder(hull: "Hull", heel: Point) -> list[Shape]:
    """Its blade, and the stock and tiller above the water."""
    width, waterline_end = hull.waterline * 0.09, hull.at(0, 0)
    waist = moved(waterline_end, -width * 0.7, 0)
    corner = moved(between(heel, waterline_end, 0.06), -width * 1.2, 0)
    blade = traced(
        "rudder",
        waterline_end,
        heel,
        rounded(between(corner, heel, 0.3), corner, between(corner, waist, 0.25)),
        arc(between(corner, waist, 0.25), waist, 0.03),
    )
    head = between(waterline_end, (0, hull.sheer(0)), 1.24)
    stock = traced("woodwork", waterline_end, arc(waist, moved(head, -width * 0.28, -width * 0.06), -0.05), head)
    socket = between(head, waterline_end, 0.06)
    tiller = arc(socket, moved(socket, hull.length * 0.13, hull.freeboard * 0.16), 0.04)
    return [blade, stock, traced("rail", tiller)]


def _fin_keeler(hull: "Hull") -> list[Shape]:
    depth = hull.draught if hull.keel == "none" else min(hull.draught * 0.42, hull.waterline * 0.075)
    deepest, reach = (hull.at(0.52, 0)[0], -depth), hull.waterline * 0.2
    stem, stern = hull.stem_line(), hull.stern_line()
    entry = _carried_on(stem, depth * 0.75, reach * 0.7)
    run = moved(stern.start, reach * 0.7, -depth * 0.45)
    body = traced(
        "underbody",
        Bezier(stem.start, entry, moved(deepest, reach, 0), deepest),
        Bezier(deepest, moved(deepest, -reach, 0), run, stern.start),
    )
    fins = []
    if hull.keel == "twin":
        fins.append(traced("underbody", *_fin(hull, depth, hull.waterline * 0.14, hull.draught * 0.92)))
    if hull.keel != "none":
        fins.append(traced("underbody", *_fin(hull, depth, 0, hull.draught)))
    return [*_separate_rudder(hull), *fins, body]


def _fin(hull: "Hull", body_depth: float, ahead: float, draught: float) -> list[Piece]:
    """It is `chord` long at a third of her draught above its foot, where the rules measure it."""
    chord = min(hull.chord or hull.draught, hull.waterline * 0.55)
    sweep = min(draught * 0.5, chord * 0.6, hull.waterline * 0.17)
    after = hull.at(0.58, 0)[0] - chord * 0.88 + ahead
    heel, after_root = (after - sweep * 0.04, -draught), (after + sweep * 0.08, -body_depth)
    toe = (after + chord - sweep / 3, -draught)
    root = between(toe, (toe[0] + sweep, 0), 1 - body_depth * 0.85 / draught)
    fillet = min(chord * 0.3, hull.waterline * 0.08)
    return [
        rounded(moved(root, fillet, body_depth * 0.25), root, between(root, toe, 0.35)),
        rounded(between(toe, root, 0.25), toe, between(toe, heel, 0.2)),
        heel,
        rounded(between(after_root, heel, 0.3), after_root, moved(after_root, -fillet, body_depth * 0.45)),
    ]


def _separate_rudder(hull: "Hull") -> list[Shape]:
    depth = max(hull.draught * 0.74, min(hull.board * 0.55, hull.waterline * 0.13))
    if hull.has_outboard_rudder and hull.keel == "none":
        return _outboard_rudder(hull, (hull.aft + depth * 0.15, -depth))
    width, stock = hull.waterline * 0.06, hull.at(0.06, 0)
    toe = moved(stock, -width * 0.2, -depth)
    heel, top = moved(toe, -width * 0.7, depth * 0.03), moved(stock, -width, 0)
    if hull.keel == "none" or hull.chord < hull.draught * 0.8:
        return [traced("rudder", stock, rounded(between(toe, stock, 0.15), toe, between(toe, heel, 0.6)), heel, top)]
    blade = traced("rudder", stock, toe, rounded(between(heel, toe, 0.5), heel, between(heel, top, 0.15)), top)
    skeg_root, skeg_foot = moved(stock, width * 2.2, 0), moved(toe, width * 0.3, 0)
    leading_edge = rounded(skeg_root, moved(stock, width * 0.7, -depth * 0.25), skeg_foot)
    return [blade, traced("underbody", stock, leading_edge, toe)]


def _centreboard(hull: "Hull") -> list[Shape]:
    """A plate that pivots at its forward end."""
    if hull.board <= hull.draught:
        return []
    tip, back = (hull.at(0.38, 0)[0], -hull.board), hull.at(0.33, 0.4)
    return [traced("board", hull.at(0.64, 0.4), arc(tip, back, 0.09))]
