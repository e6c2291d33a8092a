"""A hull in profile. Its lengths and draughts are hers; its lines are those usual for her type."""

from dataclasses import dataclass
from typing import Literal

from rules.core.curves import Bezier, Point, arc, between, moved, rounded
from rules.core.drawing.deckworks import on_deck
from rules.core.drawing.keels import below_water
from rules.core.drawing.shapes import Part as Part
from rules.core.drawing.shapes import Shape as Shape
from rules.core.drawing.shapes import traced

Keel = Literal["straight", "long", "cut_away", "fin", "twin", "stub", "none"]

# The two control points of each stem, from the waterline up, in shares of its overhang and of its height.
_STEMS = {
    "spoon": ((0.44, 0.25), (0.82, 0.6)),
    "straight": ((1 / 3, 1 / 3), (2 / 3, 2 / 3)),
    "clipper": ((0.17, 0.38), (0.28, 0.78)),
}
_STEEPEST_TRANSOM = 0.8
"""The most overhang, for its height, that a transom has and still reaches the water."""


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
    stem: str = "spoon"
    stern: str = ""
    """If none is given, a counter where there is room for one, and otherwise a transom."""
    colour: str = ""
    is_open: bool = False
    """A dayboat has a coaming and no coachroof."""

    @property
    def aft(self) -> float:
        return max(0, self.length - self.waterline) * self.stern_share

    @property
    def has_counter(self) -> bool:
        return self.stern == "counter" if self.stern else self.aft > self.freeboard * 0.85

    @property
    def has_outboard_rudder(self) -> bool:
        has_transom = not self.has_counter and self.stern != "canoe"
        return has_transom and self.aft <= self.sheer(0) * _STEEPEST_TRANSOM

    def sheer(self, x: float) -> float:
        """Lowest a third of the way from the stern, and springing to the bow."""
        return self.freeboard * (1 + 0.46 * ((min(max(x / self.length, 0), 1) - 0.34) / 0.66) ** 2)

    def at(self, along: float, down: float) -> Point:
        """By shares of the waterline, from its after end, and of the draught."""
        return self.aft + self.waterline * along, -self.draught * down

    def shapes(self) -> list[Shape]:
        stem, stern = self.stem_line(), self.stern_line()
        topsides = traced("topsides", self._sheer_line(0, self.length), stem.backwards(), stern, colour=self.colour)
        boot_aft, boot_forward = stern.up_to(self.freeboard * 0.11), stem.up_to(self.freeboard * 0.15)
        boot_edge = arc(boot_aft.end, boot_forward.end, -self.freeboard * 0.025 / self.waterline)
        drop = self.freeboard * 0.19
        bow = stem.up_to(stem.end[1] - drop).end[0]
        cove = self._sheer_line(self.length * 0.05, bow - self.length * 0.035, drop)
        return [
            *below_water(self),
            *on_deck(self),
            topsides,
            traced("boot_top", boot_aft, boot_edge, boot_forward.backwards()),
            traced("cove", cove),
            *self._trailboard(),
            traced("rail", self._sheer_line(0, self.length)),
        ]

    def _trailboard(self) -> list[Shape]:
        """The gilded board that sweeps up a clipper's cutwater to a scroll at her stemhead."""
        if self.stem != "clipper":
            return []
        stem, size = self.stem_line(), self.freeboard
        tip, knee = stem.end, stem.at(0.58)
        tail = moved(knee, -size * 1.1, -size * 0.06)
        lower_edge = rounded(tail, moved(knee, -size * 0.25, -size * 0.14), knee)
        upper_edge = rounded(moved(tip, -size * 0.22, -size * 0.03), moved(knee, 0, size * 0.16), tail)
        neck = stem.at(0.9)
        scroll = Bezier(neck, moved(neck, size * 0.08, -size * 0.14), moved(tip, size * 0.08, -size * 0.2), tip)
        return [traced("trailboard", lower_edge, stem.part(0.58, 0.9), scroll, upper_edge)]

    def _sheer_line(self, start: float, end: float, drop: float = 0) -> Bezier:
        """The sheer is a parabola, so three of its points give all of it."""
        middle = (start + end) / 2
        after, midway, forward = ((x, self.sheer(x) - drop) for x in (start, middle, end))
        return rounded(after, between(between(after, forward, 0.5), midway, 2), forward)

    def stem_line(self) -> Bezier:
        """From the waterline up."""
        foot, height = self.at(1, 0), self.sheer(self.length)
        overhang = self.length - foot[0]
        first, second = ((foot[0] + overhang * out, height * up) for out, up in _STEMS.get(self.stem, _STEMS["spoon"]))
        return Bezier(foot, first, second, (self.length, height))

    def stern_line(self) -> Bezier:
        """From the waterline up. Where it ends below the deck, a transom or the counter's archboard does the rest."""
        foot, height = self.at(0, 0), self.sheer(0)
        if self.stern == "canoe":
            return Bezier(foot, (self.aft * 0.5, height * 0.22), (self.aft * 0.06, height * 0.48), (0, height))
        if self.has_outboard_rudder:
            return arc(foot, (0, height), 0)
        if self.has_counter:
            knuckle = (min(self.aft * 0.2, height * 0.36), height * 0.64)
        else:
            knuckle = (height * 0.3, min(height * 0.3, self.aft * 0.2))
        return rounded(foot, (between(foot, knuckle, 0.5)[0], knuckle[1] * 0.56), knuckle)
