"""Each method of the 1985 text: what is measured, its formula, and its outline."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import fsum, sqrt
from typing import Any

from rules.core.fields import Field
from rules.core.messages import Message, _
from rules.core.numbers import closes, exceeds, heron
from rules.core.sketch import Point, curve
from rules.sail_area import help as how

Values = Mapping[str, Any]
Faults = Iterator[tuple[str, Message]]


@dataclass(frozen=True)
class Kind:
    key: str
    label: str
    clause: str
    fields: tuple[Field, ...]
    formula: str
    area: Callable[[Values], float]
    outline: Callable[[Values], list[Point]]
    check: Callable[[Values], Iterable[tuple[str, Message]]] = lambda values: ()
    lists: tuple[str, ...] = ()
    can_subtract: bool = False
    bridged: tuple[str, ...] = ()
    """Leech offsets, evenly spaced and in order: a hollow in a leech is bridged (3.2 v)."""
    help: str = ""


def _length(key: str, label: str, symbol: str, low: float = 0.001, **more: Any) -> Field:
    return Field(key, label, symbol=symbol, unit="m", low=low, high=1000, **more)


def _offset(key: str, label: str, symbol: str) -> Field:
    return _length(key, label, symbol, -100, help=_("Square to the straight line. Negative for a hollow."))


def _leech_offset(key: str, label: str, symbol: str) -> Field:
    return _length(
        key,
        label,
        symbol,
        -100,
        help=_("Square to the straight line. Type what you measure: any hollow is bridged for you."),
    )


def _triangle(v: Values) -> list[Point]:
    x = (v["a"] ** 2 + v["c"] ** 2 - v["b"] ** 2) / (2 * v["a"])
    return [(0, 0), (v["a"], 0), (x, sqrt(max(0, v["c"] ** 2 - x**2)))]


def _arc(chord: float, offset: float) -> list[Point]:
    return curve((0, 0), (chord / 2, 2 * offset), (chord, 0))


def _strip(spacings: Sequence[float], offsets: Sequence[float]) -> list[Point]:
    stations = [0, *accumulate(spacings)]
    return [(0, 0), *zip(stations, offsets, strict=True), (stations[-1], 0)]


def _box(length: float, depth: float) -> list[Point]:
    return _strip([length], [depth, depth])


def _square(v: Values) -> list[Point]:
    return _box(sqrt(v["surface"]), sqrt(v["surface"]))


def _spinnaker_outline(v: Values) -> list[Point]:
    bulge = v["smg"] - v["sf"] / 4
    right = curve((0, v["sl"]), (bulge, v["sl"] / 2), (v["sf"] / 2, 0))
    return [*right, *((-x, y) for x, y in reversed(right))]


def _spinnaker(v: Values) -> float:
    leech = (v["sl"] + v.get("sl2", v["sl"])) / 2
    return float(v["sf"] * leech / 2 + 2 * (v["smg"] - v["sf"] / 2) * leech / 3)


def _simpson(v: Values) -> float:
    first, *middle, last = v["half_girths"]
    return float(v["spacing"] / 3 * (first + 4 * fsum(middle[::2]) + 2 * fsum(middle[1::2]) + last))


def _check_triangle(v: Values) -> Faults:
    if not closes(v["a"], v["b"], v["c"]):
        hint = _("This triangle cannot close: each side must be shorter than the other two together. Measure again.")
        yield max("abc", key=lambda side: v[side]), Message(hint)


def _check_simpson(v: Values) -> Faults:
    if (count := len(v["half_girths"])) % 2 == 0:
        hint = _("Simpson’s rule needs an odd number of offsets, and %(count)s is even. Divide the length again.")
        yield "half_girths", Message(hint, count=count)
    elif count < 3:
        yield "half_girths", Message(_("Simpson’s rule needs at least three offsets."))


def _check_trapeziums(v: Values) -> Faults:
    if len(v["half_girths"]) != len(v["lengths"]) + 1:
        yield "half_girths", Message(_("Give one more half girth than there are lengths: one at each end of each."))


def _check_headsail_leech(v: Values) -> Faults:
    if exceeds(v["offset"], 0.05 * v["leech"]):
        yield (
            "offset",
            Message(_("This offset is over a twentieth of the leech. Use a leech round with three offsets.")),
        )


def _check_shelf(v: Values) -> Faults:
    if v["over_cloth"] < v["straight"]:
        yield "over_cloth", Message(_("The distance over the cloth cannot be less than the straight one."))


_CHORD, _OFFSET = _length("chord", _("Chord"), "c"), _offset("offset", _("Greatest offset"), "g")
_LEECH, _LENGTH = _length("leech", _("Leech"), "AC"), _length("length", _("Length"), "L")
_HALF_GIRTH = _length("half_girth", _("Mean half girth"), "h")
_HALF_GIRTHS = _length("half_girths", _("Half girths"), "h", 0, help=_("One on each line, from one end to the other."))
_SURFACE = Field("surface", _("Area of one side"), symbol="A", unit="m²", low=0.000001, high=100_000)

KINDS = {kind.key: kind for kind in (
    Kind("triangle", _("Triangle, by three sides"), "3.2 (iii)",
         (_length("a", _("Luff"), "a"), _length("b", _("Leech"), "b"), _length("c", _("Foot"), "c")),
         "√(s (s − a) (s − b) (s − c)), s = (a + b + c) / 2",
         lambda v: heron(v["a"], v["b"], v["c"]), _triangle, _check_triangle, can_subtract=True,
         help=how.TRIANGLE),
    Kind("triangle_by_height", _("Triangle, by base and height"), "3.2 (iii)",
         (_length("base", _("Base"), "AB"), _length("height", _("Height"), "CP")), "AB × CP / 2",
         lambda v: v["base"] * v["height"] / 2, lambda v: [(0, 0), (v["base"], 0), (v["base"] / 4, v["height"])],
         can_subtract=True, help=how.BY_HEIGHT),
    Kind("round", _("Luff or foot round, or hollow"), "3.2 (iv), (vi)", (_CHORD, _OFFSET), "2 × c × g / 3",
         lambda v: 2 * v["chord"] * v["offset"] / 3, lambda v: _arc(v["chord"], v["offset"]), help=how.ROUND),
    Kind("leech_round", _("Fair leech round"), "3.2 (v)",
         (_LEECH, _leech_offset("d", _("Offset at a quarter"), "d"), _leech_offset("e", _("Offset at half"), "e"),
          _leech_offset("f", _("Offset at three quarters"), "f")), "AC / 4 × (1.16 d + e + 1.16 f)",
         lambda v: v["leech"] / 4 * (1.16 * v["d"] + v["e"] + 1.16 * v["f"]),
         lambda v: _strip([v["leech"] / 4] * 4, [0, v["d"], v["e"], v["f"], 0]), bridged=("d", "e", "f"),
         help=how.LEECH),
    Kind("headsail_leech", _("Headsail’s fair leech"), "4.1",
         (_LEECH, _leech_offset("offset", _("Greatest offset"), "g")), "2 × AC × g / 3",
         lambda v: 2 * v["leech"] * v["offset"] / 3, lambda v: _arc(v["leech"], v["offset"]), _check_headsail_leech,
         bridged=("offset",), help=how.HEADSAIL_LEECH),
    Kind("foot_shelf", _("Foot shelf"), "3.2 (vii)",
         (_length("foot", _("Foot"), "F"),
          _length("straight", _("Straight, from the foot line to where the sail lies flat"), "x"),
          _length("over_cloth", _("The same, following the folds"), "y")), "2 × F × (y − x) / 3",
         lambda v: 2 * v["foot"] * (v["over_cloth"] - v["straight"]) / 3,
         lambda v: _arc(v["foot"], v["straight"] - v["over_cloth"]), _check_shelf, help=how.SHELF),
    Kind("trapezium", _("Trapezium"), "3.2 (v), 5",
         (_length("a", _("One parallel side"), "a", 0), _length("b", _("The other parallel side"), "b", 0),
          _length("distance", _("Distance between them"), "h")), "h × (a + b) / 2",
         lambda v: v["distance"] * (v["a"] + v["b"]) / 2, lambda v: _strip([v["distance"]], [v["a"], v["b"]]),
         can_subtract=True),
    Kind("segment", _("Segment of an irregular edge"), "3.2 (v), 5", (_CHORD, _OFFSET), "2 × c × g / 3",
         lambda v: 2 * v["chord"] * v["offset"] / 3, lambda v: _arc(v["chord"], v["offset"]),
         help=_("Only a hollow in a luff or a foot is taken away. One in a leech is bridged, so leave it out.")),
    Kind("constant_section", _("Spar or wing of constant section"), "2.3", (_LENGTH, _HALF_GIRTH), "L × h",
         lambda v: v["length"] * v["half_girth"], lambda v: _box(v["length"], v["half_girth"]), help=how.SPAR),
    Kind("simpson", _("Spar or wing, by Simpson’s rule"), "2.3", (_length("spacing", _("Spacing"), "L"), _HALF_GIRTHS),
         "L / 3 × (h1 + 4 h2 + 2 h3 + … + hn)", _simpson,
         lambda v: _strip([v["spacing"]] * (len(v["half_girths"]) - 1), v["half_girths"]), _check_simpson,
         lists=("half_girths",), help=how.SPAR),
    Kind("trapeziums", _("Spar or wing, by trapeziums"), "2.3",
         (_length("lengths", _("Lengths"), "L", help=_("One on each line, from one end to the other.")), _HALF_GIRTHS),
         "L1 × (h1 + h2) / 2 + L2 × (h2 + h3) / 2 + …",
         lambda v: fsum(n * (a + b) / 2 for n, (a, b) in zip(v["lengths"], pairwise(v["half_girths"]), strict=True)),
         lambda v: _strip(v["lengths"], v["half_girths"]), _check_trapeziums, lists=("lengths", "half_girths"),
         help=how.SPAR),
    Kind("boom", _("Boom"), "2.6", (_LENGTH, _length("depth", _("Mean depth"), "d")), "L × d",
         lambda v: v["length"] * v["depth"], lambda v: _box(v["length"], v["depth"]), help=how.BOOM),
    Kind("spinnaker", _("Spinnaker"), "6.2",
         (_length("sf", _("Foot"), "SF"), _length("sl", _("Leech"), "SL"),
          _length("sl2", _("The other leech, if it differs"), "SL2", required=False),
          _length("smg", _("Width at half height"), "SMG")), "SF × SL / 2 + 2 × (SMG − SF / 2) × SL / 3",
         _spinnaker, _spinnaker_outline,
         help=_("Measure round the edges: the foot between the leeches’ lowest points, and each leech from the very "
                "top. For the width, fold it in half, and double the distance from the fold to the point halfway down "
                "the leech (6.2).")),
    Kind("hole", _("Hole"), "1.6", (_length("longest", _("Greatest dimension"), "D"), _SURFACE), "−A",
         lambda v: -v["surface"], _square, help=how.HOLE),
    Kind("end_plate", _("End plate or fence"), "1.3",
         (_SURFACE, Field("tilt", _("Greatest angle to the horizontal"), symbol="α", unit="°", high=90)), "A",
         lambda v: v["surface"], _square, help=how.END_PLATE),
    Kind("supporting_spar", _("Supporting spar, with no sail set on it"), "2.5",
         (_LENGTH, _HALF_GIRTH, _length("depth", _("Greatest depth, vertical or fore and aft"), "d"),
          _length("width", _("Greatest width across"), "w")), "L × h",
         lambda v: v["length"] * v["half_girth"], lambda v: _box(v["length"], v["half_girth"]),
         help=how.SUPPORTING_SPAR),
)}  # fmt: skip
