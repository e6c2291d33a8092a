from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Generic, TypeVar

from rules.race_times import nearest_second
from rules.scoring.codes import CODES, NEVER_DROPPED, NOT_STARTED, Mark

Boat = TypeVar("Boat", bound=Hashable)
ENTRIES, CAME_TO_START, CAME_TO_START_FOR_ALL = "entries", "came_to_start", "came_to_start_for_all"
STARTERS = "starters"
ABSENT_POINTS = (ENTRIES, CAME_TO_START, CAME_TO_START_FOR_ALL, STARTERS)
WEIGHTS = (0.01, 100)
USUAL_PERCENT = Fraction(20)  # 44.3, 30.2


@dataclass(frozen=True)
class Outcome:
    """One boat in one race."""

    corrected: int | None = None
    code: str = ""
    """Several penalties have a space between them."""
    points: Fraction | None = None
    percents: tuple[Fraction, ...] = ()
    """Those that are stated. Each other SCP or ZFP is the usual one."""
    is_average: bool = False

    @classmethod
    def marked(cls, corrected: int | None, marks: Sequence[Mark]) -> "Outcome":
        points = [mark.points for mark in marks if mark.points is not None]
        return cls(
            corrected,
            code=" ".join(mark.code for mark in marks),
            points=sum(points, Fraction(0)) if points else None,
            percents=tuple(mark.percent for mark in marks if mark.percent is not None),
            is_average=any(mark.is_average for mark in marks),
        )

    @property
    def has_place(self) -> bool:
        return self.corrected is not None and self.code not in CODES

    @property
    def every_percent(self) -> list[Fraction]:
        penalties = sum(code in ("SCP", "ZFP") for code in self.code.split())
        return [*self.percents, *[USUAL_PERCENT] * (penalties - len(self.percents))]


@dataclass(frozen=True)
class Terms:
    """How one race counts."""

    weight: Fraction = Fraction(1)
    is_droppable: bool = True
    is_abandoned: bool = False


@dataclass(frozen=True)
class Score:
    points: Fraction
    code: str
    is_dropped: bool = False
    is_abandoned: bool = False
    is_average: bool = False


@dataclass(frozen=True)
class Standing(Generic[Boat]):
    boat: Boat
    rank: int
    total: Fraction
    net: Fraction
    scores: list[Score]

    @property
    def has_nothing_to_average(self) -> bool:
        """Her redress then stays at the score for not finishing."""
        sailed = [score for score in self.scores if not score.is_abandoned]
        return bool(sailed) and all(score.is_average for score in sailed)


def _to_a_tenth(points: Fraction) -> Fraction:
    return Fraction(nearest_second(points * 10), 10)


def _unfinished_points(race: Sequence[Outcome], absent_points: str) -> Fraction:
    if absent_points == ENTRIES:
        return Fraction(len(race) + 1)  # A5.2
    left_out = NOT_STARTED if absent_points == STARTERS else ("DNC",)  # A5.3
    return Fraction(sum(outcome.code not in left_out for outcome in race) + 1)


def race_scores(boats: Sequence[Boat], outcomes: Mapping[Boat, Outcome], absent_points: str = ENTRIES) -> list[Score]:
    """In the order of `boats`. One with no outcome is DNC."""
    race = [outcomes.get(boat) or Outcome(code="DNC") for boat in boats]
    unfinished = _unfinished_points(race, absent_points)
    absent = unfinished if absent_points == CAME_TO_START_FOR_ALL else Fraction(len(boats) + 1)
    times = sorted(outcome.corrected or 0 for outcome in race if outcome.has_place)

    def points(outcome: Outcome) -> Fraction:
        if outcome.code == "RDG":
            return unfinished if outcome.is_average else outcome.points or Fraction(0)
        if not outcome.has_place:
            return absent if outcome.code == "DNC" else unfinished
        time = outcome.corrected or 0
        place = Fraction(bisect_left(times, time) + 1 + bisect_right(times, time), 2)  # A7
        penalties = sum(_to_a_tenth(unfinished * percent / 100) for percent in outcome.every_percent)  # 44.3
        return min(place + penalties, unfinished) + (outcome.points or 0)

    return [Score(points(outcome), outcome.code, is_average=outcome.is_average) for outcome in race]


def discards_among(terms: Sequence[Terms], discards: int) -> int:
    """At least one race is always counted."""
    sailed = [race for race in terms if not race.is_abandoned]
    return max(0, min(discards, len(sailed) - 1, sum(race.is_droppable for race in sailed)))


def _with_averages(scores: Sequence[Score]) -> list[Score]:
    others = [score.points for score in scores if not (score.is_average or score.is_abandoned)]
    if not others:
        return list(scores)
    mean = _to_a_tenth(sum(others, Fraction(0)) / len(others))
    return [replace(score, points=mean) if score.is_average else score for score in scores]


def _with_discards(scores: Sequence[Score], terms: Sequence[Terms], discards: int) -> list[Score]:
    """A2.1: the worst, and the earliest among equals."""
    droppable = [
        race
        for race, score in enumerate(scores)
        if terms[race].is_droppable and not score.is_abandoned and score.code not in NEVER_DROPPED
    ]
    dropped = sorted(droppable, key=lambda race: -scores[race].points)[:discards]
    return [replace(score, is_dropped=True) if race in dropped else score for race, score in enumerate(scores)]


def _card(raw: Sequence[Score], terms: Sequence[Terms], discards: int) -> list[Score]:
    """One boat's scores. An average is of unweighted scores, and a discard of weighted ones."""
    averaged = zip(_with_averages(raw), terms, strict=True)
    weighted = [replace(score, points=score.points * race.weight) for score, race in averaged]
    return _with_discards(weighted, terms, discards)


def _merit(card: Sequence[Score]) -> tuple[Fraction, list[Fraction], list[Fraction]]:
    """An abandoned race is nought for every boat, so it decides nothing."""
    counted = sorted(score.points for score in card if not score.is_dropped)
    return sum(counted, Fraction(0)), counted, [score.points for score in reversed(card)]  # A8.1, A8.2


def standings(
    boats: Sequence[Boat],
    races: Sequence[Mapping[Boat, Outcome]],
    discards: int = 0,
    absent_points: str = ENTRIES,
    terms: Sequence[Terms] = (),
) -> list[Standing[Boat]]:
    """`terms` has one for each race, or none."""
    terms = terms or [Terms()] * len(races)
    no_scores = [Score(Fraction(0), "", is_abandoned=True)] * len(boats)
    by_race = [
        no_scores if race.is_abandoned else race_scores(boats, outcomes, absent_points)
        for outcomes, race in zip(races, terms, strict=True)
    ]
    discards = discards_among(terms, discards)
    cards = [_card([race[place] for race in by_race], terms, discards) for place in range(len(boats))]
    merits = [_merit(card) for card in cards]
    ranked: list[Standing[Boat]] = []
    order = sorted(range(len(boats)), key=merits.__getitem__)
    for position, place in enumerate(order):
        is_tied = position and merits[place] == merits[order[position - 1]]
        total = sum((score.points for score in cards[place]), Fraction(0))
        rank = ranked[-1].rank if is_tied else position + 1
        ranked.append(Standing(boats[place], rank, total, merits[place][0], cards[place]))
    return ranked
