"""What she sets ahead of her forward mast."""

from dataclasses import dataclass
from math import dist, sqrt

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
    sizes = [_luff_foot_and_width(sail) for sail in sails if sail["kind"] in DOWNWIND_SAILS]
    if not sizes:
        return [], 0
    luff, foot, width = max(sizes, key=lambda size: size[0] * size[2])
    low = stays.foot[1] + luff * 0.13
    halyard = stays.top[1] if mast.is_bermudan else max(stays.top[1], mast.top)
    hoist = min(max(halyard - low, luff * 0.7), luff * 0.95)
    head = (mast.x, low + hoist)
    # The near clew just clears her outer stay, so that no headsail hides it.
    on_the_stay = between(stays.foot, stays.top, min(0.5, luff * 0.13 / (stays.top[1] - stays.foot[1])))
    near = (on_the_stay[0] + hull.length * 0.04, low)
    far = moved(near, foot * 0.34, luff * 0.04)
    sheets = Shape("fine_line", [near, stays.foot, far])
    return [*spinnaker(head, near, far, width * 0.24), sheets], head[1]


def _luff_foot_and_width(sail: Data) -> tuple[float, float, float]:
    if sail["kind"] == "symmetric_spinnaker":
        return sail["sl"], sail["sfl"], sail["shw"]
    return sail["alu"], sail["asf"], sail["amg"]
