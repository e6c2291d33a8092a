"""What stands on her deck: a coachroof and its ports, or an open boat's coaming."""

from typing import TYPE_CHECKING

from rules.core.curves import Bezier, Point, between, moved, rounded
from rules.core.drawing.shapes import Shape, traced

if TYPE_CHECKING:
    from rules.core.hulls import Hull

SHORTEST_WITH_A_CABIN = 5.8


def on_deck(hull: "Hull") -> list[Shape]:
    height = min(hull.freeboard * 0.38, 0.2 + hull.length * 0.01)
    if hull.is_open or hull.length < SHORTEST_WITH_A_CABIN:
        return [_coaming(hull, 0.08, 0.56, height * 0.6)]
    return [_coaming(hull, 0.05, 0.3, height * 0.6), *_coachroof(hull, 0.28, 0.68, height)]


def _above_deck(hull: "Hull", along: float, height: float) -> Point:
    x = hull.at(along, 0)[0]
    return x, hull.sheer(x) + height


def _coaming(hull: "Hull", after: float, forward: float, height: float) -> Shape:
    """It sweeps down to the deck aft."""
    start, top = _above_deck(hull, after, 0), _above_deck(hull, forward, height)
    sweep = Bezier(start, moved(start, height * 0.3, height * 0.9), _above_deck(hull, after + 0.04, height * 0.6), top)
    foot = _above_deck(hull, forward + 0.025, 0)
    return traced("cabin", sweep, foot, _above_deck(hull, (after + forward) / 2, -height))


def _coachroof(hull: "Hull", after: float, forward: float, height: float) -> list[Shape]:
    """It lies flatter than the sheer, and so grows lower towards the bow."""
    back, front = _above_deck(hull, after, height), _above_deck(hull, forward, height * 0.68)
    back_foot, front_foot = moved(back, -height * 0.15, -height * 1.3), moved(front, height * 0.5, -height)
    sides = traced("cabin", back_foot, back, front, front_foot, moved(between(back, front, 0.5), 0, -height * 1.5))
    crown_aft = moved(back, height * 0.1, height * 0.24)
    crown_forward = moved(between(front, back, 0.14), 0, height * 0.22)
    nose = rounded(crown_forward, moved(front, -height * 0.2, height * 0.2), front)
    ports = []
    count = 2 if hull.length < 8 else 3 if hull.length < 12 else 4
    for index in range(count):
        share = (index + 0.8) / (count + 0.6)
        x, eaves = between(back, front, share)
        ports.append(_port((x, (eaves + hull.sheer(x)) / 2 + height * 0.04), height * 0.36, height * 0.19))
    return [traced("roof", back, crown_aft, nose), sides, *ports]


def _port(centre: Point, half_length: float, half_height: float) -> Shape:
    after, forward, bulge = moved(centre, -half_length, 0), moved(centre, half_length, 0), half_height * 4 / 3
    upper = Bezier(after, moved(after, 0, bulge), moved(forward, 0, bulge), forward)
    return traced("port", upper, Bezier(forward, moved(forward, 0, -bulge), moved(after, 0, -bulge), after))
