"""A hull in profile. Its lengths and draughts are hers; its lines are those usual for her type."""

from dataclasses import dataclass
from math import hypot
from typing import Literal

from rules.core.curves import Point, between, curve, spline

Keel = Literal["straight", "long", "cut_away", "fin", "twin", "stub", "none"]
Part = Literal[
    "light_sail",
    "sail",
    "seam",
    "stay",
    "spar",
    "board",
    "rudder",
    "cabin",
    "underbody",
    "topsides",
    "cove",
    "left_out",
]


@dataclass(frozen=True)
class Shape:
    part: Part
    points: "list[Point] | tuple[Point, ...]"


@dataclass(frozen=True)
class Hull:
    length: float
    waterline: float
    draught: float
    freeboard: float
    keel: Keel
    chord: float = 0
    """The length of a fin."""
    board: float = 0
    """The draught with a centreboard down."""
    stern_share: float = 0.55
    """Of her two overhangs."""

    @property
    def aft(self) -> float:
        return max(0, self.length - self.waterline) * self.stern_share

    @property
    def has_counter(self) -> bool:
        return self.aft > self.freeboard * 0.85

    def sheer(self, x: float) -> float:
        """Lowest a third of the way from the stern, and springing to the bow."""
        return self.freeboard * (1 + 0.46 * ((min(max(x / self.length, 0), 1) - 0.32) / 0.68) ** 2)

    def at(self, along: float, down: float) -> Point:
        """By shares of the waterline, from its after end, and of the draught."""
        return self.aft + self.waterline * along, -self.draught * down

    def shapes(self) -> list[Shape]:
        deck = [(x, self.sheer(x)) for x in (self.length * step / 14 for step in range(15))]
        cove = [(x, y - self.freeboard * 0.2) for x, y in deck[1:-1]]
        below = self._long_keel() if self.keel in ("straight", "long", "cut_away", "stub") else self._canoe_body()
        topsides = Shape("topsides", [*deck, *self._stem(), *self._stern()])
        return [*below, *self._board(), *self._cabin(), topsides, Shape("cove", cove)]

    def _stem_controls(self) -> tuple[Point, Point, Point, Point]:
        head, foot = (self.length, self.sheer(self.length)), self.at(1, 0)
        reach = head[0] - foot[0]
        if self.keel == "straight" or reach < self.freeboard * 0.6:
            return head, (head[0] - reach * 0.22, head[1] * 0.66), (foot[0] + reach * 0.42, head[1] * 0.3), foot
        return head, (head[0] - reach * 0.2, head[1] * 0.6), (foot[0] + reach * 0.42, head[1] * 0.24), foot

    def _stem(self) -> list[Point]:
        return spline(*self._stem_controls())

    def _forefoot(self, depth: float) -> Point:
        """A control point that carries the stem's line on below the water, so that the two make one fair curve."""
        *_above, control, foot = self._stem_controls()
        run, drop = foot[0] - control[0], -control[1]
        reach = min(depth / -drop, self.waterline * 0.16 / hypot(run, drop))
        return foot[0] + run * reach, drop * reach

    def _stern(self) -> list[Point]:
        if not self.has_counter:
            return [self.at(0, 0)]
        knuckle = (min(self.aft * 0.2, self.freeboard * 0.36), self.freeboard * 0.62)
        return curve(self.at(0, 0), (self.aft * 0.62, self.freeboard * 0.27), knuckle)

    def _long_keel(self) -> list[Shape]:
        at, stem = self.at, self.at(1, 0)
        if self.keel in ("straight", "stub"):
            toe, heel = at(0.8, 0.76), at(0.06, 1)
            bow = spline(stem, self._forefoot(self.draught * 0.5), between(toe, heel, -0.16), toe)
        elif self.keel == "long":
            toe, heel = at(0.5, 0.95), at(0.13, 1)
            bow = spline(stem, self._forefoot(self.draught * 0.45), at(0.7, 0.92), toe, 14)
        else:
            toe, heel, hollow = at(0.46, 0.99), at(0.22, 1), at(0.7, 0.55)
            bow = spline(stem, self._forefoot(self.draught * 0.2), at(0.78, 0.3), hollow)
            bow += spline(hollow, at(0.62, 0.8), at(0.58, 0.98), toe)
        if self.has_counter:
            head = at({"cut_away": 0.075, "long": 0.05}.get(self.keel, 0.035), 0.13)
            run = curve(head, at(0.02, 0.05), at(0, 0))
        else:
            head, run = at(0, 0), [at(0, 0)]
        width = min(self.waterline * 0.085, self.draught * 0.75)
        blade = spline(heel, (heel[0] - width * 1.5, heel[1]), (head[0] - width * 1.2, -self.draught * 0.4), head)
        if not self.has_counter:
            blade = self._hung_on_the_transom(heel, width)
        return [Shape("rudder", blade), Shape("underbody", [*bow, heel, *run])]

    def _hung_on_the_transom(self, heel: Point, width: float) -> list[Point]:
        top, waist = (0.0, self.sheer(0) * 1.08), (self.aft - width * 0.5, 0.0)
        blade = spline(heel, (heel[0] - width * 1.5, heel[1]), (waist[0] - width * 0.6, heel[1] * 0.5), waist)
        return [*blade, (top[0] - width * 0.25, top[1]), top, self.at(0, 0)]

    def _canoe_body(self) -> list[Shape]:
        at, waterline, draught = self.at, self.waterline, self.draught
        depth = draught if self.keel == "none" else min(draught * 0.42, waterline * 0.075)
        deepest = (at(0.52, 0)[0], -depth)
        body = spline(at(1, 0), self._forefoot(depth * 0.7), (at(0.72, 0)[0], -depth), deepest)
        body += spline(deepest, (at(0.3, 0)[0], -depth), (at(0.12, 0)[0], -depth * 0.45), at(0, 0))
        tip, stock, width = (
            -max(draught * 0.78, min(self.board * 0.55, waterline * 0.14)),
            at(0.075, 0)[0],
            waterline * 0.065,
        )
        rudder = [(stock, 0.0), *spline((stock - width * 0.25, tip * 0.8), (stock - width * 0.3, tip * 1.04),
                                        (stock - width, tip * 1.04), (stock - width, tip * 0.85), 6),
                  (stock - width, 0.0)]  # fmt: skip
        shapes = [Shape("rudder", rudder)]
        if self.keel == "twin":
            shapes.append(Shape("board", [(x + waterline * 0.07, y * 0.93) for x, y in self._fin(depth)]))
        if self.keel != "none":
            shapes.append(Shape("underbody", self._fin(depth)))
        return [*shapes, Shape("underbody", body)]

    def _fin(self, depth: float) -> list[Point]:
        chord, bottom = min(self.chord, self.waterline * 0.42), -self.draught
        sweep = min((self.draught - depth) * 0.6, self.waterline * 0.1)
        heel = self.at(0.48, 0)[0] - chord * 0.55
        toe, root = heel + chord * 0.72, heel + chord + sweep
        return [
            *spline((root + chord * 0.25, -depth * 0.7), (root - sweep * 0.7, -depth), (toe + chord * 0.3, bottom),
                    (toe, bottom)),
            (heel, bottom),
            *curve((heel + chord * 0.06, (bottom - depth) / 2), (heel + chord * 0.1, -depth),
                   (heel - chord * 0.15, -depth * 0.7)),
        ]  # fmt: skip

    def _board(self) -> list[Shape]:
        if self.board <= self.draught:
            return []
        pivot, tip = self.at(0.64, 0.6), (self.at(0.44, 0)[0], -self.board)
        back = self.at(0.36, 0.6)
        return [Shape("board", [pivot, *curve(tip, (back[0], tip[1] * 0.85), back)])]

    def _cabin(self) -> list[Shape]:
        if self.length < 6.5:
            return []
        after, forward, height = self.at(0.27, 0)[0], self.at(0.57, 0)[0], min(0.34, self.freeboard * 0.36)
        corners = [(after, 0), (after + 0.03, height), (forward - height * 0.5, height * 0.8), (forward, 0)]
        return [Shape("cabin", [(x, self.sheer(x) + up - 0.02) for x, up in corners])]
