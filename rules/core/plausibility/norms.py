"""From what a rule expects to its doubts: one for each slip, at the figure that most likely holds it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

from rules.core.fields import Data, Section
from rules.core.messages import Message, _, listing
from rules.core.paths import with_values
from rules.core.plausibility.expectations import Expectation, Figure, figures_by_part, figures_in, resting_on
from rules.core.plausibility.slips import Slip, asking, halved, in_the_other_unit, slips_of
from rules.core.rating import Finding, doubt

# Strangeness adds up squared distances, so one figure at the very end of its band is worth 1.
FARTHEST = 3
"""No one figure counts as farther than this."""
UNIT_MARGIN = 0.6
"""How much less strange a whole boat must be in the other unit."""
WHOLE_BOAT_RARITY = 0.7
"""And how much less than one slip that explains as much would leave her: a large yacht is strange, but real."""
LEAST_GAIN, CLEAR_LEAD = 0.8, 0.25
"""For a value to be offered, it must leave her this much less strange than she is, and than the next slip would."""
RARITY = {"point": 0, "unit": 0.1, "swapped": 0.1, "half": 0.2, "century": 0.2, "transposed": 0.4, "zero": 1}
"""A figure has many transpositions, so one of them often fits by chance."""
MOST_SEARCHES = 6
"""Bounds the work that a declaration full of nonsense can ask for. Further doubts offer no value."""


class _Trial(NamedTuple):
    """How she would stand if this slip were mended."""

    strangeness: float
    slip: Slip
    unmet: set[tuple[str, str]]

    @property
    def leaves_its_own_figures_odd(self) -> bool:
        return any(path in self.slip.values for _code, path in self.unmet)


def _unmet(expectations: Iterable[Expectation]) -> set[tuple[str, str]]:
    return {expectation.subject for expectation in expectations if not expectation.is_met}


def _strangeness(expectations: Iterable[Expectation]) -> float:
    return sum(min(expectation.distance, FARTHEST) ** 2 for expectation in expectations)


def _is_clear(trials: list[_Trial]) -> bool:
    return all(trials[0].strangeness + CLEAR_LEAD <= rival.strangeness for rival in trials[1:])


def _also_to_check(first: Expectation, others: list[Expectation], asked: set[Figure]) -> list[Figure]:
    also: list[Figure] = []
    for other in others:
        unasked = [figure for figure in other.figures if figure not in asked]
        if unasked and unasked[0] not in (*first.figures, *also):
            also.append(unasked[0])
    return also


def _doubt(first: Expectation, others: list[Expectation], slip: Slip | None) -> Finding:
    """It stands for the others too. So it names a figure of each, and an answer vouches for all of them."""
    suspect, reason = first.figures[0], first.reason()
    finding = doubt(first.public_code, first.clause, reason, suspect.sail, suspect.spec.key)
    if first.wording:
        finding = replace(finding, former_key=finding.key)
    if also := _also_to_check(first, others, {suspect, *(slip.figures if slip else ())}):
        hint = _("%(reason)s If it is right, check these too: %(figures)s.")
        figures = listing([figure.quoted for figure in also])
        finding = replace(finding, reason=reason, message=Message(hint, reason=reason, figures=figures))
    finding = resting_on(finding, chain.from_iterable(one.figures for one in (first, *others)))
    return asking(finding, slip) if slip else finding


@dataclass(frozen=True)
class Norms:
    """A draft is judged too, so each of these functions must do without any key."""

    sections: tuple[Section, ...]
    expect: Callable[[Data], Iterable[Expectation | None]]
    """The most telling first, since the first that a slip explains is the one that is reported."""
    misfits: Callable[[Data], Iterable[Finding]] = lambda _data: ()
    """The doubts that are not about a figure's size."""
    sail_kinds: Mapping[str, Section] = field(default_factory=dict)
    widths: frozenset[str] = frozenset()
    """The figures that people sometimes measure from the centreline."""
    unit_doubt: Callable[[Data], Finding | None] = lambda _data: None
    """What to say of a boat that seems to be typed in the other unit, once enough of her is known."""

    def expectations(self, data: Data) -> list[Expectation]:
        return [expectation for expectation in self.expect(data) if expectation]

    def parts(self, data: Data) -> list[list[Figure]]:
        return figures_by_part(self.sections, self.sail_kinds, data)

    def doubts(self, data: Data) -> list[Finding]:
        expectations = self.expectations(data)
        unmet = [expectation for expectation in expectations if not expectation.is_met]
        found = [self._on_its_sail(data, misfit) for misfit in self.misfits(data)]
        if whole := self._in_the_other_unit(data, expectations):
            finding, trial = whole
            found.append(finding)
            unmet = [expectation for expectation in unmet if expectation.subject in trial.unmet]
        return found + list(self._explained(data, unmet, _strangeness(expectations)))

    def slips(self, data: Data, figures: Iterable[Figure]) -> Iterator[Slip]:
        """All that these figures may come from, alone or with the lengths around them."""
        parts = self.parts(data)
        whole = list(chain.from_iterable(parts))
        sails = [figure for figure in whole if figure.sail is not None]
        has_its_own_doubt = self.unit_doubt(data) is not None
        for figure in figures:
            neighbours = next(part for part in parts if figure in part)
            yield from slips_of(figure, neighbours, figure.spec.key in self.widths)
            widths = [other for other in neighbours if other.spec.key in self.widths and other != figure]
            if widths and figure.sail is not None and figure.spec.key in self.widths:
                yield halved([figure, *widths])
            for group in (neighbours, sails, whole):
                if figure in group and not (group == whole and has_its_own_doubt):
                    yield in_the_other_unit([figure, *(other for other in group if other != figure)])

    def _on_its_sail(self, data: Data, misfit: Finding) -> Finding:
        """So that its answer is not taken for that of another sail in the same row."""
        if misfit.sail is None:
            return misfit
        sail = data["sails"][misfit.sail]
        return resting_on(
            replace(misfit, former_key=misfit.key), figures_in(self.sail_kinds[sail["kind"]].fields, sail)
        )

    def _tried(self, data: Data, slip: Slip) -> _Trial:
        mended = self.expectations(with_values(data, slip.values))
        return _Trial(_strangeness(mended) + RARITY[slip.kind], slip, _unmet(mended))

    def _in_the_other_unit(self, data: Data, expectations: list[Expectation]) -> tuple[Finding, _Trial] | None:
        """Her proportions may all be sound, so the two readings are weighed against each other."""
        finding, slip = self.unit_doubt(data), in_the_other_unit(chain.from_iterable(self.parts(data)))
        if finding is None or not slip.is_in_range:
            return None
        trial, unmet = self._tried(data, slip), _unmet(expectations)
        if trial.strangeness + UNIT_MARGIN > _strangeness(expectations):
            return None
        first = next((one for one in expectations if not one.is_met), None)
        rivals = self._mends(data, first, unmet) if first else []
        lesser = (rival for rival in rivals if rival.unmet <= trial.unmet)
        if any(rival.strangeness < trial.strangeness + WHOLE_BOAT_RARITY for rival in lesser):
            return None
        finding = replace(finding, likely=tuple(slip.values.items()), former_key=finding.key)
        return resting_on(finding, slip.figures), trial

    def _explained(self, data: Data, unmet: list[Expectation], strangeness: float) -> Iterator[Finding]:
        at_first, searches = _unmet(unmet), 0
        while unmet:
            first, *others = unmet
            searches += 1
            trials = self._mends(data, first, at_first) if searches <= MOST_SEARCHES else []
            if trials and trials[0].strangeness + LEAST_GAIN <= strangeness:
                stands_for = [other for other in others if other.subject not in trials[0].unmet]
                yield _doubt(first, stands_for, trials[0].slip if _is_clear(trials) else None)
            else:
                stands_for = [other for other in others if first.figures[0] in other.quantity.figures]
                yield _doubt(first, stands_for, None)
            unmet = [other for other in others if other not in stands_for]

    def _mends(self, data: Data, expectation: Expectation, unmet: set[tuple[str, str]]) -> list[_Trial]:
        """The slips whose mending meets this expectation and upsets no other, the likeliest first."""
        distinct: dict[frozenset[tuple[str, float]], Slip] = {}
        for slip in self.slips(data, dict.fromkeys(expectation.figures)):
            distinct.setdefault(frozenset(slip.values.items()), slip)
        trials = (self._tried(data, slip) for slip in distinct.values() if slip.meant and slip.is_in_range)
        others = unmet - {expectation.subject}
        mends = (trial for trial in trials if trial.unmet <= others and not trial.leaves_its_own_figures_odd)
        return sorted(mends, key=lambda trial: trial.strangeness)
