"""Why a rating changed: walk from one version to the other, one cause at a time, and rate at each stop.

The parts are differences of printed ratings, so they add up to the whole exactly. The order is fixed: the year, the
edition's constants, then the measurements. Where a halfway boat is impossible, that cause joins the next.
"""

from dataclasses import dataclass, replace
from decimal import Decimal

from rules.core.compare import Difference, rated_differences
from rules.core.editions import Edition, Parameter
from rules.core.fields import Data
from rules.core.messages import Invalid
from rules.core.rule import Rule


@dataclass(frozen=True)
class Version:
    data: Data
    edition: Edition
    season: int
    printed: float | None = None
    """Its rating, where that is known. A certificate's is never recomputed."""


@dataclass(frozen=True)
class YearPassed:
    before: int
    after: int


@dataclass(frozen=True)
class ConstantChanged:
    parameter: Parameter
    before: float
    after: float


Change = YearPassed | ConstantChanged | Difference


@dataclass(frozen=True)
class Cause:
    """With no changes, it is what the formula does not account for, such as an awarded rating."""

    changes: tuple[Change, ...]
    effect: Decimal

    @property
    def seconds_per_hour(self) -> Decimal:
        return self.effect * 3600


def constants_changed(rule: Rule, old: Edition, new: Edition) -> list[ConstantChanged]:
    before, after = old.constants, new.constants
    return [ConstantChanged(p, before[p.key], after[p.key]) for p in rule.parameters if before[p.key] != after[p.key]]


def causes(rule: Rule, old: Version, new: Version) -> list[Cause]:
    changes: list[Change] = [YearPassed(old.season, new.season)] if old.season != new.season else []
    changes += constants_changed(rule, old.edition, new.edition)
    changes += rated_differences(rule, old.data, new.data)

    def rated(version: Version) -> Decimal:
        data = {**version.data}
        if "sails" in data:
            data["sails"] = [sail for sail in data["sails"] if sail]
        return computed(replace(version, data=rule.read(data, version.season)))

    def computed(version: Version) -> Decimal:
        return Decimal(repr(rule.figures(version.data, version.edition, version.season).values[rule.main_value]))

    start = computed(old)
    found, waiting, reached, here = [], [], start, old
    for change in changes:
        here = _apply(here, change)
        waiting.append(change)
        try:
            value = rated(here)
        except Invalid:
            continue
        if value != reached or not isinstance(change, ConstantChanged):
            found.append(Cause(tuple(waiting), value - reached))
        waiting, reached = [], value
    first = start if old.printed is None else Decimal(repr(old.printed))
    last = computed(new) if new.printed is None else Decimal(repr(new.printed))
    if rest := (last - first) - (reached - start):
        found.append(Cause(tuple(waiting), rest))
    return found


def _apply(version: Version, change: Change) -> Version:
    if isinstance(change, YearPassed):
        return replace(version, season=change.after)
    if isinstance(change, ConstantChanged):
        constants = {**version.edition.constants, change.parameter.key: change.after}
        return replace(version, edition=replace(version.edition, constants=constants))
    if change.sail is None and change.field:
        return replace(version, data={**version.data, change.field.key: change.after})
    sails = list(version.data["sails"])
    if change.old_index is None:
        sails.append(change.after)
    else:
        # A removed sail leaves an empty place, so that the other positions still hold.
        sails[change.old_index] = {**sails[change.old_index], change.field.key: change.after} if change.field else {}
    return replace(version, data={**version.data, "sails": sails})
