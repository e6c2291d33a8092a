"""Curves, as runs of points and as Bézier curves."""

from dataclasses import dataclass
from functools import cache
from math import acos, atan2, cos, dist, sin

Point = tuple[float, float]


@cache
def _weights(steps: int) -> list[tuple[float, float, float, float]]:
    along = [step / steps for step in range(steps + 1)]
    return [((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3) for t in along]


def spline(start: Point, first: Point, second: Point, end: Point, steps: int = 10) -> list[Point]:
    """A cubic Bézier curve."""
    return [
        (
            a * start[0] + b * first[0] + c * second[0] + d * end[0],
            a * start[1] + b * first[1] + c * second[1] + d * end[1],
        )
        for a, b, c, d in _weights(steps)
    ]


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def curve(start: Point, control: Point, end: Point) -> list[Point]:
    return spline(start, between(start, control, 2 / 3), between(end, control, 2 / 3), end, 8)


def bowed(start: Point, end: Point, bow: float) -> list[Point]:
    """From start to end, rounded to the left by that share of its length."""
    x, y = between(start, end, 0.5)
    return curve(start, (x - (end[1] - start[1]) * bow * 2, y + (end[0] - start[0]) * bow * 2), end)


def third_corner(a: Point, b: Point, from_a: float, from_b: float) -> Point:
    """The corner on the left when going from a to b."""
    base = dist(a, b)
    turn = acos(max(-1, min(1, (from_a**2 + base**2 - from_b**2) / (2 * from_a * base))))
    angle = atan2(b[1] - a[1], b[0] - a[0]) + turn
    return a[0] + from_a * cos(angle), a[1] + from_a * sin(angle)


def four_sided(tack: Point, luff: float, foot: float, diagonal: float, leech: float, head: float) -> list[Point]:
    """Tack, throat, peak and clew, with the luff upright."""
    throat = (tack[0], tack[1] + luff)
    clew = third_corner(tack, throat, foot, diagonal)
    return [tack, throat, third_corner(clew, throat, leech, head), clew]


def moved(point: Point, right: float, up: float) -> Point:
    return point[0] + right, point[1] + up


@dataclass(frozen=True)
class Bezier:
    """A cubic curve that keeps its control points, and so prints without facets at any size."""

    start: Point
    first: Point
    second: Point
    end: Point

    def points(self) -> list[Point]:
        return spline(self.start, self.first, self.second, self.end)

    def backwards(self) -> "Bezier":
        return Bezier(self.end, self.second, self.first, self.start)

    def until(self, share: float) -> "Bezier":
        """Its first part, by de Casteljau's construction."""
        first = between(self.start, self.first, share)
        middle = between(self.first, self.second, share)
        last = between(self.second, self.end, share)
        second = between(first, middle, share)
        return Bezier(self.start, first, second, between(second, between(middle, last, share), share))

    def at(self, share: float) -> Point:
        return self.until(share).end

    def part(self, start: float, end: float) -> "Bezier":
        return self.until(end).backwards().until(1 - start / end).backwards()

    def up_to(self, height: float) -> "Bezier":
        """The part of a rising curve that is below this height."""
        low, high = 0.0, 1.0
        for _halving in range(10):
            middle = (low + high) / 2
            low, high = (middle, high) if self.at(middle)[1] < height else (low, middle)
        return self.until(high)


def rounded(start: Point, corner: Point, end: Point) -> Bezier:
    """A parabola that leaves towards the corner and arrives from it."""
    return Bezier(start, between(start, corner, 2 / 3), between(end, corner, 2 / 3), end)


def arc(start: Point, end: Point, bow: float) -> Bezier:
    """As `bowed`."""
    middle = between(start, end, 0.5)
    return rounded(start, moved(middle, (start[1] - end[1]) * bow * 2, (end[0] - start[0]) * bow * 2), end)
