"""True sail area, by the April 1985 instructions. It never replaces a rule's own area formulas."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import fsum
from typing import Any

from rules.core.fields import Choice, Data, Field, read_fields, text, unknown_keys
from rules.core.messages import BadValue, Invalid, Message, Problem, _
from rules.core.numbers import exceeds
from rules.core.sketch import Point
from rules.sail_area.bridging import under_thread
from rules.sail_area.kinds import KINDS, Kind

METRES_PER = {"m": 1.0, "ft": 0.3048}
MOST_PARTS = MOST_OFFSETS = 201
UNIT = Field("unit", _("Unit"), "choice", choices=(Choice("m", _("Metres")), Choice("ft", _("Feet"))), default="m")
_HEADING = (UNIT, text("name", _("Name")), text("method", _("Method used"), high=4000))
_KIND = Field("kind", _("Kind of part"), "choice", choices=tuple(Choice(k.key, k.label) for k in KINDS.values()))
_LABEL = text("label", _("Name of this part"))
_SUBTRACT = Field("subtract", _("Take this area away"), "yes_no", required=False, default=False)


@dataclass(frozen=True)
class Part:
    """`area` is what the part adds to the total: negative for a hollow or a hole, and zero if it is excluded."""

    kind: Kind
    values: Data
    area: float
    outline: list[Point]
    note: Message | None = None

    def to_json(self) -> Data:
        note = {"note": str(self.note)} if self.note else {}
        return {**self.values, "area": self.area, "formula": self.kind.formula, "clause": self.kind.clause, **note}


@dataclass(frozen=True)
class Total:
    unit: str
    parts: list[Part]

    @property
    def area(self) -> float:
        return round(fsum(part.area for part in self.parts), 10)

    @property
    def fault(self) -> Message | None:
        """Why this total cannot be used, if it cannot."""
        if self.area > 0:
            return None
        hint = _(
            "The parts come to %(area)s %(unit)s, and a total must be above zero. "
            "Add what is missing, or check what is taken away."
        )
        return Message(hint, area=self.area, unit=f"{self.unit}²")

    def to_json(self) -> Data:
        return {"area": self.area, "unit": self.unit, "parts": [part.to_json() for part in self.parts]}


def fields_of(kind: Kind, unit: str) -> list[Field]:
    units = {"m": unit, "m²": f"{unit}²"}
    measured = [replace(spec, unit=units.get(spec.unit, spec.unit)) for spec in kind.fields]
    return [_LABEL, *measured, *([_SUBTRACT] if kind.can_subtract else [])]


def _read_list(spec: Field, listed: object) -> list[float]:
    if not isinstance(listed, list) or not 0 < len(listed) <= MOST_OFFSETS:
        raise BadValue(_("Give a list of up to %(most)s measurements."), most=MOST_OFFSETS)
    return [spec.read(value) for value in listed]


def read_part(raw: object, unit: str, index: int | None = None) -> Data:
    if not isinstance(raw, dict):
        raise Invalid(Problem("parts", Message(_("Each part must be a JSON object.")), index))
    named, problems = read_fields([_KIND], raw, sail=index)
    if problems:
        raise Invalid(*problems)
    kind = KINDS[named["kind"]]
    fields = fields_of(kind, unit)
    values, problems = read_fields([spec for spec in fields if spec.key not in kind.lists], raw, sail=index)
    problems = unknown_keys(raw, ["kind", *(spec.key for spec in fields)], index) + problems
    for spec in fields:
        try:
            values |= {spec.key: _read_list(spec, raw.get(spec.key))} if spec.key in kind.lists else {}
        except BadValue as error:
            problems.append(Problem(spec.key, error.message, index))
    if problems := problems or [Problem(key, message, index) for key, message in kind.check(values)]:
        raise Invalid(*problems)
    return {"kind": kind.key, **{key: value for key, value in values.items() if value is not False}}


def total(raw: object) -> Total:
    """A problem's `sail` is here the position of its part."""
    found = running_total(raw)
    if found.fault:
        raise Invalid(Problem("parts", found.fault))
    return found


def running_total(raw: object, *, by_thread: bool = True) -> Total:
    """As `total`, for a worksheet that may be unfinished. Without the thread, only offsets below zero are bridged."""
    if not isinstance(raw, dict) or not isinstance(raw.get("parts"), list) or not 0 < len(raw["parts"]) <= MOST_PARTS:
        hint = _("A worksheet is an object whose “parts” list holds from 1 to %(most)s parts.")
        raise Invalid(Problem("parts", Message(hint, most=MOST_PARTS)))
    heading, problems = read_fields(_HEADING, raw)
    problems += unknown_keys(raw, ["parts", *(spec.key for spec in _HEADING)])
    unit, read = heading.get("unit", "m"), []
    for index, part in enumerate(raw["parts"]):
        try:
            read.append(read_part(part, unit, index))
        except Invalid as invalid:
            problems += invalid.problems
    if problems:
        raise Invalid(*problems)
    return Total(unit, _without_end_plates([_part(values, unit, by_thread) for values in read]))


def _part(values: Mapping[str, Any], unit: str, by_thread: bool) -> Part:
    kind = KINDS[values["kind"]]
    measured = [values[key] for key in kind.bridged]
    above_zero = [max(0.0, offset) for offset in measured]
    offsets = under_thread(measured) if by_thread else above_zero
    bridged = {**values, **dict(zip(kind.bridged, offsets, strict=True))}
    area, note = kind.area(bridged) * (-1 if values.get("subtract") else 1), None
    if offsets != above_zero:
        hint = _("A hollow in a leech is bridged by a thread from head to clew, so the offsets count as %(offsets)s.")
        note = Message(hint, offsets=Message("%(d)s; %(e)s; %(f)s", d=bridged["d"], e=bridged["e"], f=bridged["f"]))
    elif offsets != measured:
        note = Message(_("A hollow in a leech is bridged, so an offset below zero counts as zero."))
    if kind.key == "hole" and not exceeds(values["longest"] * METRES_PER[unit], 0.05):
        area, note = 0, Message(_("Not deducted: it is no more than 50 mm across."))  # 1.6
    if kind.key == "supporting_spar" and not exceeds(values["depth"], 1.5 * values["width"]):
        area, note = 0, Message(_("Not counted: its depth is no more than one and a half times its width."))  # 2.5
    return Part(kind, dict(values), round(area, 10) + 0.0, kind.outline(bridged), note)


def _without_end_plates(parts: list[Part]) -> list[Part]:
    """1.3: nearly level surfaces are left out, if together they are at most a tenth of the rest."""

    def is_level(part: Part) -> bool:
        return part.kind.key == "end_plate" and not exceeds(part.values["tilt"], 10)

    plates, rest = (fsum(part.area for part in parts if is_level(part) == level) for level in (True, False))
    if exceeds(plates, 0.1 * rest):
        counted = Message(_("Counted: the end plates come to more than a tenth of the rest."))
        return [replace(part, note=counted) if is_level(part) else part for part in parts]
    left_out = Message(_("Not counted: it is nearly level, and the end plates are at most a tenth of the rest."))
    return [replace(part, area=0.0, note=left_out) if is_level(part) else part for part in parts]
