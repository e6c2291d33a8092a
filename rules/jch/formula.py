"""Section D, from the hull and the rated area to the time correction factor."""

from math import cbrt, sqrt

from rules.core.fields import Data
from rules.core.messages import Invalid, Message, Problem, _
from rules.core.numbers import round_half_up
from rules.core.rating import Rating, Step
from rules.jch.areas import Constants, rated_area
from rules.jch.editions import CLAUSES, FD_TERMS


def design_year(data: Data) -> int:
    return int(data.get("design_year", data["build_year"] - 1))


def rate(rating: Rating, data: Data, k: Constants) -> None:
    note, lh, lwl = rating.note, data["lh"], data["lwl"]
    hull = "classic_1" if data["hull_type"] == "twin_keel" else data["hull_type"]  # D.1.3.2

    share = k["l.overhang_share"]
    formula = f"LWL + {share:g} × (LH − LWL)"
    length = lwl + share * (lh - lwl)
    note(Step("l", "L", _("Dynamic waterline length"), length, "D.1.1", formula, {"LH": lh, "LWL": lwl}, 3, "m"))
    area = rated_area(rating, data["sails"], k)
    fd = _displacement_factor(rating, data, hull, k)

    r = length * sqrt(area) / (k["r.divisor"] * cbrt(fd))
    formula = f"L × √S / ({k['r.divisor']:g} × FD^(1/3))"
    note(Step("r", "R", _("Uncorrected rating"), r, "D.1", formula, {"L": length, "S": area, "FD": fd}, 4))
    c = _correction(rating, data, hull, area, fd, k)
    rc = note(Step("rc", "Rc", _("Corrected rating"), round_half_up(r * c, 4), "D.2", "R × C", {"R": r, "C": c}, 4))

    ftc = time_factor(rc, k)
    formula = f"{k['ftc.base']:g} + {k['ftc.slope']:g} × √Rc"
    note(Step("ftc", "Ftc", _("Time correction factor"), ftc, "D.3", formula, {"Rc": rc}, 4))
    rating.publish("l", "s", "fd", "r", "c", "rc", "ftc")


def time_factor(rc: float, k: Constants) -> float:
    """D.3."""
    return round_half_up(k["ftc.base"] + k["ftc.slope"] * sqrt(rc), 4)


def _displacement_factor(rating: Rating, data: Data, hull: str, k: Constants) -> float:
    share, of_length, of_beam, of_draught, divisor = (k[f"fd.{hull}.{term}"] for term in FD_TERMS)
    symbol, draught = ("TE", data["te"]) if "te" in data else ("TEdh", data["te_up"])
    length = share * data["lh"] + (1 - share) * data["lwl"]
    fd = round_half_up(length**of_length * data["bh"] ** of_beam * draught**of_draught / divisor, 3)
    if fd == 0:
        raise Invalid(Problem("bh", Message(_("This hull is too small to rate. Check her beam and draught."))))
    base = f"({share:g} × LH + {1 - share:g} × LWL)" if share else "LWL"
    formula = f"{base}^{of_length:g} × BH^{of_beam:g} × {symbol}^{of_draught:g} / {divisor:g}"
    inputs = {**({"LH": data["lh"]} if share else {}), "LWL": data["lwl"], "BH": data["bh"], symbol: draught}
    return rating.note(Step("fd", "FD", _("Displacement factor"), fd, CLAUSES[f"fd.{hull}.beam"], formula, inputs))


def _correction(rating: Rating, data: Data, hull: str, area: float, fd: float, k: Constants) -> float:
    """D.2.1."""
    factors: dict[str, float] = {}

    def factor(symbol: str, label: str, row: str, value: float, formula: str = "", **inputs: float) -> float:
        factors[symbol] = value
        return rating.note(Step(symbol.lower().replace(".", "_"), symbol, label, value, CLAUSES[row], formula, inputs))

    def look_up(symbol: str, label: str, row: str, applies: bool = True) -> float:
        return factor(symbol, label, row, k[row] if applies else 0.0)

    def replaced(symbol: str, label: str, row: str, year: int | None) -> float:
        designed, season = design_year(data), rating.season
        if year is None or season == designed:
            return factor(symbol, label, row, 0.0)
        value = round_half_up(k[row] * (year - designed) / (season - designed), 3)
        return factor(symbol, label, row, value, f"{k[row]:g} × (M − P) / (X − P)", M=year, P=designed, X=season)

    def age(symbol: str, label: str, year: int) -> float:
        if year <= k["c6.last_linear_year"]:
            formula = f"Y / {k['c6.divisor']:g} − {k['c6.offset']:g}"
        else:
            formula = f"({k['c6.quartic']:g} × Y^4 − {k['c6.cubic']:g} × Y^3) / 10^10"
        return factor(symbol, label, "c6.offset", age_allowance(year, k), formula, Y=year)

    c1 = look_up("C1", _("Rig"), f"c1.{data['rig']}")
    c2 = look_up("C2", _("Hull type"), f"c2.{hull}")
    symbol, draught = ("TE", data["te"]) if "te" in data else ("TEdb", data["te_down"])
    inputs = {symbol: draught, "LWL": data["lwl"], "Kref": k[f"kref.{hull}"]}
    c2a = k["c2a.factor"] * (draught / data["lwl"] - k[f"kref.{hull}"])
    factor(
        "C2a", _("Draught correction"), "c2a.factor", c2a, f"{k['c2a.factor']:g} × ({symbol} / LWL − Kref)", **inputs
    )
    c3_2 = look_up("C3.2", _("Sail cloth"), f"c3_2.{data['sail_material']}")
    c3_3 = replaced("C3.3", _("Replaced mast or boom"), "c3_3", data.get("mast_change_year"))
    c3_4 = replaced("C3.4", _("Other replaced spar"), "c3_4", data.get("spar_change_year"))
    c3_5 = look_up("C3.5", _("Exotic spars"), "c3_5", data["exotic_spars"])
    c3_6 = look_up("C3.6", _("No winches"), "c3_6", not data["winches"])
    c4 = look_up("C4", _("Hull material"), f"c4.{data['hull_material']}")
    c5 = look_up("C5", _("Propeller"), f"c5.{data['propeller']}")
    # A.12.5.2: after a major change its years stand for the boat's own, here and nowhere else.
    hull_year = max(data.get(key, 0) for key in ("build_year", "rebuild_year", "major_change_launch_year"))  # C.6.3
    c6_1 = age("C6.1", _("Age of the hull"), hull_year)
    c6_2 = age("C6.2", _("Age of the design"), data.get("major_change_design_year", design_year(data)))
    if data["performance_class"] == 1:
        c7 = round_half_up(k["c7.1"] * area / fd, 2)
        factor("C7", _("Performance class"), "c7.1", c7, f"{k['c7.1']:g} × S / FD", S=area, FD=fd)
    else:
        c7 = look_up("C7", _("Performance class"), f"c7.{data['performance_class']}")

    c = c1 * (1 + c2 + c2a) * (1 + c3_2) * (1 + c3_3 + c3_4) * (1 + c3_5) * (1 + c3_6)
    c *= (1 + c4) * (1 + c5) * (1 + c6_1 + c6_2) * (1 + c7)
    formula = "C1 (1+C2+C2a) (1+C3.2) (1+C3.3+C3.4) (1+C3.5) (1+C3.6) (1+C4) (1+C5) (1+C6.1+C6.2) (1+C7)"
    return rating.note(Step("c", "C", _("Correction factor"), c, "D.2.1", formula, factors))


def age_allowance(year: int, k: Constants) -> float:
    """D.2.1.6."""
    if year <= k["c6.last_linear_year"]:
        return round_half_up(year / k["c6.divisor"] - k["c6.offset"], 3)
    return round_half_up((k["c6.quartic"] * year**4 - k["c6.cubic"] * year**3) * 1e-10, 3)
