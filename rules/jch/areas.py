"""Sail areas (C.10) and the rated area S (D.1.2)."""

from collections import defaultdict
from collections.abc import Mapping
from math import fsum

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.numbers import heron, round_half_up
from rules.core.rating import Rating, SailUse, Step
from rules.jch.choices import DOWNWIND_SAILS, MAINSAILS
from rules.jch.sail_kinds import KINDS

Constants = Mapping[str, float]
TRIANGLES = {
    "gaff": (("mae", "mah", "mad"), ("mau", "maf", "mad")),
    "topsail": (("ff", "fe", "fu"),),
    "three_sided": (("luff", "leech", "foot"),),
    "fisherman": (("fie", "fih", "fid"), ("fiu", "fif", "fid")),
}
_MEASURED = {
    key: [spec.key for spec in kind.fields.values() if spec.kind == "number" and spec.required]
    for key, kind in KINDS.items()
}


def sail_area(sail: Data, k: Constants) -> tuple[float, str, str]:
    """The area, its formula and its clause."""
    match kind := sail["kind"]:
        case "bermudan":
            return k["area.bermudan"] * sail["p"] * sail["e"], f"{k['area.bermudan']:g} × P × E", "C.10.2.2"
        case "headsail" | "gennaker":
            factor = k[f"area.{kind}"]
            area, formula = factor * sail["hlu"] * sail["hlp"], f"{factor:g} × HLU × HLP"
            if sail.get("battens"):
                return area * k["area.battens"], f"{formula} × {k['area.battens']:g}", "D.2.1.3.8"
            return area, formula, "C.10.3.1.2" if kind == "headsail" else "C.10.4.1"
        case "gaff" | "topsail" | "fisherman" | "three_sided":
            area = sum(heron(*(sail[side] for side in sides)) for sides in TRIANGLES[kind])
            formula = " + ".join(f"Δ({', '.join(sides).upper()})" for sides in TRIANGLES[kind])
            if kind == "gaff":
                return round_half_up(area, 2), formula, "C.10.2.3"
            return area, formula, {"topsail": "C.10.2.4", "fisherman": "C.10.4.2", "three_sided": "D.1.2.1"}[kind]
        case "symmetric_spinnaker":
            return sail["sl"] * (sail["sfl"] + 4 * sail["shw"]) / 6, "SL × (SFL + 4 × SHW) / 6", "C.10.5.2"
        case "special":
            return sail["area"], "", "C.10.5.4"
    area = 0.5 * (sail["alu"] + sail["ale"]) * (sail["asf"] + 4 * sail["amg"]) / 6
    return area, "0.5 × (ALU + ALE) × (ASF + 4 × AMG) / 6", "C.10.4.3" if kind == "mizzen_staysail" else "C.10.5.3"


def _role(kind: str) -> str:
    return "mainsail" if kind in MAINSAILS else "downwind" if kind in DOWNWIND_SAILS else kind


def set_of(sail: Data) -> str:
    """The headsails that it is flown with, if any. "a" and "A" are one set."""
    return str(sail.get("set", "")).casefold()


def counted(sails: list[Data], areas: list[float]) -> dict[str, list[int]]:
    """D.1.2: for each part of S, the positions of the sails that count in it, largest first."""
    largest: dict[tuple[str, str], int] = {}
    sets: dict[object, list[int]] = defaultdict(list)
    for index in sorted(range(len(sails)), key=lambda index: -areas[index]):
        sail = sails[index]
        if sail["kind"] == "headsail":
            sets[set_of(sail) or index].append(index)
        else:
            largest.setdefault((_role(sail["kind"]), sail.get("mast", "")), index)

    def of(*roles: str) -> list[int]:
        return [index for (role, _mast), index in largest.items() if role in roles]

    def total(group: list[int]) -> float:
        return fsum(areas[index] for index in group)

    headsails, reaching = max(sets.values(), key=total, default=[]), of("gennaker", "mizzen_staysail", "fisherman")
    return {
        "SGV": of("mainsail", "topsail"),
        "SVP": headsails or reaching[:1],
        "SVL": reaching,
        "SVGL": of("downwind") or max(headsails, reaching[:1], key=total),
    }


def sail_uses(sails: list[Data], areas: list[float]) -> list[SailUse]:
    rated = {index for group in counted(sails, areas).values() for index in group}

    def why_not(sail: Data) -> str:
        if sail["kind"] == "special":
            return _("Does not count: a special sail is listed, and never rated.")
        if "set" in sail:
            return _("Does not count: another headsail, or set of them, is larger than its set.")
        if sail["kind"] == "headsail":
            return _("Does not count: it is flown alone, and another headsail, or set of them, is larger.")
        if "mast" in sail:
            return _("Does not count: a larger sail of its kind is on the same mast.")
        return _("Does not count: only her largest sail of this kind does.")

    return [
        SailUse(index in rated, Message(_("Counts in her rating.") if index in rated else why_not(sail)))
        for index, sail in enumerate(sails)
    ]


def rated_area(rating: Rating, sails: list[Data], k: Constants) -> float:
    areas = []
    for index, sail in enumerate(sails):
        area, formula, clause = sail_area(sail, k)
        inputs = {key.upper(): sail[key] for key in _MEASURED[sail["kind"]]} if formula else {}
        areas.append(
            rating.note(Step("sail", "", KINDS[sail["kind"]].label, area, clause, formula, inputs, 2, "m²", index))
        )
    groups = counted(sails, areas)

    def part(symbol: str, label: str, clause: str, share: float) -> float:
        inputs = {f"A{position}": areas[index] for position, index in enumerate(groups[symbol], 1)}
        total = " + ".join(inputs)
        formula = total if share == 1 or not inputs else f"{share:g} × ({total})"
        value = share * fsum(inputs.values())
        return rating.note(Step(symbol.lower(), symbol, label, value, clause, formula, inputs, 2, "m²"))

    parts = {
        "SGV": part("SGV", _("Mainsails and topsails"), "D.1.2.1", 1),
        "SVP": part("SVP", _("Headsails"), "D.1.2.2", k["s.headsails"]),
        "SVL": part("SVL", _("Reaching sails"), "D.1.2.3", k["s.reaching"]),
        "SVGL": part("SVGL", _("Downwind sails"), "D.1.2.4", k["s.downwind"]),
    }
    total = fsum(parts.values())
    return rating.note(Step("s", "S", _("Rated sail area"), total, "D.1.2", " + ".join(parts), parts, 2, "m²"))
