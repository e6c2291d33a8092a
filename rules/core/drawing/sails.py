"""Sails, each with its seams, its shade and the spars that it is bent to."""

from math import dist

from rules.core.curves import Bezier, Point, arc, between, moved, rounded
from rules.core.drawing.shapes import Shape, traced


def cloths(tack: Point, head: Point, clew: Point, peak: Point | None = None) -> list[Shape]:
    """A few seams, laid square to the leech of a three-sided sail and along that of a four-sided one."""
    if peak:
        return [Shape("seam", [between(head, peak, n / 9), between(tack, clew, n / 9)]) for n in range(1, 9)]
    return _cross_cut(tack, head, arc(clew, head, 0))


def _cross_cut(tack: Point, head: Point, leech: Bezier) -> list[Shape]:
    """The lowest seam runs from the tack, and the others lie parallel to it."""
    shares = [n / 9 for n in range(9)]
    return [Shape("seam", [between(tack, head, share), leech.at(0.1 + 0.9 * share)]) for share in shares]


def _shade(tack: Point, head: Point, clew: Point) -> Shape:
    """The belly behind the luff. It gives a pale sail some body on pale paper."""
    foot = between(tack, clew, 0.2)
    belly = between(between(tack, head, 0.4), between(clew, head, 0.4), 0.5)
    return traced("shade", between(tack, clew, 0.01), rounded(foot, belly, head))


def bermudan_sail(tack: Point, luff: float, foot: float, name: str = "") -> list[Shape]:
    head, clew = moved(tack, 0, luff), moved(tack, -foot * 0.999, foot * 0.04)
    leech = arc(clew, head, 0.024)
    return [
        traced("sail", tack, leech, name=name),
        _shade(tack, head, clew),
        *_cross_cut(tack, head, leech),
        boom(tack, clew),
    ]


def boom(tack: Point, clew: Point) -> Shape:
    return Shape("spar", [tack, between(tack, clew, 1.03)], name="boom")


def gaff(throat: Point, peak: Point) -> Shape:
    return Shape("spar", [throat, between(throat, peak, 1.04)], name="gaff")


def gaff_sail(tack: Point, throat: Point, peak: Point, clew: Point, name: str = "") -> list[Shape]:
    belly = rounded(between(tack, clew, 0.16), between(throat, clew, 0.36), between(throat, peak, 0.3))
    return [
        traced("sail", throat, tack, arc(clew, peak, 0.012), name=name),
        traced("shade", throat, tack, belly),
        *cloths(tack, throat, clew, peak),
        boom(tack, clew),
        gaff(throat, peak),
    ]


def three_sided_sail(tack: Point, head: Point, clew: Point, name: str = "") -> list[Shape]:
    """Mitre-cut, as a jib is: its cloths meet on a seam from the clew."""
    mitre = between(tack, head, 0.36)
    seams = [Shape("seam", [clew, mitre])]
    for share in (0.25, 0.5, 0.75):
        corners = [between(clew, head, share), between(clew, mitre, share), between(clew, tack, share)]
        seams.append(Shape("seam", corners))
    return [traced("sail", head, arc(tack, clew, 0.025), name=name), _shade(tack, head, clew), *seams]


def spinnaker(head: Point, near: Point, far: Point, belly: float, near_belly: float = 0) -> list[Shape]:
    """Its after clew is `near`. Each belly is how far that edge stands out from the straight line to the head."""
    # A foot that floats between two clews arches up. One that is tacked down hangs in a round.
    foot = arc(near, far, 0.1 if far[1] > near[1] else -0.07)
    after, forward = _full_edge(head, near, -near_belly), _full_edge(head, far, belly)

    def gore(share: float) -> Bezier:
        shoulder, hip = between(after.first, forward.first, share), between(after.second, forward.second, share)
        return Bezier(head, shoulder, hip, foot.at(share))

    def cloth(start: float, end: float) -> tuple[Bezier, ...]:
        return gore(start), foot.part(start, end), gore(end).backwards()

    panels = [traced("panel", *cloth(start, end)) for start, end in ((0.17, 0.39), (0.61, 0.83))]
    return [traced("light_sail", *cloth(0, 1), name="spinnaker"), *panels, traced("edge", foot)]


def _full_edge(head: Point, clew: Point, belly: float) -> Bezier:
    """Fullest above its middle, which gives the sail its shoulders."""
    share = belly / dist(head, clew)
    forward, up = (head[1] - clew[1]) * share, (clew[0] - head[0]) * share
    shoulder = moved(between(head, clew, 0.2), forward * 1.45, up * 1.45)
    hip = moved(between(head, clew, 0.74), forward * 1.25, up * 1.25)
    # No cloth flies higher than its halyard.
    return Bezier(head, (shoulder[0], min(shoulder[1], head[1])), hip, clew)


def fisherman(tack: Point, throat: Point, peak: Point, clew: Point) -> list[Shape]:
    """Striped like her other light sails, so that it stands out from the foresail that it overlaps."""

    def cloth(start: float, end: float) -> list[Point]:
        aloft = [between(throat, peak, share) for share in (start, end)]
        return [*aloft, between(tack, clew, end), between(tack, clew, start)]

    panels = [Shape("panel", cloth(start, end)) for start, end in ((0.2, 0.4), (0.6, 0.8))]
    return [Shape("light_sail", [tack, throat, peak, clew], name="fisherman"), *panels]
