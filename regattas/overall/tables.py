import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from regattas.models import Race, Regatta
from regattas.results import Course, Rated, Result, once_each, rating_list
from rules import display
from rules.core.numbers import plain
from rules.scoring.series import Score, Standing, standings


@dataclass(frozen=True)
class FleetResult:
    name: str
    discards: int
    races: list[tuple[Race, list[Result]]]
    standings: list[tuple[Rated, Standing[int]]]


def points_text(points: Fraction) -> str:
    return display.local(plain(float(points)))


def score_text(score: Score) -> str:
    text = f"{points_text(score.points)} {score.code}".strip()
    return f"({text})" if score.is_dropped else text


def fleets_of(regatta: Regatta, fleet: str = "") -> list[tuple[str, list[Rated]]]:
    listed = groupby(rating_list(regatta, fleet), key=lambda boat: boat.entrant.fleet)
    return [(name, once_each(list(boats))) for name, boats in listed]


def overall(regatta: Regatta) -> list[FleetResult]:
    """A race counts for a fleet once one of its boats has a time or a code. At least one race is always counted."""
    entrants = list(regatta.entrants.all())
    races = sorted(regatta.races.prefetch_related("starts", "finishes"), key=_sailed_order)
    courses, tables = [Course(race, entrants) for race in races], []
    for name, boats in fleets_of(regatta):
        sailed = {
            course: outcomes
            for course in courses
            if course.race.fleet in ("", name)
            and (outcomes := {place: o for place, boat in enumerate(boats) if (o := course.outcome(boat))})
        }
        discards = max(0, min(regatta.discards, len(sailed) - 1))
        ranked = standings(range(len(boats)), list(sailed.values()), discards, regatta.absent_points) if sailed else []
        results = [(course.race, course.results(boats)) for course in sailed]
        tables.append(FleetResult(name, discards, results, [(boats[row.boat], row) for row in ranked]))
    return tables


def _sailed_order(race: Race) -> tuple[Any, ...]:
    """The last race breaks ties, so "Race 10" must come after "Race 9"."""
    return race.day, str(race.start or ""), re.sub(r"\d+", lambda number: number[0].zfill(6), race.name)


def as_rows(regatta: Regatta) -> Iterator[list[Any]]:
    """A header, then each boat of each fleet."""
    tables = overall(regatta)
    races = sorted({race for table in tables for race, _results in table.races}, key=_sailed_order)
    yield [
        _("Fleet"),
        _("Place"),
        _("Boat"),
        _("Sail number"),
        _("Rating"),
        *map(str, races),
        _("Total"),
        _("Net"),
        _("Status"),
    ]
    for table in tables:
        for boat, row in table.standings:
            scores = {race: score_text(score) for (race, _results), score in zip(table.races, row.scores, strict=True)}
            yield [
                *(table.name, row.rank, boat.name, boat.sail_number, float(boat.factor) if boat.entry else boat.rating),
                *(scores.get(race, "") for race in races),
                *(float(row.total), float(row.net), _("Final") if regatta.final_at else _("Provisional")),
            ]


def results_of_boat(boat_id: UUID) -> list[tuple[str, Any, str]]:
    """Only those that the council has recognised. Any other is known to those who are given its link."""
    hers = Q(entrants__frozen__boat=boat_id) | Q(entrants__frozen__boat__merged_into=boat_id)
    found = (
        Regatta.objects.filter(hers, recognised_at__isnull=False)
        .distinct()
        .order_by("-starts_on")
        .values_list("pk", "name", "starts_on")
    )
    return [(name, day, reverse("overall", args=[pk])) for pk, name, day in found[:100]]
