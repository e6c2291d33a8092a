"""Sails against her hull, and against one another."""

from collections.abc import Iterator
from functools import cached_property
from math import fsum
from operator import mul
from typing import NamedTuple

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.numbers import closes
from rules.core.plausibility.expectations import Band, Expectation, Quantity, at_most, in_proportion, quantities, within
from rules.jch import choices
from rules.jch.areas import TRIANGLES, counted, sail_area
from rules.jch.declaration import HULL
from rules.jch.editions import EDITIONS
from rules.jch.plausible import shapes
from rules.jch.sail_kinds import KINDS

GAFF_RISE = 0.8
"""The share of its length by which a gaff usually rises."""
_LUFFS = {
    "bermudan": "p",
    "gaff": "mau",
    "three_sided": "luff",
    "topsail": "fu",
    "headsail": "hlu",
    "gennaker": "hlu",
    "fisherman": "fie",
    "mizzen_staysail": "alu",
    "symmetric_spinnaker": "sl",
    "asymmetric_spinnaker": "alu",
}

_ANY_HULL = Band(2.3, 9.5, 40)
# The largest mainsail of a mast, as shares of the hull's length: by kind, then by side.
_ON_HER_ONLY_MAST = {
    "bermudan": {"p": Band(0.76, 1.12, 1.62), "e": Band(0.21, 0.41, 0.72)},
    "gaff": {"mau": Band(0.27, 0.55, 0.95), "mah": Band(0.28, 0.52, 0.98), "maf": Band(0.36, 0.63, 0.95)},
    "three_sided": {"luff": Band(0.7, 1.2, 1.8)},
}
_ON_THE_MAINMAST = {
    "bermudan": {"p": Band(0.65, 0.98, 1.38), "e": Band(0.19, 0.36, 0.6)},
    "gaff": {"mau": Band(0.26, 0.5, 0.85), "mah": Band(0.22, 0.4, 0.8), "maf": Band(0.28, 0.5, 0.8)},
    "three_sided": {"luff": Band(0.55, 1, 1.6)},
}
_ON_ANOTHER_MAST = {
    "bermudan": {"p": Band(0.3, 0.55, 1.1), "e": Band(0.11, 0.21, 0.4)},
    "gaff": {"mau": Band(0.14, 0.36, 0.7), "mah": Band(0.1, 0.24, 0.55), "maf": Band(0.13, 0.26, 0.5)},
    "three_sided": {"luff": Band(0.3, 0.7, 1.2)},
}
_CATBOAT_FOOT = Band(0.4, 0.75, 1.2)
# A luff as a share of her mainsail's height. A gaff rig sets its light sails from a topmast, far above the peak.
_LONGEST_LUFF = {
    "bermudan": {"headsail": Band(0.5, 0.92, 1.48), "light": Band(0.55, 1, 1.55)},
    "gaff": {"headsail": Band(0.48, 0.9, 1.55), "light": Band(0.55, 1.2, 2.1)},
    "three_sided": {"headsail": Band(0.35, 0.85, 1.55), "light": Band(0.45, 1, 1.8)},
}
_LESSER_LUFFS = {
    "headsail": Band(0.24, 0.7, 1.4),
    "topsail": Band(0.25, 0.65, 1.15),
    "fisherman": Band(0.35, 0.8, 1.3),
    "mizzen_staysail": Band(0.3, 0.7, 1.25),
}
_BESIDE_THE_MAINSAIL = {"yawl": Band(0.33, 0.5, 0.8), "ketch": Band(0.42, 0.65, 1), "schooner": Band(0.5, 0.82, 1.1)}
_LIGHT_SAILS = ("gennaker", *choices.DOWNWIND_SAILS)


class _Sail(NamedTuple):
    kind: str
    mast: str
    is_in_a_set: bool
    sides: dict[str, Quantity]

    @property
    def luff(self) -> Quantity | None:
        return self.sides.get(_LUFFS.get(self.kind, ""))

    @property
    def height(self) -> Quantity | None:
        """Of a mainsail."""
        luff, head = self.luff, self.sides.get("mah")
        if luff is None or (self.kind == "gaff" and head is None):
            return None
        rise, figures = (GAFF_RISE * head.value, head.figures) if head else (0, ())
        return Quantity(_("Height of her mainsail"), round(luff.value + rise, 2), "m", luff.figures + figures)

    @property
    def size(self) -> float:
        """Enough to tell a mainsail from her trysail."""
        return fsum(side.value for side in self.sides.values() if side.figures[0].spec.required)


class _Plan:
    def __init__(self, data: Data) -> None:
        self.rig, self.performance_class = data.get("rig", ""), data.get("performance_class")
        self.hull = quantities({key: HULL.fields[key] for key in ("lh", "lwl")}, data)
        self.sails = [
            _Sail(
                sail["kind"],
                sail.get("mast", "main"),
                "set" in sail,
                quantities(KINDS[sail["kind"]].fields, sail, index),
            )
            for index, sail in enumerate(data.get("sails", []))
            if sail
        ]

    @cached_property
    def mainsails(self) -> dict[str, _Sail]:
        """The largest of each mast."""
        by_size = sorted((sail for sail in self.sails if sail.kind in choices.MAINSAILS), key=lambda sail: sail.size)
        return {sail.mast: sail for sail in by_size}

    def longest(self, *kinds: str) -> _Sail | None:
        hoisted = [(sail.luff.value, sail) for sail in self.sails if sail.kind in kinds and sail.luff]
        return max(hoisted, key=lambda pair: pair[0])[1] if hoisted else None


def expectations(data: Data) -> Iterator[Expectation | None]:
    plan = _Plan(data)
    yield from _over_twice_her_length(plan)
    yield from _mainsails_and_hull(plan)
    yield from _luffs_and_mainsail(plan)
    for sail in plan.sails:
        yield from shapes.expectations(sail.kind, sail.sides)
    yield from _headsails(plan)
    yield from _light_sails(plan)
    yield from _topsails_and_mizzen(plan)
    yield _working_area(plan, data.get("sails", []))


def _over_twice_her_length(plan: _Plan) -> Iterator[Expectation | None]:
    for sail in plan.sails:
        lengths = (side for side in sail.sides.values() if side.unit == "m")
        longest = max(lengths, key=lambda side: side.value, default=None)
        if longest and (found := in_proportion("sail_in_feet", "C.10", longest, plan.hull.get("lh"), at_most(2))):
            hint = _("One side is %(side)s m, over twice the length of her hull. Check that it is in metres.")
            yield found._replace(wording=Message(hint, side=longest.value))


def _beside_her_hull(plan: _Plan, clause: str, side: Quantity | None, shares: Band) -> Expectation | None:
    """The form asks for her sails first, and until then she may have any hull."""
    if "lh" in plan.hull:
        return in_proportion("sail_size", clause, side, plan.hull["lh"], shares)
    return within("sail_size", clause, side, Band(*map(mul, shares, _ANY_HULL)))


def _mainsails_and_hull(plan: _Plan) -> Iterator[Expectation | None]:
    has_one_mast = len(choices.masts_of(plan.rig or None)) == 1
    for mast, sail in plan.mainsails.items():
        table = _ON_ANOTHER_MAST if mast != "main" else _ON_HER_ONLY_MAST if has_one_mast else _ON_THE_MAINMAST
        bands = dict(table[sail.kind])
        if plan.rig.endswith("catboat") and not plan.longest("headsail"):
            bands[choices.MAINSAIL_FEET[sail.kind]] = _CATBOAT_FOOT
        for key, shares in bands.items():
            yield _beside_her_hull(plan, "C.10.2", sail.sides.get(key), shares)


def _luffs_and_mainsail(plan: _Plan) -> Iterator[Expectation | None]:
    main = plan.mainsails.get("main")
    if main is None:
        return
    longest, height, tallest = _LONGEST_LUFF[main.kind], main.height, plan.longest("headsail")
    for sail in plan.sails:
        if sail.kind in _LIGHT_SAILS:
            yield in_proportion("luff", "C.10", sail.luff, height, longest["light"])
        elif sail is tallest:
            yield in_proportion("luff", "C.10", sail.luff, height, longest["headsail"])
        elif sail.kind in _LESSER_LUFFS:
            yield in_proportion("luff", "C.10", sail.luff, height, _LESSER_LUFFS[sail.kind])


def _headsails(plan: _Plan) -> Iterator[Expectation | None]:
    longest = plan.longest("headsail")
    if longest is None:
        return
    yield _beside_her_hull(plan, "C.10.3", longest.luff, Band(0.52, 0.95, 1.45))
    headsails = [sail for sail in plan.sails if sail.kind == "headsail"]
    widths = [sail.sides["hlp"] for sail in headsails if "hlp" in sail.sides]
    if len(widths) == len(headsails):
        widest = max(widths, key=lambda width: width.value)
        # Metre boats and skerry cruisers are long for their sails.
        least = 0.15 if plan.performance_class == 1 else 0.18
        yield _beside_her_hull(plan, "C.10.3", widest, Band(least, 0.4, 0.75))
    for sail in headsails:
        if sail.is_in_a_set and sail is not longest:
            yield in_proportion("set_luff", "C.10.3", sail.luff, _forestay(longest), Band(0.47, 0.76, 1))


def _forestay(headsail: _Sail) -> Quantity | None:
    return headsail.luff._replace(label=_("Luff of her tallest headsail")) if headsail.luff else None


def _light_sails(plan: _Plan) -> Iterator[Expectation | None]:
    headsail, main = plan.longest("headsail"), plan.mainsails.get("main")
    shares = Band(0.68, 1.05, 1.55) if main and main.kind == "bermudan" else Band(0.68, 1.25, 2.2)
    for sail in plan.sails:
        if sail.kind in _LIGHT_SAILS:
            foot = sail.sides.get("sfl") or sail.sides.get("asf") or sail.sides.get("hlp")
            yield _beside_her_hull(plan, "C.10.5", foot, Band(0.33, 0.62, 1.08))
            yield in_proportion("light_luff", "C.10.5", sail.luff, headsail and _forestay(headsail), shares)


def _topsails_and_mizzen(plan: _Plan) -> Iterator[Expectation | None]:
    for sail in plan.sails:
        under = plan.mainsails.get(sail.mast)
        if sail.kind == "topsail" and under and "mah" in under.sides:
            gaff = under.sides["mah"]._replace(label=_("Head of the sail below"))
            yield in_proportion("topsail", "C.10.2.4", sail.sides.get("ff"), gaff, Band(0.55, 1.1, 2.2))
    main, shares = plan.mainsails.get("main"), _BESIDE_THE_MAINSAIL.get(plan.rig.rpartition("_")[2])
    for sail in plan.mainsails.values():
        if main and shares and sail is not main and (height := sail.height):
            yield in_proportion("masts", "C.10.2", height._replace(label=_("Height")), main.height, shares)


def areas_if_whole(sails: list[Data]) -> list[float]:
    """Nothing while any sail lacks a figure. An edition's factors hardly bear on what is plausible."""
    for sail in sails:
        if not sail or any(spec.required and key not in sail for key, spec in KINDS[sail["kind"]].fields.items()):
            return []
        if not all(closes(*(sail[side] for side in sides)) for sides in TRIANGLES.get(sail["kind"], ())):
            return []
    return [sail_area(sail, EDITIONS[-1].constants)[0] for sail in sails]


def _working_area(plan: _Plan, sails: list[Data]) -> Expectation | None:
    main, areas = plan.mainsails.get("main"), areas_if_whole(sails)
    if main is None or not areas:
        return None
    parts = counted(sails, areas)
    if not parts["SVP"] and not plan.rig.endswith("catboat"):
        return None
    total = round(fsum(areas[index] for index in parts["SGV"] + parts["SVP"]), 1)
    figures = tuple(side.figures[0] for side in main.sides.values())
    area = Quantity(_("Area of all her sails to windward"), total, "m²", figures)
    return in_proportion("sail_area", "D.1.2", area, plan.hull.get("lwl"), Band(0.3, 0.85, 2.2), 2)
