"""Figures that cannot be true: a zero, or one that the others rule out. No limit is met by them (our reading)."""

from collections.abc import Iterator
from math import ceil, floor, pi

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.numbers import exceeds, round_half_up
from rules.sns15.declaration import SECTIONS
from rules.sns15.formula import Constants
from rules.sns15.limits import MEASURED

Reasons = Iterator[tuple[str, Message]]
"""The key of a line in the compliance table, and why its figure cannot stand."""

_FIELDS = {key: spec for section in SECTIONS for key, spec in section.fields.items()}
_BATTENS = ("top_batten", "middle_batten", "bottom_batten")
# An offset, a sharp corner, or something that she need not have.
_MAY_BE_ZERO = (
    "batten_offset",
    "spinnaker_halyard_offset",
    "fin_fillet",
    "coaming_counted",
    "narrow_deck_length",
    "batten_count",
)
# Luff, boom and sail plan are three tapes along one mast, so honest figures can disagree by a little.
_TAPE_SLACK = 0.010
# The rule does not forbid sides that lean inwards, but no hull's do so by more than this.
_MOST_TUMBLEHOME = 1.05
# The line that fails, then a length and another that it cannot exceed.
_NO_LONGER_THAN = (
    ("numeral_thickness", "numeral_thickness", "numeral_width"),
    ("fin_thickness", "fin_thickness", "beam_waterline"),
    ("bolt_section", "ballast_thickness", "beam_waterline"),  # A thicker ballast needs less bolt (13.4.3).
    ("frame_depth", "frame_depth", "frame_width"),
    ("deck_beam_width", "deck_beam_width", "deck_beam_depth"),
    ("frame_spacing", "frame_depth", "frame_spacing"),
    ("deck_beam_spacing", "deck_beam_width", "deck_beam_spacing"),
    ("floor_spacing", "floor_width", "floor_spacing"),
    ("bolted_floor_spacing", "bolted_floor_width", "bolted_floor_spacing"),
)


def reasons(d: Data, k: Constants) -> dict[str, Message]:
    """One for each line. A zero comes last, so that it is the reason given."""
    return dict([*_lengths(d), *_rig(d, k), *_deck(d), *_keel(d), *_zeros(d)])


def luff_and_boom(d: Data, k: Constants) -> float:
    """17.2, 17.3: how high the upper band must be. A boom not yet measured is taken as low as it may go."""
    return round_half_up(d["p"] + d.get("boom_height", k["limit.boom_height"]), 3)


def _is_zero(value: float) -> bool:
    return round_half_up(value, 3) == 0  # as it is printed


def _battens_given(d: Data) -> int:
    return sum(not _is_zero(d.get(key, 0)) for key in _BATTENS)


def _may_be_zero(key: str, d: Data) -> bool:
    if key == "narrow_cockpit_width":
        return _is_zero(d.get("narrow_deck_length", 0))
    if key in _BATTENS:  # 17.6: with fewer than four, she may lack this one.
        count = d.get("batten_count", 0)
        return bool(count == 0 or (count < 4 and _battens_given(d) > 0))
    return key in _MAY_BE_ZERO


def _zeros(d: Data) -> Reasons:
    for spec in (row.field for row in MEASURED):
        if spec.key in d and _is_zero(d[spec.key]) and not _may_be_zero(spec.key, d):
            hint = _("%(label)s is 0, and zero cannot meet its limit. Measure it.")
            yield spec.key, Message(hint, label=Message(spec.label))


def _millimetres(key: str, d: Data) -> float:
    return float(d[key] * 1000 if _FIELDS[key].unit == "m" else d[key])


def _quoted(key: str, d: Data) -> Message:
    spec = _FIELDS[key]
    return Message("%(label)s (%(n)s %(unit)s)", label=Message(spec.label), n=d[key], unit=spec.unit)


def _lengths(d: Data) -> Reasons:
    for line, short, long in _NO_LONGER_THAN:
        if {short, long} <= d.keys() and exceeds(_millimetres(short, d), _millimetres(long, d)):
            hint = _("“%(short)s” cannot be more than “%(long)s”. Check both.")
            yield line, Message(hint, short=_quoted(short, d), long=_quoted(long, d))


def _rig(d: Data, k: Constants) -> Reasons:
    needed = luff_and_boom(d, k)
    if "sail_plan_height" in d and exceeds(needed, d["sail_plan_height"] + _TAPE_SLACK):  # 14.3
        hint = _(
            "A luff of %(luff)s m above the boom needs a sail plan at least %(needed)s m high, and hers is "
            "%(height)s m. Check the luff and both heights."
        )
        yield "sail_plan_height", Message(hint, luff=d["p"], needed=needed, height=d["sail_plan_height"])
    if "batten_count" in d and _battens_given(d) > d["batten_count"]:
        hint = _("The number of battens is %(count)s, which is fewer than the lengths given. Type 0 for one she lacks.")
        yield "batten_count", Message(hint, count=d["batten_count"])
    if {"mast_wall", "mast_width"} <= d.keys() and exceeds(2 * d["mast_wall"], d["mast_width"]):
        hint = _("The wall of a mast %(width)s mm wide is at most half that. For a solid mast, give half its width.")
        yield "mast_wall", Message(hint, width=d["mast_width"])


def _deck(d: Data) -> Reasons:
    if exceeds(d["beam_waterline"], _MOST_TUMBLEHOME * d["beam_deck"]):  # 5
        hint = _("“%(short)s” cannot be more than “%(long)s”. Check both.")
        yield "rating", Message(hint, short=_quoted("beam_waterline", d), long=_quoted("beam_deck", d))
    if exceeds(2 * d.get("side_deck", 0) / 1000, d["beam_deck"]):
        hint = _("Two side decks of %(breadth)s mm do not fit in a beam of %(beam)s m. Check both.")
        yield "side_deck", Message(hint, breadth=d["side_deck"], beam=d["beam_deck"])
    # 9.2. Even if the cockpit tapers to a point there, it covers half its length times its width.
    least = d.get("narrow_deck_length", 0) * d.get("narrow_cockpit_width", 0) / 2 / 1_000_000
    if "deck_openings" in d and exceeds(least, d["deck_openings"]):
        hint = _("The cockpit beside the narrower side deck is alone larger than %(area)s m². Check the deck openings.")
        yield "deck_openings", Message(hint, area=d["deck_openings"])


def _keel(d: Data) -> Reasons:
    if {"bolt_count", "bolt_diameter", "bolt_section"} <= d.keys():
        most = ceil(d["bolt_count"] * pi * d["bolt_diameter"] ** 2 / 4)  # 13.4.3, before any thread is cut
        if d["bolt_section"] > most:
            hint = _("%(count)s bolts of %(diameter)s mm have at most %(most)s mm², not %(given)s. Check all three.")
            figures = {"count": d["bolt_count"], "diameter": d["bolt_diameter"], "given": d["bolt_section"]}
            yield "bolt_section", Message(hint, most=most, **figures)
    ballast = round_half_up(d.get("ballast_weight", 0) + d.get("inside_ballast", 0) / 1000, 3)
    if ballast >= d["weight"]:
        hint = _("Her ballast comes to %(ballast)s t, and the whole boat to only %(weight)s t. Check both.")
        yield "weight", Message(hint, ballast=ballast, weight=d["weight"])
    least = floor(d.get("keel_thickness", 0) * d.get("keel_end_width", 0) / 100)  # 13.4.1
    if "keel_end_section" in d and d["keel_end_section"] < least:
        hint = _(
            "The keel timber’s thickness and width give at least %(least)s cm² at its ends, not %(given)s. "
            "Check all three."
        )
        yield "keel_end_section", Message(hint, least=least, given=d["keel_end_section"])
