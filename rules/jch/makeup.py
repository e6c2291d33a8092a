"""The factors of D.2.1, one after another, each as what it does to her Ftc."""

from decimal import Decimal
from typing import Any

from rules.core.explaining import Allowance, Makeup
from rules.core.messages import _
from rules.core.numbers import round_half_up
from rules.jch.areas import Constants
from rules.jch.formula import time_factor


def makeup(rating: dict[str, Any], k: Constants) -> Makeup:
    """From the stored steps, since a certificate is never recomputed."""
    step = {each["key"]: each["value"] for each in rating["steps"]}
    factors = [
        (_("her rig"), "rig", step["c1"]),
        (_("her keel and draught"), "hull_type", 1 + step["c2"] + step["c2a"]),
        (_("her sail cloth"), "sail_material", 1 + step["c3_2"]),
        (_("her spars"), "", (1 + step["c3_3"] + step["c3_4"]) * (1 + step["c3_5"])),
        (_("having no winches"), "", 1 + step["c3_6"]),
        (_("her hull’s material"), "hull_material", 1 + step["c4"]),
        (_("her propeller"), "propeller", 1 + step["c5"]),
        (_("her age"), "", 1 + step["c6_1"] + step["c6_2"]),
        (_("her class"), "performance_class", 1 + step["c7"]),
    ]
    factors = [row for row in factors if row[2] != 1]
    corrected, stops = step["r"], []
    for _label, _key, factor in factors:
        stops.append(time_factor(round_half_up(corrected, 4), k))
        corrected *= factor
    printed = [Decimal(repr(stop)) for stop in (*stops, rating["values"]["ftc"])]
    steps = zip(factors, printed, printed[1:], strict=False)
    return Makeup(printed[0], [Allowance(label, key, after - before) for (label, key, _f), before, after in steps])
