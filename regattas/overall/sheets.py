"""A fleet's overall result as the notice board has it."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from accounts.text import labelled
from regattas.overall.tables import FleetResult, points_text, score_text
from regattas.ratings.listing import Rated
from rules import display
from rules.core.numbers import plain

_SIZES = (("roomy", 30, 8), ("close", 48, 12), ("tight", 65, 16))
"""Sizes of print, each with the most lines and races that it fits on a sheet."""


@dataclass(frozen=True)
class Line:
    boat: Rated
    rank: int
    scores: list[str]
    total: str
    net: str


@dataclass(frozen=True)
class Sheet:
    fleet: FleetResult
    lines: list[Line]
    notes: list[str]

    @property
    def size(self) -> str:
        lines, races = len(self.lines) + len(self.notes), len(self.fleet.races)
        return next((size for size, most, widest in _SIZES if lines <= most and races <= widest), "tightest")


def changed_ratings(fleet: FleetResult) -> list[str]:
    """Each boat that is scored on more than one rating."""
    lines = []
    for boat, _row in fleet.standings:
        by_rating = fleet.ratings_by_race.get(boat.entrant.pk, {})
        if len(by_rating) > 1:
            spans = [
                _("%(rating)s in %(races)s") % {"rating": rating, "races": ", ".join(map(str, races))}
                for rating, races in by_rating.items()
            ]
            lines.append(labelled(boat.name, "; ".join(spans)))
    return lines


def _unscored(fleet: FleetResult) -> list[str]:
    ranked = {boat.entrant.pk for boat, _row in fleet.standings}
    listed = {result.boat.entrant.pk: result.boat.name for _race, results in fleet.scored_races for result in results}
    names = ", ".join(name for key, name in listed.items() if key not in ranked)
    return [_("Not scored, for want of a rating: %(boats)s.") % {"boats": names}] if names else []


def _notes(fleet: FleetResult) -> list[str]:
    notes = [_("A score in brackets is dropped.")] if fleet.discards else []
    for race, _results in fleet.races:
        told = {"race": race, "weight": display.local(plain(race.weight))}
        if race.is_abandoned_for(fleet.name):
            notes.append(_("%(race)s was abandoned.") % told)
            continue
        if race.weight != 1:
            notes.append(_("%(race)s: its points are multiplied by %(weight)s.") % told)
        if race.always_counts:
            notes.append(_("%(race)s cannot be dropped.") % told)
    return notes + changed_ratings(fleet) + _unscored(fleet)


def sheet_of(fleet: FleetResult) -> Sheet:
    lines = [
        Line(boat, row.rank, [score_text(score) for score in row.scores], points_text(row.total), points_text(row.net))
        for boat, row in fleet.standings
    ]
    return Sheet(fleet, lines, _notes(fleet))
