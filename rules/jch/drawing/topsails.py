"""A topsail, set in the angle between mast and gaff."""

from dataclasses import dataclass
from itertools import permutations
from math import acos, atan2, cos, dist, log, sin, tan

from rules.core.curves import Point, between, moved, rounded
from rules.core.drawing.shapes import Shape, traced
from rules.core.fields import Data

_MOST_FORESHORTENED = 0.5


@dataclass(frozen=True)
class _Cut:
    luff: float
    foot: float
    leech: float

    @property
    def tack_angle(self) -> float:
        cosine = (self.luff**2 + self.foot**2 - self.leech**2) / (2 * self.luff * self.foot)
        return acos(max(-1, min(1, cosine)))


def _best_cut(sail: Data, opening: float, gaff: float) -> _Cut:
    """Owners name its edges every way round, so it is set the way that best fits the angle and the gaff."""

    def misfit(cut: _Cut) -> float:
        renamed = 0 if cut.luff == sail["fu"] else 0.08
        return abs(cut.tack_angle - opening) + 0.6 * abs(log(cut.foot / gaff)) + renamed

    return min((_Cut(*edges) for edges in permutations([sail["fu"], sail["ff"], sail["fe"]])), key=misfit)


def _width_seen(cut: _Cut, opening: float) -> float:
    """A sail wider than the angle sags off to leeward, and shows only this share of its width."""
    if cut.tack_angle <= opening:
        return 1
    return tan(opening) / tan(cut.tack_angle) if opening > 0 else 0


def _clew(cut: _Cut, throat: Point, opening: float) -> Point:
    """On the line of the gaff. A sail far too wide for that is drawn flat, as given, and hangs behind the mainsail."""
    if cut.tack_angle <= opening:
        return moved(throat, -cut.foot * sin(opening), cut.foot * cos(opening))
    share = _width_seen(cut, opening)
    width = cut.foot * sin(cut.tack_angle) * (share if share >= _MOST_FORESHORTENED else 1)
    return moved(throat, -width, cut.foot * cos(cut.tack_angle))


def topsail(sail: Data, throat: Point, peak: Point) -> tuple[list[Shape], float]:
    """Its shapes, and the height of mast that it needs."""
    opening, gaff = atan2(throat[0] - peak[0], peak[1] - throat[1]), dist(throat, peak)
    cut = _best_cut(sail, opening, gaff)
    # A sail narrower than the angle leans aft on its yard.
    lean = max(0, opening - cut.tack_angle)
    head = moved(throat, -cut.luff * sin(lean), cut.luff * cos(lean))
    clew = _clew(cut, throat, opening)
    is_on_the_gaff = _width_seen(cut, opening) >= _MOST_FORESHORTENED
    foot = dist(throat, clew)
    hoist = head[1] - throat[1]
    has_yard = lean > 0.03 or cut.luff > gaff * 1.2
    yard_heel = moved(throat, 0, hoist * 0.42)
    shapes = [
        Shape("sail", [throat, yard_heel, head, clew], name="topsail"),
        traced("shade", throat, yard_heel, rounded(head, between(yard_heel, clew, 0.35), between(throat, clew, 0.2))),
    ]
    for share in (0.2, 0.35, 0.5, 0.65, 0.8):
        luff = between(throat, yard_heel, share * 2) if share < 0.5 else between(yard_heel, head, share * 2 - 1)
        shapes.append(Shape("seam", [luff, between(throat, clew, share)]))
    if has_yard:
        shapes.append(Shape("spar", [yard_heel, between(yard_heel, head, 1.03)], name="yard"))
    if is_on_the_gaff and foot > gaff * 1.04:
        # It lies on top of the gaff, and overlaps it by at least as much as it stands out.
        heel = between(throat, peak, max(0.3, min(0.7, 2 - foot / gaff)))
        ends = [moved(end, 0, gaff * 0.022) for end in (heel, between(throat, clew, 1.02))]
        shapes.append(Shape("spar", ends, name="jackyard"))
    return shapes, throat[1] + hoist * (0.7 if has_yard else 1.03)
