"""Sails, each with its seams, its shade and the spars that it is bent to."""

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


def spinnaker(head: Point, near: Point, far: Point, belly: float) -> list[Shape]:
    """Flying ahead of her, with a clew at `near` and at `far`. Its gores run from the head to the foot."""
    foot, height = arc(near, far, 0.13), head[1] - near[1]

    def gore(share: float) -> Bezier:
        clew = foot.at(share)
        width = clew[0] - head[0]
        shoulder = moved(head, width * (0.2 + 0.42 * share), -height * (0.3 - 0.25 * share))
        hip = moved(clew, belly * (1.35 * share - 0.6), height * 0.42)
        return Bezier(head, shoulder, hip, clew)

    def cloth(start: float, end: float) -> tuple[Bezier, ...]:
        return gore(start), foot.part(start, end), gore(end).backwards()

    panels = [traced("panel", *cloth(start, end)) for start, end in ((0.28, 0.5), (0.7, 0.87))]
    return [traced("light_sail", *cloth(0, 1), name="spinnaker"), *panels]
