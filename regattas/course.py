"""One race, as each boat sails it: her start, her distance, her rating and her time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property

from regattas.models import Entrant, Finish, KeptRating, Race, Regatta, in_sailed_order
from regattas.ratings.listing import Rated, Starter, edition_of, entry_list, once_each, rated_by, with_entries
from rules import race_times
from rules.core.editions import Edition
from rules.core.typed import fold
from rules.scoring.codes import no_place_code, read_marks
from rules.scoring.series import Outcome


@dataclass(frozen=True)
class Result:
    boat: Starter
    """With the rating that she has in this race."""
    place: int | None
    code: str = ""
    elapsed: str = ""
    corrected: str = ""
    behind: int | None = None
    """How many seconds sooner she would have had to finish, to tie with the place above."""
    finished_at: datetime | None = None


def gun_of(race: Race, start: time) -> datetime:
    gun = datetime.combine(race.day, start, race.regatta.zone)
    race_times.unambiguous(gun)
    return gun


def read_finish(race: Race, typed: str, start: time | None = None) -> int | None:
    """Elapsed seconds, or None for a code alone. `start` is her fleet's, where that is not the race's."""
    clock, marks = read_marks(typed)
    start = race.start if start is None else start
    if marks and not clock:
        return None
    if start is None:
        return race_times.read_elapsed(clock)
    return race_times.elapsed_until(clock, gun_of(race, start), race.days_later)


def spelt(race: Race, moment: datetime) -> str:
    """As it would be typed."""
    local = moment.astimezone(race.regatta.zone)
    return local.strftime("%H:%M:%S" if local.date() == race.expected_on else "%Y-%m-%d %H:%M:%S")


class Course:
    """She starts with the first of her fleets that has a start of its own. All her lines share one time."""

    def __init__(
        self, race: Race, entrants: Sequence[Entrant], kept_ratings: Sequence[KeptRating] | None = None
    ) -> None:
        kept_ratings = _kept_ratings(race.regatta) if kept_ratings is None else kept_ratings
        self.race, starts = race, {start.fleet: start for start in race.starts.all()}
        # Each of these tables is filled from the last row back, so that her first line or oldest rating holds.
        last_first = sorted(entrants, key=lambda entrant: -entrant.pk)
        self._own = {entrant.starter: starts[entrant.fleet] for entrant in last_first if entrant.fleet in starts}
        self.starters = {entrant.pk: entrant.starter for entrant in entrants}
        finishes = sorted(race.finishes.all(), key=lambda finish: -finish.pk)
        self.finishes = {self.starters[f.entrant_id]: f for f in finishes if f.entrant_id in self.starters}
        last_first_kept = [kept for kept in reversed(kept_ratings) if kept.entrant_id in self.starters]
        self.kept = {self.starters[kept.entrant_id]: kept for kept in last_first_kept if kept.is_for(race)}
        self._changed_lines = {kept.entrant_id for kept in kept_ratings}

    @cached_property
    def boats(self) -> list[Starter]:
        """All that are to be timed, by name."""
        return sorted(once_each(entry_list(self.race.regatta, self.race.fleet)), key=lambda boat: fold(boat.name))

    @cached_property
    def _edition(self) -> Edition | None:
        return edition_of(self.race.regatta)

    @cached_property
    def _clashing_stamps(self) -> dict[tuple[object, str], datetime | None]:
        clashes = self.race.keyings.filter(is_settled=False)
        return {(self.starters.get(clash.entrant_id), clash.typed): clash.stamped_at for clash in clashes}

    def start_of(self, entrant: Entrant) -> time | None:
        own = self._own.get(entrant.starter)
        return own.start if own and own.start is not None else self.race.start

    def miles_of(self, entrant: Entrant) -> float | None:
        own = self._own.get(entrant.starter)
        return (own and own.miles) or self.race.miles

    def finish_of(self, entrant: Entrant) -> Finish | None:
        return self.finishes.get(entrant.starter)

    def typed_for(self, entrant: Entrant) -> str:
        finish = self.finish_of(entrant)
        return finish.typed if finish else ""

    def stamp_behind(self, entrant: Entrant, typed: str) -> datetime | None:
        """A stamp outlasts a penalty that is typed beside it. One that clashed is still a stamp when it is copied."""
        clock, held = read_marks(typed)[0], self.finish_of(entrant)
        if held and read_marks(held.typed)[0] == clock:
            return held.stamped_at
        return self._clashing_stamps.get((entrant.starter, clock))

    def elapsed_of(self, entrant: Entrant, typed: str, stamped_at: datetime | None = None) -> int | None:
        start, stamped_at = self.start_of(entrant), stamped_at or self.stamp_behind(entrant, typed)
        if stamped_at and start is not None:
            return race_times.elapsed_between(gun_of(self.race, start), stamped_at)
        return read_finish(self.race, typed, start)

    def moment_after(self, entrant: Entrant, elapsed: int) -> datetime | None:
        """By the regatta's clock. A race of elapsed times has no such moment."""
        if (start := self.start_of(entrant)) is None:
            return None
        gun = datetime.combine(self.race.day, start, self.race.regatta.zone)
        return (gun.astimezone(UTC) + timedelta(seconds=elapsed)).astimezone(gun.tzinfo)

    def rated(self, boat: Starter) -> Rated | None:
        """`boat` has her rating of now, which may not be that of this race."""
        now, kept = boat if isinstance(boat, Rated) else None, self.kept.get(boat.entrant.starter)
        # A line that was added since is in no race until it is rated.
        if kept and (now or boat.entrant.pk in self._changed_lines):
            return rated_by(kept, boat.entrant, self._edition)
        return now

    def _corrected(self, boat: Rated, elapsed: int) -> int:
        if self.race.method == Race.Method.TIME:
            return race_times.on_time(elapsed, boat.factor)
        return race_times.on_distance(elapsed, boat.seconds_per_mile, Fraction(repr(self.miles_of(boat.entrant))))

    def outcome(self, boat: Starter) -> Outcome | None:
        """With no rating in this race she is DNC, unless she has a code that gives no place."""
        if (finish := self.finish_of(boat.entrant)) is None:
            return None
        rated, marks = self.rated(boat), read_marks(finish.typed)[1]
        if rated is None:
            return Outcome(code=no_place_code(marks) or "DNC")
        return Outcome.marked(self._corrected(rated, finish.elapsed) if finish.elapsed else None, marks)

    def is_sailed_by(self, boats: Sequence[Starter]) -> bool:
        """A race counts for a fleet once one of its rated boats has a time or a code."""
        return any(self.finish_of(boat.entrant) and self.rated(boat) for boat in boats)

    def _result(self, boat: Starter) -> Result:
        """Before any placing."""
        finish = self.finishes[boat.entrant.starter]
        code = " ".join(mark.code for mark in read_marks(finish.typed)[1])
        result = Result(self.rated(boat) or Starter(boat.entrant, boat.entry), None, code)
        if not finish.elapsed:
            return result
        finished_at = self.moment_after(boat.entrant, finish.elapsed)
        return replace(result, elapsed=race_times.as_clock(finish.elapsed), finished_at=finished_at)

    def results(self, boats: Sequence[Starter]) -> list[Result]:
        """Those with a place, then the others that have a time or a code."""
        timed, others = [], []
        for boat in boats:
            outcome, rated = self.outcome(boat), self.rated(boat)
            if outcome and rated and outcome.has_place and not self.race.is_abandoned_for(boat.entrant.fleet):
                timed.append((outcome.corrected or 0, self.finishes[boat.entrant.starter].elapsed or 0, rated))
            elif outcome:
                others.append(self._result(boat))
        timed.sort(key=lambda row: row[:2])
        placed = []
        for place, (seconds, elapsed, boat) in zip(race_times.places([row[0] for row in timed]), timed, strict=True):
            pace = boat.factor if self.race.method == Race.Method.TIME else Fraction(1)
            behind = None if place == 1 else _seconds_to_tie(elapsed, seconds, timed[place - 2][0], pace)
            placed.append(
                replace(self._result(boat), place=place, corrected=race_times.as_clock(seconds), behind=behind)
            )
        return placed + others


def _seconds_to_tie(elapsed: int, corrected: int, above: int, pace: Fraction) -> int:
    if pace == 1:
        return corrected - above
    # The longest elapsed time that still rounds to the corrected time above.
    return elapsed - (math.ceil((above + Fraction(1, 2)) / pace) - 1)


def _kept_ratings(regatta: Regatta) -> list[KeptRating]:
    return list(with_entries(KeptRating.objects.filter(entrant__regatta=regatta)))


def course_of(race: Race) -> Course:
    """As it is stored now."""
    race = Race.objects.select_related("regatta").get(pk=race.pk)
    return Course(race, list(race.regatta.entrants.all()))


def courses_of(regatta: Regatta) -> list[Course]:
    """In the order of sailing."""
    races = in_sailed_order(list(regatta.races.prefetch_related("starts", "finishes")))
    entrants, kept_ratings = list(regatta.entrants.all()), _kept_ratings(regatta)
    return [Course(race, entrants, kept_ratings) for race in races]
