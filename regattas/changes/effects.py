"""What differs between two overall results, in words."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from regattas.course import Result
from regattas.models import Race
from regattas.overall.tables import FleetResult, points_text, score_text
from regattas.ratings.listing import Rated, names_of
from rules.scoring.series import Standing

_NO_FLEET = FleetResult("", 0, [], [])
_Figures = dict[tuple[Race, int], tuple[Any, ...]]


def _winners(fleet: FleetResult) -> list[Rated]:
    return [boat for boat, row in fleet.standings if row.rank == 1]


def _about_the_winner(before: FleetResult, after: FleetResult) -> Iterator[str]:
    old, new = _winners(before), _winners(after)
    if old and new and {boat.entrant.pk for boat in old} != {boat.entrant.pk for boat in new}:
        yield _("%(new)s will be first, in place of %(old)s.") % {"new": names_of(new), "old": names_of(old)}


def _figures(result: Result) -> tuple[Any, ...]:
    return result.elapsed, result.corrected, result.boat.rating


def _figures_of_all(fleets: Sequence[FleetResult]) -> _Figures:
    """Across fleets, since a boat that moves to another may get another start."""
    races = [scored for fleet in fleets for scored in fleet.scored_races]
    return {(race, result.boat.entrant.pk): _figures(result) for race, results in races for result in results}


def _about_races(before: FleetResult, after: FleetResult, was: _Figures) -> Iterator[str]:
    old, new = dict(before.scored_races), dict(after.scored_races)
    for race in old:
        if race not in new:
            yield _("%(race)s will no longer be scored.") % {"race": race}
    for race, results in new.items():
        if race not in old:
            yield _("%(race)s will be scored.") % {"race": race}
            continue
        if moved := [r.boat for r in results if was.get((race, r.boat.entrant.pk), _figures(r)) != _figures(r)]:
            yield _("%(race)s: the time or rating will change for %(boats)s.") % {
                "race": race,
                "boats": names_of(moved),
            }


def _arrow(before: object, after: object) -> str:
    return str(after) if before == after else f"{before} → {after}"


def _counted(row: Standing[int]) -> list[str]:
    return [score_text(score) for score in row.scores if not score.is_abandoned]


def _about_boats(before: FleetResult, after: FleetResult) -> Iterator[str]:
    old = {boat.entrant.pk: (boat, row) for boat, row in before.standings}
    for boat, row in after.standings:
        _boat, was = old.pop(boat.entrant.pk, (None, None))
        if was is None:
            yield _("%(boat)s will be ranked, in place %(place)s.") % {"boat": boat.name, "place": row.rank}
        elif (was.rank, _counted(was)) != (row.rank, _counted(row)):
            place, points = _arrow(was.rank, row.rank), _arrow(points_text(was.net), points_text(row.net))
            yield _("%(boat)s: place %(place)s, points %(points)s.") % {
                "boat": boat.name,
                "place": place,
                "points": points,
            }
    if old:
        yield _("No longer ranked: %(boats)s.") % {"boats": names_of([boat for boat, _row in old.values()])}


def effects(before: Sequence[FleetResult], after: Sequence[FleetResult]) -> list[str]:
    old, new, lines = {fleet.name: fleet for fleet in before}, {fleet.name: fleet for fleet in after}, []
    figures = _figures_of_all(before)
    for name in dict.fromkeys([*old, *new]):
        both = old.get(name, _NO_FLEET), new.get(name, _NO_FLEET)
        said = [*_about_the_winner(*both), *_about_races(*both, figures), *_about_boats(*both)]
        lines += [f"{name} · {line}" if name else line for line in said]
    return lines
