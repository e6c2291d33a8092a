"""The annexed certificate, line by line. Each line is rounded to three decimals before the next uses it."""

from collections.abc import Mapping
from math import cbrt, sqrt

from rules.core.fields import Data
from rules.core.messages import Invalid, Message, Problem, _
from rules.core.numbers import round_half_up
from rules.core.rating import Rating, Step

Constants = Mapping[str, float]

LESS_RATES_HIGHER = frozenset(
    {
        "overhang_bow_l",  # 3.1: a shorter overhang lengthens L′
        "overhang_stern_l",
        "stern_side_height",  # 3.3: taken from the girth
        "overhang_bow_wl",  # 10.4: a longer waterline must weigh more
        "overhang_stern_wl",
        "weight",
        "beam_deck",  # 2.1: B and F are taken away
        "beam_waterline",
        "freeboard_bow",
        "freeboard_mid",
        "freeboard_stern",
    }
)
"""The figures that raise R as they shrink. Every other one raises it as it grows."""


def rate(rating: Rating, d: Data, k: Constants) -> None:
    def line(
        key: str,
        symbol: str,
        label: str,
        clause: str,
        value: float,
        formula: str = "",
        unit: str = "m",
        **inputs: float,
    ) -> float:
        return rating.note(Step(key, symbol, label, round_half_up(value, 3), clause, formula, inputs, 3, unit))

    j = line("j", "J", _("Rated fore triangle base"), "15.3", max(d["j"], d.get("pole_length", 0)))
    share = k["mainsail_share"]
    main = line(
        "mainsail",
        "SM",
        _("Mainsail"),
        "14.1",
        d["p"] * d["e"] * share / 2,
        f"P × E × {share:g} / 2",
        "m²",
        P=d["p"],
        E=d["e"],
    )
    fore = line("fore_triangle", "SF", _("Fore triangle"), "14.1", j * d["i"] / 2, "J × I / 2", "m²", J=j, I=d["i"])
    s = line("s", "S", _("Rated sail area"), "14.1", main + fore, "SM + SF", "m²", SM=main, SF=fore)
    root = line("root_s", "√S", _("Square root of the sail area"), "2.1", sqrt(s), "√S", S=s)

    ends = line(
        "overhangs_wl", "OW", _("Overhangs at the waterline"), "10.4", d["overhang_bow_wl"] + d["overhang_stern_wl"]
    )
    lf = line("lf", "Lf", _("Waterline length"), "10.4", d["loa"] - ends, "LOA − OW", LOA=d["loa"], OW=ends)
    base, slope, times = k["displacement_base"], k["displacement_slope"], k["weight_factor"]
    least = line(
        "least_displacement",
        "Dt",
        _("Least displacement"),
        "10.4",
        (base + slope * lf) ** 3,
        f"({base:g} + {slope:g} × Lf)^3",
        "t",
        Lf=lf,
    )

    ends = line("overhangs_l", "OL", _("Overhangs at L′"), "3.1", d["overhang_bow_l"] + d["overhang_stern_l"])
    measured = line(
        "measured_length", "L′", _("Measured length"), "3.1", d["loa"] - ends, "LOA − OL", LOA=d["loa"], OL=ends
    )
    twice = line("bow_height", "HB", _("Twice the height at the bow"), "3.2", k["bow_height"])
    formula = f"max({k['bow_least']:g}; G − HB)"
    bow = line(
        "bow_difference",
        "OB",
        _("Bow girth difference"),
        "3.2",
        max(k["bow_least"], d["bow_girth"] - twice),
        formula,
        G=d["bow_girth"],
        HB=twice,
    )
    bow = line(
        "bow_correction",
        "CB",
        _("Bow girth correction"),
        "3.1",
        k["bow_factor"] * bow,
        f"{k['bow_factor']:g} × OB",
        OB=bow,
    )
    twice = line("stern_height", "HS", _("Twice the height at the stern"), "3.3", 2 * d["stern_side_height"])
    stern = line(
        "stern_difference",
        "OS",
        _("Stern girth difference"),
        "3.3",
        d["stern_girth"] - twice,
        "G − HS",
        G=d["stern_girth"],
        HS=twice,
    )
    stern = line(
        "stern_correction",
        "CS",
        _("Stern girth correction"),
        "3.3",
        stern / k["stern_divisor"],
        f"OS / {k['stern_divisor']:g}",
        OS=stern,
    )
    length = line(
        "l",
        "L",
        _("Corrected length"),
        "3.1",
        measured + bow + stern,
        "L′ + CB + CS",
        "m",
        **{"L′": measured},
        CB=bow,
        CS=stern,
    )

    light = max(0, times * (lf - (cbrt(d["weight"]) - base) / slope)) if d["weight"] < least else 0
    formula = f"{times:g} × (Lf − (D^(1/3) − {base:g}) / {slope:g})" if light else ""
    light = line("weight_penalty", "PW", _("Weight penalty"), "10.4", light, formula, Lf=lf, D=d["weight"], Dt=least)
    added = line(
        "l_plus_root_s",
        "A",
        _("Length and sail area together"),
        "2.1",
        length + light + root,
        "L + PW + √S",
        "m",
        L=length,
        PW=light,
        **{"√S": root},
    )

    beam = line(
        "b",
        "B",
        _("Rated beam"),
        "5",
        (d["beam_deck"] + 3 * d["beam_waterline"]) / 4,
        "(b0 + 3 × b1) / 4",
        b0=d["beam_deck"],
        b1=d["beam_waterline"],
    )
    half = line(
        "half_b", "HB′", _("Share of the beam"), "2.1", k["beam_share"] * beam, f"{k['beam_share']:g} × B", B=beam
    )
    boards = line(
        "freeboards",
        "FS",
        _("Sum of the freeboards"),
        "4",
        d["freeboard_bow"] + d["freeboard_mid"] + d["freeboard_stern"],
    )
    f = line(
        "f",
        "F",
        _("Mean freeboard"),
        "4",
        min(boards / 3, k["freeboard_most"]),
        f"min(FS / 3; {k['freeboard_most']:g})",
        FS=boards,
    )
    taken = line(
        "half_b_plus_f", "T", _("Beam and freeboard together"), "2.1", half + f, "HB′ + F", "m", **{"HB′": half}, F=f
    )
    rest = line("remainder", "M", _("Total of the measurements"), "2.1", added - taken, "A − T", A=added, T=taken)
    if rest <= 0:
        raise Invalid(Problem("beam_deck", Message(_("These figures give no rating. Check her length and her beam."))))
    divided = line("divided", "Q", _("Uncorrected rating"), "2.1", rest / k["divisor"], f"M / {k['divisor']:g}", M=rest)

    excess = line(
        "excess_draught",
        "X",
        _("Excess of draught"),
        "6",
        max(0, d["draught"] - k["draught_most"]),
        f"max(0; TE − {k['draught_most']:g})",
        TE=d["draught"],
    )
    deep = line(
        "draught_penalty",
        "PD",
        _("Draught penalty"),
        "6",
        k["draught_factor"] * excess,
        f"{k['draught_factor']:g} × X",
        X=excess,
    )
    # The annex has this line, but no rule says how to work it out.
    line("tumblehome", "", _("Correction for tumblehome"), "23.3", 0)
    if "equitable_rating" in d:
        line("computed_rating", "R′", _("Computed rating"), "2.1", divided + deep, "Q + PD", Q=divided, PD=deep)
        line("rating", "R", _("Equitable rating"), "23.1", d["equitable_rating"])
    else:
        line("rating", "R", _("Rating"), "2.1", divided + deep, "Q + PD", Q=divided, PD=deep)

    if area := _largest_area(length + light - taken, k["limit.rating"] - deep, k["divisor"]):
        line("largest_sail_area", "", _("Largest sail area within the rating limit"), "2.1", area, unit="m²")
    rating.publish(
        "l", "lf", "s", "b", "f", "weight_penalty", "draught_penalty", "computed_rating", "rating", "largest_sail_area"
    )


def _largest_area(without_sails: float, most: float, divisor: float) -> float:
    """Searched for in thousandths, so that it holds through each line's rounding."""
    fits, too_large = 0, 1_000_000
    while too_large - fits > 1:
        middle = (fits + too_large) // 2
        root = round_half_up(sqrt(middle / 1000), 3)
        if round_half_up(round_half_up(without_sails + root, 3) / divisor, 3) <= round_half_up(most, 3):
            fits = middle
        else:
            too_large = middle
    return fits / 1000
