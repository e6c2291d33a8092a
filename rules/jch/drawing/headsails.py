"""What she sets ahead of her forward mast."""

from dataclasses import dataclass
from math import cos, dist, prod, radians, sin, sqrt

from rules.core.curves import Point, between, moved
from rules.core.drawing.sails import spinnaker, three_sided_sail
from rules.core.drawing.shapes import Shape, traced
from rules.core.drawing.spars import bowsprit, stay_foot
from rules.core.fields import Data
from rules.core.hulls import Hull
from rules.jch.areas import set_of
from rules.jch.choices import DOWNWIND_SAILS
from rules.jch.drawing.masts import Mast

# For a staysail, a jib and a flying jib: the length of its stay, and the height of its clew, in luffs.
_STAY_LENGTHS = (1.05, 1.1, 1.7)
_CLEW_HEIGHTS = (0.035, 0.14, 0.2)
_FOOT_SEEN = 0.65
"""The share of a spinnaker's foot that shows from abeam."""
_FOOT_TILT = radians(10)


@dataclass(frozen=True)
class ForeTriangle:
    shapes: list[Shape]
    foot: Point
    top: Point
    """The two ends of her outermost stay."""


def _flown(sails: list[Data]) -> list[Data]:
    """Those set together or, if none are, the largest. The innermost comes first."""
    jibs = sorted((sail for sail in sails if sail["kind"] == "headsail"), key=lambda jib: jib["hlu"] * jib["hlp"])
    letter = next(filter(None, map(set_of, reversed(jibs))), None)
    if not letter:
        return jibs[-1:]
    together = [jib for jib in jibs if set_of(jib) == letter]
    # Of three or more, the smallest flies high and outermost.
    flying = together[:1] if len(together) > 2 else []
    return sorted(together[len(flying) :], key=lambda jib: jib["hlu"]) + flying


def _stay_feet(hull: Hull, mast: Mast, count: int) -> list[float]:
    """A Bermudan yacht with a long bow sets two headsails inboard. Others need a bowsprit."""
    stemhead = hull.length * 0.99
    if count == 1:
        return [stemhead]
    base = stemhead - mast.x
    if mast.is_bermudan and hull.stem != "clipper" and hull.keel != "straight" and base > hull.length * 0.33:
        return [mast.x + base * 0.68] + [stemhead] * (count - 1)
    inner = mast.x + min(base, hull.length * 0.33)
    outer = max(inner + hull.length * (0.14 if mast.is_bermudan else 0.2), hull.length * 1.1)
    return [inner] + [outer] * (count - 1)


def fore_triangle(hull: Hull, mast: Mast, sails: list[Data]) -> ForeTriangle:
    jibs = _flown(sails)
    foot, top = stay_foot(hull, hull.length * 0.99), (mast.x, mast.top * 0.97)
    if not jibs:
        return ForeTriangle([Shape("stay", [foot, top])], foot, top)
    shapes: list[Shape] = []
    highest = 0.0
    for index, (jib, x) in enumerate(zip(jibs, _stay_feet(hull, mast, len(jibs)), strict=True)):
        rank = min(index, 2)
        stay = jib["hlu"] * _STAY_LENGTHS[rank]
        steepest = 0.42 if len(jibs) == 1 and mast.is_bermudan else 0.72
        run = min(x - mast.x, stay * steepest)
        foot = stay_foot(hull, mast.x + run)
        height = foot[1] + sqrt(stay**2 - run**2)
        if rank == 2:
            height = max(min(height, mast.top), foot[1] + sqrt(max(0, jib["hlu"] ** 2 - run**2)))
        highest = max(height, highest + 0.3)
        top = (mast.x, highest)
        shapes = [*_on_its_stay(jib, foot, top, rank), *shapes]
    if len(jibs) == 1:
        # As on a sail plan, a genoa's leech and foot show through the mainsail.
        shapes.append(traced("fine_line", *shapes[0].pieces[1:], shapes[0].points[0]))
    return ForeTriangle(shapes + bowsprit(hull, foot[0]), foot, top)


def _on_its_stay(jib: Data, foot: Point, top: Point, rank: int) -> list[Shape]:
    luff, width = jib["hlu"], jib["hlp"]
    share = luff / dist(foot, top)
    slack = (1 - share) * (0.8 if rank == 2 else 0.35)
    tack, head = between(foot, top, slack), between(foot, top, slack + share)
    aft, up = (tack[0] - head[0]) / luff, (head[1] - tack[1]) / luff
    # The clew is HLP from the luff. It slides along it until it stands at the usual height above the tack.
    level = aft * width / up
    along = min(level + luff * _CLEW_HEIGHTS[rank] / up, max(luff * 0.55, level))
    clew = moved(between(tack, head, along / luff), -up * width, -aft * width)
    return [*three_sided_sail(tack, head, clew, "headsail"), Shape("stay", [foot, top])]


def downwind_sail(hull: Hull, mast: Mast, stays: ForeTriangle, sails: list[Data]) -> tuple[list[Shape], float]:
    """Her largest spinnaker, and the height of its halyard. It flies across her, and so is seen foreshortened."""
    spinnakers = [sail for sail in sails if sail["kind"] in DOWNWIND_SAILS]
    if not spinnakers:
        return [], 0
    sail = max(spinnakers, key=lambda sail: prod(_luff_foot_and_width(sail)[::2]))
    luff, foot, width = _luff_foot_and_width(sail)
    halyard = stays.top[1] if mast.is_bermudan else max(stays.top[1], mast.top)
    head = (mast.x, min(max(halyard, stays.foot[1] + luff * 0.8), stays.foot[1] + luff * 1.08))
    if sail["kind"] == "symmetric_spinnaker":
        return _on_a_pole(head, stays, foot * _FOOT_SEEN, width), head[1]
    return _tacked_down(hull, head, stays, foot * _FOOT_SEEN, width), head[1]


def _on_a_pole(head: Point, stays: ForeTriangle, foot: float, width: float) -> list[Shape]:
    """It floats ahead of her, full on both sides, with its near clew at the end of the pole."""
    hoist = head[1] - stays.foot[1]
    near = (head[0] + (stays.foot[0] - head[0]) * 0.66, stays.foot[1] + hoist * 0.17)
    far = moved(near, foot * cos(_FOOT_TILT), foot * sin(_FOOT_TILT))
    pole = Shape("spar", [(head[0], near[1] - hoist * 0.02), near], name="pole")
    return [*spinnaker(head, near, far, width * 0.33, width * 0.09), pole, Shape("fine_line", [near, stays.foot, far])]


def _tacked_down(hull: Hull, head: Point, stays: ForeTriangle, foot: float, width: float) -> list[Shape]:
    """Its luff bellies out from her stemhead or bowsprit, and its clew is sheeted aft, over her jibs."""
    fitting = stay_foot(hull, max(stays.foot[0], hull.length * 0.99))
    tack = moved(fitting, hull.length * 0.02, (head[1] - fitting[1]) * 0.05)
    run = min(foot * cos(_FOOT_TILT), max((tack[0] - head[0]) * 0.8, foot * 0.72))
    clew = moved(tack, -run, min(sqrt(foot**2 - run**2), (head[1] - tack[1]) * 0.22))
    sheet = Shape("fine_line", [clew, stay_foot(hull, hull.at(0.35, 0)[0])])
    tack_line = Shape("stay", [fitting, tack], name="tack_line")
    return [*spinnaker(head, clew, tack, width * 0.36, -width * 0.12), tack_line, sheet]


def _luff_foot_and_width(sail: Data) -> tuple[float, float, float]:
    if sail["kind"] == "symmetric_spinnaker":
        return sail["sl"], sail["sfl"], sail["shw"]
    return sail["alu"], sail["asf"], sail["amg"]
