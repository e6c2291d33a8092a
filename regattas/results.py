"""The rating list and a race's results, from the frozen ratings."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from certificates.models import Entry
from regattas.models import Entrant, Race, Regatta
from rules import race_times
from rules.core.numbers import fixed
from rules.files.writing import csv_bytes, for_code_page
from rules.office import edition_named

EXPORTS = {"sailwave": "utf-8-sig", "sailwave-1252": "cp1252", "halsail": "utf-8"}


@dataclass(frozen=True)
class Rated:
    entrant: Entrant
    entry: Entry
    factor: Fraction
    seconds_per_mile: Fraction

    @property
    def sail_number(self) -> str:
        return self.entrant.sail_number or self.entry.sail_number


@dataclass(frozen=True)
class Result:
    boat: Rated
    place: int | None
    code: str = ""
    elapsed: str = ""
    corrected: str = ""


def frozen_entrants(regatta: Regatta, fleet: str = "") -> QuerySet[Entrant]:
    frozen = (
        regatta.entrants.exclude(frozen=None)
        .select_related("frozen__entry")
        .defer("frozen__data_json", "frozen__rating_json")
    )
    return frozen.filter(fleet=fleet) if fleet else frozen


def rating_list(regatta: Regatta, fleet: str = "") -> list[Rated]:
    """By fleet, fastest first."""
    entries = [(entrant, entrant.frozen.entry) for entrant in frozen_entrants(regatta, fleet) if entrant.frozen]
    if not entries:
        return []
    edition = edition_named(regatta.rule, regatta.edition)
    factors = ((entrant, entry, Fraction(repr(entry.main_value))) for entrant, entry in entries)
    rated = [Rated(*boat, regatta.rule.seconds_per_mile(boat[2], edition)) for boat in factors]
    return sorted(rated, key=lambda boat: (boat.entrant.fleet, -boat.factor))


def results(race: Race) -> list[Result]:
    boats = {boat.entrant.pk: boat for boat in rating_list(race.regatta, race.fleet)}
    finishes = [
        (boats[finish.entrant_id], finish) for finish in race.finishes.order_by("pk") if finish.entrant_id in boats
    ]

    def corrected(boat: Rated, elapsed: int) -> int:
        if race.method == Race.Method.TIME:
            return race_times.on_time(elapsed, boat.factor)
        return race_times.on_distance(elapsed, boat.seconds_per_mile, Fraction(repr(race.miles)))

    timed = sorted(
        ((corrected(boat, f.elapsed), f.elapsed, boat) for boat, f in finishes if f.elapsed), key=lambda row: row[:2]
    )
    places = race_times.places([row[0] for row in timed])
    return [
        *(
            Result(boat, place, "", race_times.as_clock(elapsed), race_times.as_clock(seconds))
            for place, (seconds, elapsed, boat) in zip(places, timed, strict=True)
        ),
        *(Result(boat, None, finish.typed) for boat, finish in finishes if not finish.elapsed),
    ]


def scoring_file(regatta: Regatta, program: str) -> Iterator[bytes]:
    """The columns come from second-hand notes, and were not tried in the programs."""
    rule, encoding = regatta.rule, EXPORTS[program]
    rigs = {rig.value: _(rig.label) for rig in rule.rigs}
    is_halsail = program == "halsail"
    header = (
        ["Sail Number", "Boat name", "Type", "Class", "Handicap"]
        if is_halsail
        else ["Boat", "SailNo", "Class", "Club", "Fleet", "Rating"]
    )

    def row(boat: Rated) -> list[str]:
        entrant, entry = boat.entrant, boat.entry
        kind, fleet = entrant.boat_class or entry.series or rigs.get(entry.rig, ""), entrant.fleet or rule.prefix
        texts = (
            [boat.sail_number, entry.name, kind, fleet]
            if is_halsail
            else [entry.name, boat.sail_number, kind, entrant.club or entry.club, fleet]
        )
        return [
            *(for_code_page(text, encoding.removesuffix("-sig")) for text in texts),
            fixed(entry.main_value, rule.decimals),
        ]

    return csv_bytes(header, [row(boat) for boat in rating_list(regatta)], encoding)
