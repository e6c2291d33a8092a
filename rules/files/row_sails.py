"""A row's sails, from the cells that name them."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from rules.core.fields import Data
from rules.core.messages import BadValue
from rules.core.rule import Rule
from rules.core.typed import read_number, read_yes_or_no
from rules.files.named_sails import keys_under, kinds_of, may_be_one, measures, sail_named

_TOGETHER = "A"
Slot = tuple[str, int]
"""A sail's place and number, as its columns give them."""


@dataclass
class Cells:
    """Those of one sail, by measure."""

    values: Data = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)


@dataclass
class RowSails:
    sails: dict[Slot, Data] = field(default_factory=dict)
    areas: list[int] = field(default_factory=list)
    """The position of each area that is all that is known of its sail."""
    unused: list[int] = field(default_factory=list)


def _is_nothing(cell: Any) -> bool:
    """A zero, a dash or a "no" stands where she has no such sail."""
    with suppress(BadValue):
        return not read_yes_or_no(cell)
    return bool(re.fullmatch(r"[-–—0.,]+", str(cell)))


def _is_a_sail(cells: Cells) -> bool:
    return not all(_is_nothing(cells.values[key]) for key in cells.positions if key not in ("mast", "set"))


def _is_whole(rule: Rule, place: str, given: Collection[str]) -> bool:
    def lacks(kind: str) -> set[str]:
        required = {key for key, spec in rule.sail_kinds[kind].fields.items() if spec.required}
        return required - set(keys_under(rule, kind, given).values())

    return not all(map(lacks, kinds_of(rule, place)))


def _gathered(rule: Rule, row: Mapping[Slot, Cells], columns: Mapping[Slot, set[str]]) -> dict[Slot, Cells]:
    """One sail may go by two names: "Génois HLU" and "Foc latté", or "GV marconi P" and "Surface GV".

    So columns that could not measure a whole sail belong to the one other sail of the row that they fit.
    """
    sails = {slot: cells for slot, cells in row.items() if _is_a_sail(cells)}
    for slot in [slot for slot in sails if not _is_whole(rule, slot[0], columns[slot])]:
        others = (other for other in sails if other[0] != slot[0] and not columns[other] & columns[slot])
        hers = [other for other in others if other[1] == slot[1] and may_be_one(rule, slot[0], other[0])]
        if len(hers) == 1:
            part, whole = sails.pop(slot), sails[hers[0]]
            whole.values, whole.positions = part.values | whole.values, part.positions | whole.positions
    return sails


def _kind_of(rule: Rule, place: str, given: Collection[str], rig: object) -> str:
    """The one that takes most of her figures. Between equals, her rig decides."""
    usual = [sail["kind"] for sail in rule.usual_sails({"rig": rig}) if "mast" in sail] if isinstance(rig, str) else []

    def fit(kind: str) -> tuple[int, bool, int]:
        # Every sail has a leech, though only some are measured by it.
        taken = {key for key in keys_under(rule, kind, given) if key in measures(rule) and measures(rule)[key].unit}
        return len(taken - {"leech"}), kind in usual, len(taken)

    return max(kinds_of(rule, place), key=fit)


def _implied(rule: Rule, place: str, kind: str) -> Data:
    named, implied = sail_named(place), {}
    if named.mast and "mast" in rule.sail_kinds[kind].fields:
        implied["mast"] = named.mast
    if kind == "headsail" and named.label in rule.sail_names:
        implied["label"] = named.label
    return implied


def is_unmeasured(rule: Rule, sail: Data) -> bool:
    return not any(spec.kind == "number" and key in sail for key, spec in rule.sail_kinds[sail["kind"]].fields.items())


def _size(sail: Data) -> float:
    with suppress(BadValue):
        return read_number(sail.get("hlu"), "m") * read_number(sail.get("hlp"), "m")
    return 0


def _fly_together(sails: Mapping[Slot, Data]) -> None:
    """Her largest jib, staysail and flying jib are one set, as in the form, unless the file gives the sets itself."""
    if any("set" in sail for sail in sails.values()):
        return
    by_name: dict[str, list[Data]] = {}
    for (place, _number), sail in sails.items():
        if sail["kind"] == "headsail" and sail_named(place).is_flown_with_others:
            by_name.setdefault(place, []).append(sail)
    if len(by_name) > 1:
        for alike in by_name.values():
            max(alike, key=_size)["set"] = _TOGETHER


def sails_in(rule: Rule, row: Mapping[Slot, Cells], columns: Mapping[Slot, set[str]], rig: object) -> RowSails:
    """`columns` are the measures that the table has for each sail, filled in or not."""
    found = RowSails()
    for slot, cells in _gathered(rule, row, columns).items():
        kind = _kind_of(rule, slot[0], cells.values, rig)
        keys = keys_under(rule, kind, cells.values)
        sail = {"kind": kind, **_implied(rule, slot[0], kind), **{own: cells.values[key] for key, own in keys.items()}}
        found.sails[slot] = sail
        for measure in (measure for measure in cells.positions if measure not in keys):
            is_all_that_is_known = measure == "area" and is_unmeasured(rule, sail)
            (found.areas if is_all_that_is_known else found.unused).append(cells.positions[measure])
    _fly_together(found.sails)
    return found


def is_measured_by(rule: Rule, columns: Collection[str], sail: Data) -> bool:
    """Whether columns under a sail's own name are for this very sail, so that leaving them empty says she has none."""
    places = {match[1] for name in columns if (match := re.fullmatch(r"([a-z]+)1_(?!area|battens)\w+", name))}
    for place in places:
        if sail["kind"] in kinds_of(rule, place):
            implied = {"mast": "main", **_implied(rule, place, sail["kind"])}
            if all({"mast": "main", **sail}.get(key) == value for key, value in implied.items()):
                return True
    return False


def is_added_to(held: Collection[Data], sail: Data) -> bool:
    """A staysail or a flying jib does not take the place of her only headsail."""
    headsails = [each for each in held if each["kind"] == "headsail"]
    is_a_second = sail.get("label") in (sail_named("staysail").label, sail_named("flyingjib").label)
    return is_a_second and len(headsails) == 1 and headsails[0].get("label") != sail["label"]
