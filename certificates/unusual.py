"""The boats in the register that she can be compared with: her sister ships, and those of her length."""

import json
from dataclasses import dataclass

from django.db.models import F
from django.db.models.functions import Abs
from django.utils import timezone
from django.utils.translation import gettext as _

from boats.models import Declaration
from certificates.register import valid_at
from rules import display
from rules.core.fields import Data
from rules.core.plausibility.known import LEAST_SHARE_AWAY as LEAST_SHARE_AWAY
from rules.core.plausibility.known import SPREADS_AWAY as SPREADS_AWAY
from rules.core.plausibility.known import band_of
from rules.core.typed import fold

FEWEST_PEERS, MOST_PEERS = 5, 25
LENGTH_RANGE = 1.35


@dataclass(frozen=True)
class Comparison:
    peers: int
    rows: list[dict[str, str]]

    @property
    def is_possible(self) -> bool:
        return self.peers >= FEWEST_PEERS


def sisters_of(declaration: Declaration, data: Data) -> list[Data]:
    """The valid certificates of other boats that name her series, however they spell it."""
    named = fold(data.get("series", ""))
    if not named:
        return []
    others = valid_at(timezone.now()).filter(rule_key=declaration.rule_key).exclude(boat=declaration.boat_id)
    spellings = [name for name in others.order_by().values_list("series", flat=True).distinct() if fold(name) == named]
    first = others.filter(series__in=spellings).order_by("boat")[:MOST_PEERS]
    return [json.loads(theirs) for theirs in first.values_list("certificate__data_json", flat=True)]


def unusual_values(declaration: Declaration, data: Data, rating: Data) -> Comparison:
    """Each peer is scaled to this boat's length."""
    rule = declaration.rule
    length = rule.facets(data).length
    near = valid_at(timezone.now()).filter(
        rule_key=rule.key, length__range=(length / LENGTH_RANGE, length * LENGTH_RANGE)
    )
    nearest = near.exclude(boat=declaration.boat_id).order_by(Abs(F("length") - length), "pk")[:MOST_PEERS]
    peers = [
        (length / their_length, {**values, **json.loads(theirs)})
        for their_length, values, theirs in nearest.values_list("length", "values", "certificate__data_json")
    ]
    powers = {"m": 1, "ft": 1, "m²": 2, "ft²": 2, "t": 3}
    ours = {
        key: (display.label(s), s.unit, data[key]) for key, s in rule.fields.items() if key in data and s.unit in powers
    }
    ours |= {
        s["key"]: (_(s["label"]), s["unit"], s["value"])
        for s in rating["steps"]
        if s["key"] in rating["values"] and s["unit"] in powers
    }
    rows = []
    for key, (label, unit, value) in ours.items():
        scaled = [values[key] * scale ** powers[unit] for scale, values in peers if key in values]
        if len(scaled) >= FEWEST_PEERS and not (band := band_of(scaled)).holds(value):
            hers, usual = (f"{display.number(figure, 2)} {unit}" for figure in (value, band.usual))
            rows.append({"key": key, "label": label, "value": hers, "usual": usual})
    return Comparison(len(peers), rows)
