"""A hull's lengths against one another."""

from collections.abc import Iterator
from math import exp, log

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.plausibility.expectations import Band, Expectation, Quantity, at_most, in_proportion, quantities, within
from rules.core.rating import Finding, doubt
from rules.core.typed import METRES_PER_FOOT
from rules.jch import choices
from rules.jch.declaration import HULL

LONGEST_HULL = 30
LONGEST_USUAL_KETCH = 24
# Beam and draught grow more slowly than length, so these are shares of a power of the waterline.
BEAM_POWER, DRAUGHT_POWER = 0.6, 0.75
_DRAUGHTS = {
    "traditional": Band(0.12, 0.3, 0.45),
    "twin_keel": Band(0.14, 0.22, 0.36),
    "classic_1": Band(0.19, 0.32, 0.46),
    "classic_2": Band(0.22, 0.34, 0.46),
    "classic_3": Band(0.2, 0.35, 0.48),
    "modern_1": Band(0.22, 0.35, 0.48),
    "modern_2": Band(0.24, 0.37, 0.55),
}
_ANY_DRAUGHT = Band(0.12, 0.33, 0.55)
_BOARD_UP = {"ballasted_centreboard": Band(0.08, 0.18, 0.32), "integrated_ballast_centreboard": Band(0.02, 0.07, 0.24)}
_BOARD_DOWN = Band(0.2, 0.37, 0.6)
_PLANK_ON_EDGE = range(1870, 1890)
"""The years in which tonnage rules taxed beam so heavily that cutters had hardly any."""


def _has_one_mast(data: Data) -> bool:
    return len(choices.masts_of(data.get("rig", "sloop"))) == 1


def _length(data: Data) -> Band:
    """The usual length tells a small boat typed in feet from a large one."""
    has_one_mast = _has_one_mast(data)
    has_a_board = data.get("hull_type") in choices.CENTREBOARDERS
    if data.get("rig", "").endswith("catboat") or (has_a_board and data.get("performance_class") == 1):
        return Band(2, 5, 12.5)
    if has_a_board:
        return Band(2, 5.8, 18) if has_one_mast else Band(3, 9, LONGEST_HULL)
    return Band(2.8, 9.5, LONGEST_HULL) if has_one_mast else Band(4, 13.5, LONGEST_HULL)


def _waterline(data: Data) -> Band:
    hull_type = data.get("hull_type")
    if hull_type == "traditional":
        return Band(0.68, 0.88, 1)
    if hull_type in ("classic_1", "classic_2", "classic_3", "modern_1"):
        return Band(0.57, 0.76, 1)
    return Band(0.6, 0.84, 1)


def _beam(data: Data) -> Band:
    if data.get("hull_type") == "traditional":
        return Band(0.54, 0.84, 1.22)
    if data.get("rig", "").endswith("catboat"):
        return Band(0.47, 0.7, 1.25)
    # Metre boats, skerry cruisers and sharpies are narrow. Until her class is known, she may be one.
    if "performance_class" not in data:
        return Band(0.47, 0.82, 1.2)
    if data["performance_class"] == 1 or data.get("design_year", 9999) in _PLANK_ON_EDGE:
        return Band(0.47, 0.7, 1.1)
    if data.get("hull_type") in choices.CENTREBOARDERS:
        return Band(0.5, 0.76, 1.2)
    return Band(0.56, 0.84, 1.17)


def expectations(data: Data) -> Iterator[Expectation | None]:
    hull, hull_type = quantities(HULL.fields, data), data.get("hull_type", "")
    lh, lwl = hull.get("lh"), hull.get("lwl")
    yield in_proportion("waterline", "D.1.1", lwl, lh, _waterline(data))
    # A small dinghy's board goes deeper than any keel.
    draught, deepest = (hull["te"], 0.38) if "te" in hull else (hull.get("te_down"), 0.44)
    if deep := in_proportion("deep_draught", "D.2.1.2.2", draught, lwl, at_most(deepest)):
        yield deep._replace(wording=Message(_("Her draught is very deep for her waterline. Check both.")))
    yield in_proportion("beam", "D.1.3", hull.get("bh"), lwl, _beam(data), BEAM_POWER)
    yield in_proportion("draught", "D.1.3", hull.get("te"), lwl, _DRAUGHTS.get(hull_type, _ANY_DRAUGHT), DRAUGHT_POWER)
    yield in_proportion("draught", "D.1.3", hull.get("te_down"), lwl, _BOARD_DOWN, DRAUGHT_POWER)
    if hull_type in _BOARD_UP:
        yield in_proportion("draught", "D.1.3", hull.get("te_up"), lwl, _BOARD_UP[hull_type], DRAUGHT_POWER)
    yield in_proportion("board", "D.1.3", hull.get("te_up"), hull.get("te_down"), Band(0, 0.4, 0.8))
    yield in_proportion("keel", "C.7.2", hull.get("lq"), lwl, Band(0.06, 0.25, 0.8))
    yield in_proportion("displacement", "C.5.1", hull.get("displacement"), lwl, Band(0.0004, 0.009, 0.025), 3)
    if lh and "bh" in hull:
        yield _odds_of_feet(data, lh, hull["bh"])
    length = within("length", "D.1.1", lh, _length(data))
    is_over_any_yacht = length and length.quantity.value > LONGEST_HULL and "bh" in data
    yield length._replace(code="feet", wording=_feet(data)) if length and is_over_any_yacht else length


def _odds_of_feet(data: Data, length: Quantity, beam: Quantity) -> Expectation:
    """A slim dayboat in feet fits every band of a large yacht, but far fewer such yachts were ever built."""
    usual_length = 9.5 if _has_one_mast(data) or length.value > LONGEST_USUAL_KETCH else 13.5

    def rarity(scale: float) -> float:
        lh, bh = length.value * scale, beam.value * scale
        return ((log(lh / usual_length) / 0.38) ** 2 + (log(bh / (0.72 * lh**BEAM_POWER)) / 0.18) ** 2) / 2

    odds = Quantity("", exp(rarity(1) - rarity(METRES_PER_FOOT)), "", length.figures)
    return Expectation("feet", "D.1.1", odds, Band(0, 1, 4.5), None, _feet(data))


def _feet(data: Data) -> Message:
    hint = _(
        "A hull of %(length)s m with a beam of %(beam)s m is very large. If these are feet, she is %(metres)s m "
        "long. Check the unit of every length."
    )
    return Message(hint, length=data["lh"], beam=data["bh"], metres=round(data["lh"] * METRES_PER_FOOT, 2))


def unit_doubt(data: Data) -> Finding | None:
    return doubt("feet", "D.1.1", _feet(data), field="lh") if {"lh", "lwl", "bh"} <= data.keys() else None
