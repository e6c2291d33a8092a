from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.text import labelled
from certificates.models import Certificate
from regattas.course import Course, Result, courses_of
from regattas.models import Race, Regatta
from regattas.ratings.listing import Rated, Starter, entry_list, once_each
from rules import display
from rules.core.numbers import plain
from rules.scoring.series import Score, Standing, Terms, discards_among, standings


@dataclass(frozen=True)
class FleetResult:
    name: str
    discards: int
    races: list[tuple[Race, list[Result]]]
    standings: list[tuple[Rated, Standing[int]]]
    """Each boat has the last rating that she raced on."""
    ratings_by_race: dict[int, dict[str, list[Race]]] = field(default_factory=dict)
    """For a boat whose rating was changed, her key → each rating as it is shown → its races."""

    @property
    def scored_races(self) -> list[tuple[Race, list[Result]]]:
        return [(race, results) for race, results in self.races if not race.is_abandoned_for(self.name)]


def points_text(points: Fraction) -> str:
    return display.local(plain(float(points)))


def score_text(score: Score) -> str:
    if score.is_abandoned:
        return "—"
    text = f"{points_text(score.points)} {score.code}".strip()
    return f"({text})" if score.is_dropped else text


def entries_by_fleet(regatta: Regatta, fleet: str = "") -> list[tuple[str, list[Starter]]]:
    listed = groupby(entry_list(regatta, fleet), key=lambda boat: boat.entrant.fleet)
    return [(name, once_each(list(boats))) for name, boats in listed]


def fleets_of(regatta: Regatta, fleet: str = "") -> list[tuple[str, list[Rated]]]:
    """Released. Only the boats that have a rating now."""
    fleets = ((name, [b for b in boats if isinstance(b, Rated)]) for name, boats in entries_by_fleet(regatta, fleet))
    return [(name, boats) for name, boats in fleets if boats]


def _terms(race: Race, fleet: str) -> Terms:
    return Terms(Fraction(repr(race.weight)), not race.always_counts, race.is_abandoned_for(fleet))


def _ratings_by_race(boat: Starter, courses: Sequence[Course]) -> dict[str, list[Race]]:
    ratings = defaultdict(list)
    for course in courses:
        ratings[(course.rated(boat) or Starter(boat.entrant, None)).rating].append(course.race)
    return dict(ratings)


def _fleet_result(regatta: Regatta, name: str, everyone: Sequence[Starter], courses: Sequence[Course]) -> FleetResult:
    its_own = [course for course in courses if course.race.fleet in ("", name)]
    listed = [course for course in its_own if course.race.is_abandoned_for(name) or course.is_sailed_by(everyone)]
    scored = [course for course in listed if not course.race.is_abandoned_for(name)]
    # A boat is an entry of the series if she has a rating in any race that is scored.
    last_rated = {boat.entrant.pk: rated for course in scored for boat in everyone if (rated := course.rated(boat))}
    boats = [boat for boat in everyone if boat.entrant.pk in last_rated]
    outcomes = [{place: o for place, boat in enumerate(boats) if (o := course.outcome(boat))} for course in listed]
    terms = [_terms(course.race, name) for course in listed]
    ranked = standings(range(len(boats)), outcomes, regatta.discards, regatta.absent_points, terms)
    changed = [boat for boat in boats if any(boat.entrant.starter in course.kept for course in scored)]
    return FleetResult(
        name,
        discards_among(terms, regatta.discards),
        [(course.race, course.results(everyone)) for course in listed],
        [(last_rated[boats[row.boat].entrant.pk], row) for row in ranked],
        {boat.entrant.pk: _ratings_by_race(boat, scored) for boat in changed},
    )


def overall(regatta: Regatta) -> list[FleetResult]:
    """Each fleet that has a rated boat, or had one."""
    courses, tables = courses_of(regatta), []
    for name, boats in entries_by_fleet(regatta):
        table = _fleet_result(regatta, name, boats, courses)
        if table.standings or any(isinstance(boat, Rated) for boat in boats):
            tables.append(table)
    return tables


def _rating_cell(boat: Starter) -> Any:
    if not isinstance(boat, Rated):
        return ""
    return float(boat.factor) if boat.entry else boat.rating


def _time_cells(result: Result | None) -> list[Any]:
    if result is None:
        return [""] * 4
    finish = f"{result.finished_at:%Y-%m-%d %H:%M:%S}" if result.finished_at else ""
    return [finish, result.elapsed, _rating_cell(result.boat), result.corrected]


def _fleet_rows(
    table: FleetResult, everyone: Sequence[Starter], courses: Sequence[Course], status: str
) -> Iterator[list[Any]]:
    """Those that are ranked, then those that were timed with no rating."""
    races, its_own = [c.race for c in courses], [c for c in courses if c.race.fleet in ("", table.name)]
    results = {(c.race, result.boat.entrant.pk): result for c in its_own for result in c.results(everyone)}

    def names(boat: Starter) -> list[Any]:
        return [boat.name, boat.sail_number, _rating_cell(boat)]

    def times(boat: Starter) -> list[Any]:
        return [cell for race in races for cell in _time_cells(results.get((race, boat.entrant.pk)))]

    unranked = {result.boat.entrant.pk: result.boat for result in results.values()}
    for rated, row in table.standings:
        unranked.pop(rated.entrant.pk, None)
        scores = dict(zip(dict(table.races), map(score_text, row.scores), strict=True))
        points = [*(scores.get(race, "") for race in races), float(row.total), float(row.net)]
        yield [table.name, row.rank, *names(rated), *points, status, *times(rated)]
    no_points = [""] * (len(races) + 2)
    for boat in unranked.values():
        yield [table.name, "", *names(boat), *no_points, status, *times(boat)]


def as_rows(regatta: Regatta) -> Iterator[list[Any]]:
    """A header, then each boat of each fleet. New columns go last, since programs read this."""
    courses = [c for c in courses_of(regatta) if c.finishes or c.race.is_abandoned or c.race.abandoned_fleets]
    races = [course.race for course in courses]
    parts = (_("Finish"), _("Elapsed"), _("Rating"), _("Corrected"))
    yield [
        *(_("Fleet"), _("Place"), _("Boat"), _("Sail number"), _("Rating")),
        *map(str, races),
        *(_("Total"), _("Net"), _("Status")),
        *(labelled(race, part) for race in races for part in parts),
        _("Posted"),
    ]
    status = _("Final") if regatta.final_at else _("Provisional")
    posted = regatta.posted_at.astimezone(regatta.zone).isoformat(" ", "seconds") if regatta.posted_at else ""
    for name, boats in entries_by_fleet(regatta):
        for row in _fleet_rows(_fleet_result(regatta, name, boats, courses), boats, courses, status):
            yield [*row, posted]


def results_of_boat(boat_id: UUID) -> list[tuple[str, Any, str]]:
    """Only those that the council has recognised. Any other is known to those who are given its link."""
    certificates = Certificate.objects.filter(Q(boat=boat_id) | Q(boat__merged_into=boat_id))
    hers = Q(entrants__frozen__in=certificates) | Q(entrants__kept_ratings__frozen__in=certificates)
    found = (
        Regatta.objects.filter(hers, recognised_at__isnull=False)
        .distinct()
        .order_by("-starts_on")
        .values_list("pk", "name", "starts_on")
    )
    return [(name, day, reverse("overall", args=[pk])) for pk, name, day in found[:100]]
