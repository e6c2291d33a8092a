"""How far a measured value may be from the declared one. The rules give no tolerances: the defaults are ours."""

from django.db import transaction
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.models import User
from measurers.models import Tolerance
from rules.core.compare import Value
from rules.core.rule import Rule

Tolerances = dict[str, tuple[float, float]]
OTHER = "other"
"""Weights, areas, and lengths in a section with no tolerance of its own."""
_MILLIMETRES_IN = {"mm": 1, "m": 1000, "ft": 304.8}


def tolerances_of(rule: Rule) -> Tolerances:
    chosen = {row.group: (row.millimetres, row.per_cent) for row in Tolerance.objects.filter(rule_key=rule.key)}
    return {group: chosen.get(group, default) for group, default in {**rule.tolerances, OTHER: (0, 3)}.items()}


def tolerance_for(rule: Rule, tolerances: Tolerances, declared: Value) -> float:
    """In the value's own unit. Only a measurement has one: a choice or a year must match."""
    spec = declared.field
    if spec.kind != "number":
        return 0
    group = next(s.key for s in rule.sections if spec.key in s.fields) if declared.sail is None else "sails"
    is_length = spec.unit in _MILLIMETRES_IN
    millimetres, per_cent = tolerances.get(group if is_length else OTHER, tolerances[OTHER])
    least = millimetres / _MILLIMETRES_IN[spec.unit] if is_length else 0
    return round(float(max(least, abs(declared.value) * per_cent / 100)), 6)


@transaction.atomic
def tolerances_set(*, actor: User, rule: Rule, tolerances: Tolerances) -> None:
    require_council(actor)
    for group, (millimetres, per_cent) in tolerances.items():
        Tolerance.objects.update_or_create(
            rule_key=rule.key, group=group, defaults={"millimetres": millimetres, "per_cent": per_cent}
        )
    summary = "; ".join(f"{group}: {mm:g} mm, {per_cent:g} %" for group, (mm, per_cent) in tolerances.items())
    audit(actor, gettext_noop("Set the tolerances"), rule.prefix, reason=summary)
