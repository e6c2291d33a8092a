"""Sail areas (C.10) and the rated area S (D.1.2)."""

from collections import defaultdict
from collections.abc import Mapping
from math import fsum

from rules.core.fields import Data
from rules.core.messages import _
from rules.core.numbers import heron, round_half_up
from rules.core.rating import Rating, Step
from rules.jch.choices import DOWNWIND_SAILS, MAINSAILS
from rules.jch.sail_kinds import KINDS

Constants = Mapping[str, float]
TRIANGLES = {
    "gaff": (("mae", "mah", "mad"), ("mau", "maf", "mad")),
    "topsail": (("ff", "fe", "fu"),),
    "fisherman": (("fie", "fih", "fid"), ("fiu", "fif", "fid")),
}
_MEASURED = {key: [spec.key for spec in kind.groups[0].fields if spec.kind == "number"] for key, kind in KINDS.items()}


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
        case "gaff" | "topsail" | "fisherman":
            area = sum(heron(*(sail[side] for side in sides)) for sides in TRIANGLES[kind])
            formula = " + ".join(f"Δ({', '.join(sides).upper()})" for sides in TRIANGLES[kind])
            if kind == "gaff":
                return round_half_up(area, 2), formula, "C.10.2.3"
            return area, formula, "C.10.2.4" if kind == "topsail" else "C.10.4.2"
        case "symmetric_spinnaker":
            return sail["sl"] * (sail["sfl"] + 4 * sail["shw"]) / 6, "SL × (SFL + 4 × SHW) / 6", "C.10.5.2"
        case "special":
            return sail["area"], "", "C.10.5.4"
    area = 0.5 * (sail["alu"] + sail["ale"]) * (sail["asf"] + 4 * sail["amg"]) / 6
    return area, "0.5 × (ALU + ALE) × (ASF + 4 × AMG) / 6", "C.10.4.3" if kind == "mizzen_staysail" else "C.10.5.3"


def rated_area(rating: Rating, sails: list[Data], k: Constants) -> float:
    largest: dict[tuple[str, str], float] = {}
    headsail_sets: dict[object, list[float]] = defaultdict(list)
    for index, sail in enumerate(sails):
        kind = sail["kind"]
        area, formula, clause = sail_area(sail, k)
        inputs = {key.upper(): sail[key] for key in _MEASURED[kind]} if formula else {}
        rating.note(Step("sail", "", KINDS[kind].label, area, clause, formula, inputs, 2, "m²", index))
        if kind == "headsail":
            headsail_sets[sail.get("set", index)].append(area)
        else:
            group = "mainsail" if kind in MAINSAILS else "downwind" if kind in DOWNWIND_SAILS else kind
            place = (group, sail.get("mast", ""))
            largest[place] = max(area, largest.get(place, 0))

    def areas(*groups: str) -> list[float]:
        return sorted((area for (group, _mast), area in largest.items() if group in groups), reverse=True)

    def part(symbol: str, label: str, clause: str, share: float, counted: list[float]) -> float:
        inputs = {f"A{position}": area for position, area in enumerate(counted, 1)}
        total = " + ".join(inputs)
        formula = total if share == 1 or not counted else f"{share:g} × ({total})"
        return rating.note(Step(symbol.lower(), symbol, label, share * fsum(counted), clause, formula, inputs, 2, "m²"))

    headsails = sorted(max(headsail_sets.values(), key=fsum, default=[]), reverse=True)
    reaching = areas("gennaker", "mizzen_staysail", "fisherman")
    stand_in = max(headsails, reaching[:1], key=fsum)
    parts = {
        "SGV": part("SGV", _("Mainsails and topsails"), "D.1.2.1", 1, areas("mainsail", "topsail")),
        "SVP": part("SVP", _("Headsails"), "D.1.2.2", k["s.headsails"], headsails or reaching[:1]),
        "SVL": part("SVL", _("Reaching sails"), "D.1.2.3", k["s.reaching"], reaching),
        "SVGL": part("SVGL", _("Downwind sails"), "D.1.2.4", k["s.downwind"], areas("downwind") or stand_in),
    }
    total = fsum(parts.values())
    return rating.note(Step("s", "S", _("Rated sail area"), total, "D.1.2", " + ".join(parts), parts, 2, "m²"))
