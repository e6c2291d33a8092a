"""What makes her rating what it is, for the top of her certificate's page."""

from django.utils.translation import gettext as _

from certificates.models import Certificate
from rules import display
from rules.core.explaining import Allowance
from rules.office import edition_named

_CHART_WIDTH = 100


def _bar(certificate: Certificate, allowance: Allowance, scale: float, zero: float) -> display.Row:
    seconds, key = float(allowance.effect * 3600), allowance.key
    return {
        "label": _(allowance.label),
        "answer": display.shown(certificate.rule.fields[key], certificate.data[key]) if key else "",
        "seconds": abs(seconds),
        "signed": display.number(seconds, 0, signed=True),
        "is_credit": seconds < 0,
        "x": f"{zero + min(seconds, 0) * scale:.1f}",
        "width": f"{abs(seconds) * scale:.1f}",
    }


def makeup_of(certificate: Certificate) -> display.Row | None:
    rule = certificate.rule
    makeup = rule.makeup(certificate.rating, edition_named(rule, certificate.edition))
    if makeup is None:
        return None
    allowances = [allowance for allowance in makeup.allowances if allowance.effect]
    seconds = [0, *(float(allowance.effect * 3600) for allowance in allowances)]
    scale = _CHART_WIDTH / (max(seconds) - min(seconds) or 1)
    zero = -min(seconds) * scale
    parts = [_bar(certificate, allowance, scale, zero) for allowance in allowances]
    credits = [part for part in parts if part["is_credit"]]
    return {
        "by_size": float(makeup.by_size),
        "parts": parts,
        "zero": f"{zero:.1f}",
        "best": max(credits, key=lambda part: part["seconds"], default=None),
    }


def main_steps(steps: list[display.Row]) -> list[display.Row]:
    """For a rule that has no allowances to show."""
    results = (step for step in steps if step["is_result"])
    return [{"label": display.with_symbol(step["label"], step["symbol"]), "value": step["value"]} for step in results]
