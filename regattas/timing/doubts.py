"""What should be looked at before a race's times are trusted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.utils import formats
from django.utils.translation import gettext as _

from regattas.course import Course, course_of, spelt
from regattas.models import Race
from regattas.ratings.cover import uncovered_in
from regattas.ratings.listing import Starter, names_of
from rules import race_times
from rules.scoring.codes import no_place_code, read_marks

UNMEASURED_LENGTH = 15
"""Metres, for the speed of a boat with no certificate."""


@dataclass(frozen=True)
class Timed:
    boat: Starter
    elapsed: int
    has_day: bool
    knots: float | None

    @property
    def is_credible(self) -> bool:
        length = self.boat.entry.length if self.boat.entry else UNMEASURED_LENGTH
        return self.knots is None or race_times.is_credible(self.knots, length)


@dataclass
class Doubts:
    """Each holds entrants' keys."""

    speed: set[int] = field(default_factory=set)
    far: set[int] = field(default_factory=set)
    day: set[int] = field(default_factory=set)
    """Asked about together, since nothing tells which of them is on the wrong day."""
    overnight: set[int] = field(default_factory=set)
    """Not expected on the next day, yet read as on it. A twelve-hour clock gives that."""
    own_day: set[int] = field(default_factory=set)
    """In a passage, her corrected time would fit the others' better on another day."""
    has_split_fleet: bool = False
    """Also where the odd ones out are `far`, and the others are taken as they are."""

    @property
    def about_days(self) -> set[int]:
        return self.day | self.overnight | self.own_day


def timed(course: Course, boat: Starter, typed: str, elapsed: int) -> Timed:
    is_by_clock = course.race.start is not None and not course.stamp_behind(boat.entrant, typed)
    has_day = not is_by_clock or race_times.names_its_day(read_marks(typed)[0])
    miles = course.miles_of(boat.entrant)
    return Timed(boat, elapsed, has_day, miles * 3600 / elapsed if miles else None)


def stored_times(course: Course, boats: Sequence[Starter]) -> dict[int, Timed]:
    finishes = [(boat, course.finish_of(boat.entrant)) for boat in boats]
    return {b.entrant.pk: timed(course, b, f.typed, f.elapsed) for b, f in finishes if f and f.elapsed}


def _is_split(fleet: Sequence[Timed]) -> bool:
    undated, dated = [t.elapsed for t in fleet if not t.has_day], [t.elapsed for t in fleet if t.has_day]
    return race_times.are_days_doubtful(undated, dated)


def _is_overnight(course: Course, each: Timed) -> bool:
    finished = course.moment_after(each.boat.entrant, each.elapsed)
    return not each.has_day and finished is not None and is_a_day_late(course.race, finished)


def _keys(times: Iterable[Timed]) -> set[int]:
    return {each.boat.entrant.pk for each in times}


def _far(course: Course, fleet: Sequence[Timed]) -> list[Timed]:
    """A lone boat is judged by her speed or her expected day, if the race has either."""
    if len(fleet) == 1 and (course.race.days_later or fleet[0].knots):
        return []
    all_of = [each.elapsed for each in fleet]
    return [each for each in fleet if race_times.is_far(each.elapsed, all_of)]


def _on_their_own_day(course: Course, fleet: Sequence[Timed]) -> Iterator[Timed]:
    """A slow boat that comes in a day after the rest has an ordinary elapsed time, and wins by hours."""
    factors = [(each, rated.factor) for each in fleet if (rated := course.rated(each.boat))]
    corrected = [each.elapsed * float(factor) for each, factor in factors]
    for place, (each, factor) in enumerate(factors):
        others = corrected[:place] + corrected[place + 1 :]
        if others and not each.has_day and race_times.fits_another_day(each.elapsed, float(factor), others):
            yield each


def _compare(course: Course, fleet: Sequence[Timed], doubts: Doubts) -> None:
    """`fleet` shares one start and one course."""
    far, overnight = _keys(_far(course, fleet)), _keys(each for each in fleet if _is_overnight(course, each))
    doubts.far |= far
    doubts.overnight |= overnight
    doubts.has_split_fleet |= _is_split(fleet)
    if course.race.days_later:
        doubts.own_day |= _keys(_on_their_own_day(course, fleet))
    elif len(odd := far | overnight) == 1:
        # In a day race, one odd time is a slip. Otherwise the odd ones may be the only ones on the right day.
        fleet = [each for each in fleet if each.boat.entrant.pk not in odd]
    if _is_split(fleet):
        doubts.day |= _keys(each for each in fleet if not each.has_day)


def doubts_about(course: Course, times: Mapping[int, Timed]) -> Doubts:
    """A boat is compared with those of her own start, and never with one whose speed cannot be."""
    doubts, by_start = Doubts(), defaultdict(list)
    for pk, each in times.items():
        if each.is_credible:
            by_start[course.start_of(each.boat.entrant), course.miles_of(each.boat.entrant)].append(each)
        else:
            doubts.speed.add(pk)
    for fleet in by_start.values():
        _compare(course, fleet, doubts)
    return doubts


def far_times(
    course: Course, boats: Sequence[Starter], typed: Mapping[int, int | None] | None = None
) -> dict[int, int]:
    """Released. Entrant → her elapsed time, if it is far from the others'. `typed` lies over what is stored."""
    elapsed = {pk: each.elapsed for pk, each in stored_times(course, boats).items()} | dict(typed or {})
    times = {b.entrant.pk: Timed(b, seconds, True, None) for b in boats if (seconds := elapsed.get(b.entrant.pk))}
    return {pk: times[pk].elapsed for pk in doubts_about(course, times).far}


def _timed_twice(course: Course) -> set[object]:
    """By two people, or on two lines that turned out to be one boat."""
    clashing = course.race.keyings.filter(is_settled=False).values_list("entrant", flat=True)
    held = [(course.starters[finish.entrant_id], finish.typed) for finish in course.race.finishes.all()]
    return {course.starters[pk] for pk in clashing} | {
        her for her, typed in held if typed != course.finishes[her].typed
    }


def fleets_with_no_finisher(course: Course) -> list[str]:
    """Those that are scored all the same."""
    entered: dict[str, list[bool]] = defaultdict(list)
    for line in course.race.regatta.entrants.all():
        finish = course.finish_of(line)
        if finish and course.race.fleet in ("", line.fleet) and not course.race.is_abandoned_for(line.fleet):
            entered[line.fleet].append(bool(finish.elapsed) and not no_place_code(read_marks(finish.typed)[1]))
    return sorted(fleet for fleet, finished in entered.items() if not any(finished))


def looks_abandoned(course: Course) -> bool:
    """Every boat of some fleet has a code, and none a place."""
    fleets = [[b for b in course.boats if b.entrant.fleet == fleet] for fleet in fleets_with_no_finisher(course)]
    return any(boats and all(course.finish_of(boat.entrant) for boat in boats) for boats in fleets)


def is_a_day_late(race: Race, finish: datetime) -> bool:
    """After the expected day, and by more than an evening race that runs past midnight."""
    if race.start is None:
        return False
    gun, local = datetime.combine(race.day, race.start, race.regatta.zone), finish.astimezone(race.regatta.zone)
    return local.date() > race.expected_on and local - gun > timedelta(hours=12)


def _about_days(course: Course, times: Mapping[int, Timed], doubts: Doubts) -> list[str]:
    race, texts = course.race, []
    moments = [moment for each in times.values() if (moment := course.moment_after(each.boat.entrant, each.elapsed))]
    if moments and is_a_day_late(race, min(moments)):
        texts.append(_("%(race)s: no boat finished on the expected day, %(day)s. Check the days and the times."))
    if doubts.has_split_fleet:
        texts.append(_("%(race)s: the finishes would be closer together on other days. Check the day of each."))
    return [text % {"race": race, "day": formats.date_format(race.expected_on)} for text in texts]


def _about_boats(course: Course, boats: Sequence[Starter], doubts: Doubts) -> list[str]:
    twice = _timed_twice(course)
    entered = [boat for boat in boats if course.finish_of(boat.entrant)]
    missing = [boat for boat in boats if course.rated(boat) and not course.finish_of(boat.entrant)]
    finishers = {boat.entrant.starter for boat in entered if course.rated(boat)}
    sailed = {line.fleet for line in course.race.regatta.entrants.all() if line.starter in finishers}
    kinds = {
        _("%(race)s: no time or code, so scored DNC: %(boats)s."): [b for b in missing if b.entrant.fleet in sailed],
        _("%(race)s: no rated boat of their fleet has a time, so it is not scored for: %(boats)s."): [
            boat for boat in missing if boat.entrant.fleet not in sailed
        ],
        _("%(race)s: timed with no rating, so not placed: %(boats)s."): [b for b in entered if not course.rated(b)],
        _("%(race)s: a speed that no such boat makes: %(boats)s."): [b for b in boats if b.entrant.pk in doubts.speed],
        _("%(race)s: far from the others’ times: %(boats)s."): [b for b in boats if b.entrant.pk in doubts.far],
        _("%(race)s: nearer the others’ corrected times on another day: %(boats)s."): [
            boat for boat in boats if boat.entrant.pk in doubts.own_day - doubts.day
        ],
        _("%(race)s: two different times were entered: %(boats)s."): [b for b in boats if b.entrant.starter in twice],
    }
    return [text % {"race": course.race, "boats": names_of(found)} for text, found in kinds.items() if found]


def loose_ends(race: Race) -> list[str]:
    course = course_of(race)
    race, lines = course.race, []
    if race.is_abandoned:
        return []
    if waiting := [spelt(race, spare.at) for spare in race.spare_times.filter(is_waiting=True)]:
        text = _("%(race)s: times from the finish line with no boat yet: %(times)s.")
        lines.append(text % {"race": race, "times": ", ".join(waiting)})
    if not course.finishes:
        return [*lines, _("%(race)s has no times, so it is not scored.") % {"race": race}]
    racing = {line.starter for line in race.regatta.entrants.exclude(fleet__in=race.abandoned_fleets)}
    boats = [boat for boat in course.boats if boat.entrant.starter in racing]
    times = stored_times(course, boats)
    doubts = doubts_about(course, times)
    lines += _about_days(course, times, doubts)
    for fleet in fleets_with_no_finisher(course):
        text = _("%(race)s: no boat finished, yet it is scored. If it was abandoned, say so on its page of times.")
        lines.append(text % {"race": f"{race} ({fleet})" if fleet else race})
    return lines + _about_boats(course, boats, doubts) + uncovered_in(course)
