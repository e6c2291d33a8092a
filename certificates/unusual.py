"""Values that stand out beside similar boats. Each is a concern for the reviewer."""

import json
from dataclasses import dataclass
from statistics import median

from django.db.models import F
from django.db.models.functions import Abs
from django.utils import timezone
from django.utils.translation import gettext as _

from boats.models import Declaration
from certificates.register import valid_at
from rules import display
from rules.core.fields import Data

FEWEST_PEERS, MOST_PEERS = 5, 25
LENGTH_RANGE = 1.35
SPREADS_AWAY = 3
LEAST_SHARE_AWAY = 0.15


@dataclass(frozen=True)
class Comparison:
    peers: int
    rows: list[dict[str, str]]

    @property
    def is_possible(self) -> bool:
        return self.peers >= FEWEST_PEERS


def unusual_values(declaration: Declaration, data: Data, rating: Data) -> Comparison:
    """Each peer is scaled to this boat's length. A value stands out when it is far from their median both in robust
    standard deviations and as a share."""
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
        if len(scaled) >= FEWEST_PEERS:
            usual = median(scaled)
            spread = 1.4826 * median(abs(other - usual) for other in scaled)
            if abs(value - usual) > max(SPREADS_AWAY * spread, LEAST_SHARE_AWAY * usual):
                rows.append(
                    {
                        "key": key,
                        "label": label,
                        "value": f"{display.number(value, 2)} {unit}",
                        "usual": f"{display.number(usual, 2)} {unit}",
                    }
                )
    return Comparison(len(peers), rows)
