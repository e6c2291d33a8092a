"""The form, line by line. Nothing is rounded but the rating."""

from collections.abc import Mapping
from math import fsum, sqrt

from rules.core.fields import Data
from rules.core.messages import Invalid, Message, Problem, _
from rules.core.numbers import exceeds, round_half_up
from rules.core.rating import Finding, Rating, Step

Constants = Mapping[str, float]


def rate(rating: Rating, d: Data, k: Constants) -> None:
    length = _length(rating, d, k)
    areas, bare_triangle = _areas(rating, d, k)
    msa = rating.note(
        Step("msa", "MSA", _("Measured sail area"), fsum(areas.values()), "Total", " + ".join(areas), areas, 2, "ft²")
    )
    rig = _rig_allowance(rating, d, k, areas["M"], bare_triangle, areas.get("Z"))
    propeller = rating.note(
        Step(
            "propeller_allowance", "PA", _("Propeller allowance"), k[f"propeller.{d['propeller']}"], "Prop.", decimals=2
        )
    )
    value = (length + k["area_factor"] * sqrt(msa) * rig) / k["divisor"] * propeller
    if value <= 0:
        raise Invalid(Problem("beam", Message(_("These figures give no rating. Check her length and her beam."))))
    formula = f"(L + {k['area_factor']:g} × √MSA × RA) / {k['divisor']:g} × PA"
    inputs = {"L": length, "MSA": msa, "RA": rig, "PA": propeller}
    rating.note(Step("rating", "R", _("Rating"), round_half_up(value, 2), "Rating", formula, inputs, 2))
    shown = ("lwl", "l", "msa", "rig_allowance", "propeller_allowance", "rating")
    rating.values = {step.key: round_half_up(step.value, 6) for step in rating.steps if step.key in shown}


def _length(rating: Rating, d: Data, k: Constants) -> float:
    def line(symbol: str, label: str, value: float, formula: str, **inputs: float) -> float:
        return rating.note(Step(symbol.lower(), symbol, label, value, symbol, formula, inputs, 2, "ft"))

    loa, share, factor = d["loa"], k["beam_share"], k["beam_factor"]
    lwl = line(
        "LWL", _("Waterline length"), loa - d["ohf"] - d["oha"], "LOA − OHF − OHA", LOA=loa, OHF=d["ohf"], OHA=d["oha"]
    )
    pl = line("PL", _("Mean length"), (loa + lwl) / 2, "(LOA + LWL) / 2", LOA=loa, LWL=lwl)
    bc = line(
        "BC",
        _("Beam correction"),
        factor * (share * loa - d["beam"]),
        f"{factor:g} × ({share:g} × LOA − Beam)",
        LOA=loa,
        Beam=d["beam"],
    )
    if pl + bc <= 0 and "j" in d and d["beam"] > 0.55 * loa:
        raise Invalid(Problem("beam", Message(_("These figures give no rating. Check her length and her beam."))))
    return line("L", _("Corrected length"), pl + bc, "PL + BC", PL=pl, BC=bc)


def _areas(rating: Rating, d: Data, k: Constants) -> tuple[dict[str, float], float]:
    """The areas that add up to MSA, by symbol, and the fore triangle before its corrections."""
    areas: dict[str, float] = {}

    def line(key: str, symbol: str, label: str, clause: str, value: float, formula: str = "", **inputs: float) -> float:
        areas[symbol] = value
        return rating.note(Step(key, symbol, label, value, clause, formula, inputs, 2, "ft²"))

    if "main_area" in d:
        main = line("mainsail", "M", _("Measured area of the gaff mainsail"), ".45 PB", d["main_area"])
    else:
        main = line(
            "mainsail",
            "M",
            _("Mainsail"),
            ".45 PB",
            k["mainsail"] * d["p"] * d["b"],
            f"{k['mainsail']:g} × P × B",
            P=d["p"],
            B=d["b"],
        )
    if "mule_area" in d:
        line("mule", "MU", _("Mule"), "Mule", k["mule"] * d["mule_area"], f"{k['mule']:g} × A", A=d["mule_area"])

    p2, j = d.get("p2", 0), d.get("j", 0)
    triangle = (
        line("fore_triangle", "FT", _("Fore triangle"), "0.5 P2 J", 0.5 * p2 * j, "0.5 × P2 × J", P2=p2, J=j)
        if j
        else 0
    )
    if "headsail_luff" in d:
        inputs = {"Luff": d["headsail_luff"], "LP": d["headsail_lp"]}
        alh = rating.note(
            Step(
                "alh",
                "ALH",
                _("Largest headsail"),
                0.5 * d["headsail_luff"] * d["headsail_lp"],
                "ALH",
                "0.5 × Luff × LP",
                inputs,
                2,
                "ft²",
            )
        )
        value, formula = k["headsail"] * max(0, alh - triangle), f"{k['headsail']:g} × max(0; ALH − FT)"
        line(
            "headsail_correction",
            "CH",
            _("Correction for the largest headsail"),
            "ALH",
            value,
            formula,
            ALH=alh,
            FT=triangle,
        )
    if j:
        value, formula = k["aspect"] * j * max(0, p2 - 2 * j), f"{k['aspect']:g} × J × max(0; P2 − 2 × J)"
        line("aspect_correction", "CA", _("Correction for aspect ratio"), "P2 − 2J", value, formula, P2=p2, J=j)

    # The footnote: a small fore triangle pays half for its excesses.
    height, spelt = (p2 / 2, "P2 / 2") if exceeds(k["small_fore_triangle"] * main, triangle) else (p2, "P2")
    if "msw" in d:
        value, formula = (
            max(0, d["msw"] - k["spinnaker_width"] * j) * height,
            f"max(0; MSW − {k['spinnaker_width']:g} × J) × {spelt}",
        )
        line("excess_spinnaker", "XS", _("Excess spinnaker width"), "MSW", value, formula, MSW=d["msw"], J=j, P2=p2)
    if "mspl" in d:
        value, formula = max(0, d["mspl"] - j) * height, f"max(0; MSPL − J) × {spelt}"
        line("excess_pole", "XP", _("Excess spinnaker pole"), "MSPL", value, formula, MSPL=d["mspl"], J=j, P2=p2)

    if "b1" in d:
        value, formula = (
            k["between_masts"] * (d["p1"] + d["p3"]) / 2 * d["b1"],
            f"{k['between_masts']:g} × (P1 + P3) / 2 × B1",
        )
        line(
            "between_masts", "BM", _("Area between the masts"), "B1", value, formula, P1=d["p1"], P3=d["p3"], B1=d["b1"]
        )
    if "mizzen_area" in d:
        line("mizzen", "Z", _("Measured area of the gaff mizzen"), "Bz Pz", d["mizzen_area"])
    elif "bz" in d:
        line("mizzen", "Z", _("Mizzen"), "Bz Pz", 0.5 * d["bz"] * d["pz"], "0.5 × Bz × Pz", Bz=d["bz"], Pz=d["pz"])
    return areas, triangle


def _rig_allowance(rating: Rating, d: Data, k: Constants, main: float, triangle: float, mizzen: float | None) -> float:
    """With a mizzen, its size decides between yawl, ketch and schooner, whatever she is called."""

    def allow(label: str, clause: str, value: float, formula: str = "", **inputs: float) -> float:
        return rating.note(Step("rig_allowance", "RA", label, value, clause, formula, inputs, 4))

    if mizzen is None:
        return allow(_("Rig allowance"), "Rig", k[f"rig.{d['rig'].replace('catboat', 'sloop')}"])
    inputs = {"Z": mizzen, "M": main, "FT": triangle}
    ratio = rating.note(
        Step(
            "mizzen_ratio", "ZR", _("Size of the mizzen"), mizzen / (main + triangle), "***", "Z / (M + FT)", inputs, 4
        )
    )
    of_main, of_mizzen = ("gaff" if key in d else "jib_headed" for key in ("main_area", "mizzen_area"))

    def weighted(label: str, clause: str, rig: str) -> float:
        a, b = k[f"rig.{of_main}_{rig}"], k[f"rig.{of_mizzen}_{rig}"]
        if a == b:
            return allow(label, clause, a)
        return allow(
            label,
            clause,
            (a * main + b * mizzen) / (main + mizzen),
            f"({a:g} × M + {b:g} × Z) / (M + Z)",
            M=main,
            Z=mizzen,
        )

    is_ketch, as_ketch = exceeds(ratio, k["test.ketch"]), _("Rig allowance, as a ketch")
    if exceeds(ratio, k["test.schooner"]):
        return allow(_("Rig allowance, as a schooner"), "***", k[f"rig.{of_main}_schooner"])
    if of_main == of_mizzen == "gaff" and (is_ketch or d["rig"].endswith("ketch")):
        value = k["rig.gaff_ketch" if exceeds(ratio, k["test.mixed"]) else "rig.gaff_yawl"]
        hint = _("The rule gives no allowance for a ketch with two gaff sails. This office takes %(share)s per cent.")
        rating.findings.append(Finding("gaff_ketch", "***", Message(hint, share=value * 100)))
        return allow(as_ketch, "***", value)
    if not is_ketch:
        return weighted(_("Rig allowance, as a yawl"), "*", "yawl")
    if of_main != of_mizzen and exceeds(ratio, k["test.mixed"]):
        return weighted(as_ketch, "***", "ketch")
    return allow(as_ketch, "***", 1 - k["rig.ketch_slope"] * ratio, f"1 − {k['rig.ketch_slope']:g} × ZR", ZR=ratio)
