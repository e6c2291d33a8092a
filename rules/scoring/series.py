from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

from rules.race_times import CODES, nearest_second

Boat = TypeVar("Boat", bound=Hashable)
ENTRIES, CAME_TO_START, CAME_TO_START_FOR_ALL = "entries", "came_to_start", "came_to_start_for_all"
ABSENT_POINTS = (ENTRIES, CAME_TO_START, CAME_TO_START_FOR_ALL)


@dataclass(frozen=True)
class Outcome:
    """One boat in one race."""

    corrected: int | None = None
    code: str = ""
    points: Fraction | None = None

    @property
    def has_place(self) -> bool:
        return self.corrected is not None and self.code not in CODES


@dataclass(frozen=True)
class Score:
    points: Fraction
    code: str
    is_dropped: bool = False


@dataclass(frozen=True)
class Standing(Generic[Boat]):
    boat: Boat
    rank: int
    total: Fraction
    net: Fraction
    scores: list[Score]


def race_scores(boats: Sequence[Boat], outcomes: Mapping[Boat, Outcome], absent_points: str = ENTRIES) -> list[Score]:
    """In the order of `boats`. One with no outcome is DNC."""
    race = [outcomes.get(boat) or Outcome(code="DNC") for boat in boats]
    came = sum(outcome.code != "DNC" for outcome in race)
    unfinished = Fraction((len(boats) if absent_points == ENTRIES else came) + 1)  # A5.2, A5.3
    absent = unfinished if absent_points == CAME_TO_START_FOR_ALL else Fraction(len(boats) + 1)
    times = sorted(outcome.corrected or 0 for outcome in race if outcome.has_place)

    def points(outcome: Outcome) -> Fraction:
        if outcome.code == "RDG":
            return outcome.points or Fraction(0)
        if not outcome.has_place:
            return absent if outcome.code == "DNC" else unfinished
        time = outcome.corrected or 0
        place = Fraction(bisect_left(times, time) + 1 + bisect_right(times, time), 2)  # A7
        if outcome.code in ("SCP", "ZFP"):
            return min(place + Fraction(nearest_second(unfinished * 2), 10), unfinished)  # 44.3: 20%, to a tenth
        return place + (outcome.points or 0)

    return [Score(points(outcome), outcome.code) for outcome in race]


def _with_discards(scores: Sequence[Score], discards: int) -> list[Score]:
    """A2.1: the worst, and the earliest among equals."""
    droppable = [race for race, score in enumerate(scores) if score.code != "DNE"]
    dropped = sorted(droppable, key=lambda race: -scores[race].points)[:discards]
    return [Score(score.points, score.code, race in dropped) for race, score in enumerate(scores)]


def standings(
    boats: Sequence[Boat], races: Sequence[Mapping[Boat, Outcome]], discards: int = 0, absent_points: str = ENTRIES
) -> list[Standing[Boat]]:
    by_race = [race_scores(boats, race, absent_points) for race in races]
    cards = [_with_discards([race[place] for race in by_race], discards) for place in range(len(boats))]

    def merit(card: list[Score]) -> tuple[Fraction, list[Fraction], list[Fraction]]:
        counted = sorted(score.points for score in card if not score.is_dropped)
        return sum(counted, Fraction(0)), counted, [score.points for score in reversed(card)]  # A8.1, A8.2

    merits = [merit(card) for card in cards]
    ranked: list[Standing[Boat]] = []
    order = sorted(range(len(boats)), key=merits.__getitem__)
    for position, place in enumerate(order):
        is_tied = position and merits[place] == merits[order[position - 1]]
        total = sum((score.points for score in cards[place]), Fraction(0))
        rank = ranked[-1].rank if is_tied else position + 1
        ranked.append(Standing(boats[place], rank, total, merits[place][0], cards[place]))
    return ranked
