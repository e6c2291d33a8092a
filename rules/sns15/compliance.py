"""The compliance table. An item that has not been measured is never shown as passed."""

from collections.abc import Iterator
from typing import Any

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.numbers import round_half_up
from rules.core.rating import Finding, Limit, Rating
from rules.sns15 import checklist, impossible
from rules.sns15.declaration import SECTIONS
from rules.sns15.editions import MAIN_LIMITS
from rules.sns15.formula import Constants
from rules.sns15.limits import MEASURED

_FIELDS = {key: spec for section in SECTIONS for key, spec in section.fields.items()}
_MAIN = {key: (label, clause) for key, label, clause, _bound in MAIN_LIMITS}
_RECORDED = {
    "inside_ballast": "10.1",
    "has_winglets": "11.9",
    "hull_build": "13.4",
    "deck_build": "13.4",
    "construction_certificate": "23.1",
}


def judge(rating: Rating, d: Data, k: Constants) -> None:
    lines = {step.key: step.value for step in rating.steps}
    reasons = impossible.reasons(d, k)
    for limit in (*_main_limits(lines, d, k), *_measured(lines, d, k), *_attested(d)):
        why = _miss(limit) if limit.state == "failed" else reasons.get(limit.key)
        if why:
            rating.findings.append(Finding(f"limit.{limit.key}", limit.clause, why, blocks=True))
        if why and limit.state != "failed":
            # Its margin would be on the right side, and means nothing.
            rating.limits.append(limit._replace(state="failed", margin=None))
        else:
            rating.limits.append(limit)
    if lines["rating"] > k["limit.rating"]:
        if area := lines.get("largest_sail_area"):
            advice = Message(
                _("A sail area of %(area)s m² would bring her to %(limit)s."), area=area, limit=k["limit.rating"]
            )
        else:
            advice = Message(_("No sail area would bring her to %(limit)s."), limit=k["limit.rating"])
        rating.findings.append(Finding("largest_sail_area", "2.1", advice))


def _miss(limit: Limit) -> Message:
    if limit.value is None or limit.bound is None:
        return Message(_("The measurer does not attest: %(label)s."), label=Message(limit.label))
    by = Message("%(n)s %(unit)s", n=abs(limit.margin or 0), unit=limit.unit) if limit.unit else abs(limit.margin or 0)
    hint = _("%(label)s is %(value)s, and misses its limit of %(bound)s by %(by)s.")
    return Message(hint, label=Message(limit.label), value=limit.value, bound=limit.bound, by=by)


def _limit(
    key: str,
    label: str,
    clause: str,
    value: float | None,
    bound: float | None,
    kind: str,
    unit: str,
    otherwise: Any = "failed",
) -> Limit:
    """`otherwise` is the state of a value on the wrong side."""
    is_most, bound = kind != "least", None if bound is None else round_half_up(bound, 3)
    if value is None or bound is None:
        return Limit(key, label, clause, "unmeasured", value, bound, is_most, None, unit)
    margin = round_half_up(bound - value if is_most else value - bound, 6)
    is_within = margin > 0 if kind == "under" else margin >= 0
    return Limit(key, label, clause, "passed" if is_within else otherwise, value, bound, is_most, margin, unit)


def _main_limits(lines: dict[str, float], d: Data, k: Constants) -> Iterator[Limit]:
    def main(
        key: str, value: float | None, unit: str = "m", kind: str = "most", bound: float = 0, otherwise: str = "failed"
    ) -> Limit:
        return _limit(key, *_MAIN[key], value, max(bound, k[f"limit.{key}"]), kind, unit, otherwise)

    yield main("rating", lines["rating"])
    yield main("loa", d["loa"])
    if d.get("build_year", 9999) < 1944:  # 14.1
        allowed = d.get("historic_sail_area", 0)
        yield main("s", lines["s"], "m²", bound=allowed, otherwise="failed" if allowed else "exempt")
    else:
        yield main("s", lines["s"], "m²")
    yield main("weight", d["weight"], "t", "least")
    yield _limit(
        "least_displacement",
        _("Least displacement"),
        "10.4",
        d["weight"],
        lines["least_displacement"],
        "least",
        "t",
        "penalised",
    )
    yield _limit("draught", _("Draught"), "6", d["draught"], k["draught_most"], "most", "m", "penalised")
    yield main("p", d["p"])
    yield _luff_and_boom(d, k)
    yield main("i", d["i"])
    yield _limit("pole_length", _("Spinnaker pole"), "18", d.get("pole_length"), lines["j"], "most", "m")
    sections = [(d.get(f"mast_depth{at}"), d.get(f"mast_width{at}")) for at in ("", "_hounds", "_head")]
    ratios = [round_half_up(depth / width, 3) for depth, width in sections if depth and width]
    is_known = len(ratios) == len(sections) or max(ratios, default=0) > k["limit.mast_ratio"]
    yield main("mast_ratio", max(ratios) if is_known else None, "")


def _luff_and_boom(d: Data, k: Constants) -> Limit:
    """14.3, 17.2. Before the boom is measured, this line can fail but cannot pass."""
    height, most = impossible.luff_and_boom(d, k), k["limit.sail_plan_height"]
    is_known = "boom_height" in d or height > most
    label = _("Mainsail luff plus the boom’s height")
    return _limit("luff_and_boom", label, "14.3", height if is_known else None, most, "most", "m")


def _measured(lines: dict[str, float], d: Data, k: Constants) -> Iterator[Limit]:
    ballast = (
        d["ballast_weight"] / (d["ballast_thickness"] / 1000)
        if {"ballast_weight", "ballast_thickness"} <= d.keys()
        else None
    )
    multiplied_by = {
        "top_batten": d["e"],  # 17.6
        "spinnaker_half_width": d.get("spinnaker_half_foot"),  # 16.2
        "bolt_section": ballast,  # 13.4.3
        "bolted_floor_width": d.get("bolt_diameter"),  # 13.4.2
    }
    for row in MEASURED:
        spec = row.field
        if not row.kind or not spec.applies(d):
            continue
        constant, otherwise = k[f"limit.{spec.key}"], "failed"
        factor = multiplied_by.get(spec.key, 1)
        bound = None if factor is None else constant * factor
        if spec.key == "jib_foot":
            bound, otherwise = _jib_foot_limit(d, lines["j"] + constant)
        yield _limit(spec.key, spec.label, row.clause, d.get(spec.key), bound, row.kind, spec.unit, otherwise)


def _jib_foot_limit(d: Data, bound: float) -> tuple[float, str]:
    """15.4: a boat from before 1979 keeps her old foot, as long as she keeps her three-quarter rig."""
    if d.get("build_year", 9999) >= 1979 or d.get("three_quarter_rig") is False:
        return bound, "failed"
    if "three_quarter_rig" not in d:
        return bound, "unmeasured"
    return (max(bound, d["historic_jib_foot"]), "failed") if "historic_jib_foot" in d else (bound, "exempt")


def _attested(d: Data) -> Iterator[Limit]:
    for item in checklist.ITEMS:
        answer = d.get(str(item.value))
        yield Limit(
            str(item.value), item.label, item.help, "unmeasured" if answer is None else "passed" if answer else "failed"
        )
    # These have no limit, but must be on record. The limits that hang on them join the table once they are.
    for key, clause in _RECORDED.items():
        if key not in d:
            yield Limit(key, _FIELDS[key].label, clause, "unmeasured")
