"""The rating list and a race's results, from the frozen ratings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import time
from fractions import Fraction

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from certificates.models import Entry
from regattas.models import Entrant, Finish, Race, Regatta
from rules import display, race_times
from rules.core.numbers import fixed
from rules.files.writing import csv_bytes, for_code_page
from rules.office import edition_named
from rules.scoring.series import Outcome

EXPORTS = {"sailwave": "utf-8-sig", "sailwave-1252": "cp1252", "halsail": "utf-8"}


@dataclass(frozen=True)
class Rated:
    entrant: Entrant
    entry: Entry | None
    """With none, her rating is the committee's provisional one."""
    factor: Fraction
    seconds_per_mile: Fraction

    @property
    def sail_number(self) -> str:
        return self.entrant.sail_number or (self.entry.sail_number if self.entry else "")

    @property
    def name(self) -> str:
        return self.entry.name if self.entry else self.entrant.name or str(self.entrant)

    @property
    def rating(self) -> str:
        figure = display.number(float(self.factor), 4)
        return figure if self.entry else _("%(rating)s (provisional)") % {"rating": figure}


@dataclass(frozen=True)
class Result:
    boat: Rated
    place: int | None
    code: str = ""
    elapsed: str = ""
    corrected: str = ""
    behind: int | None = None
    """How many seconds sooner she would have had to finish, to tie with the place above."""


def frozen_entrants(regatta: Regatta, fleet: str = "") -> QuerySet[Entrant]:
    frozen = (
        regatta.entrants.exclude(frozen=None)
        .select_related("frozen__entry")
        .defer("frozen__data_json", "frozen__rating_json")
    )
    return frozen.filter(fleet=fleet) if fleet else frozen


def rating_list(regatta: Regatta, fleet: str = "") -> list[Rated]:
    """By fleet, fastest first. A boat in two fleets is in it twice."""
    rated = regatta.entrants.exclude(frozen=None, provisional_rating=None).select_related("frozen__entry")
    entrants = [e for e in rated.defer("frozen__data_json", "frozen__rating_json") if fleet in ("", e.fleet)]
    if not entrants:
        return []
    edition, boats = edition_named(regatta.rule, regatta.edition), []
    for entrant in entrants:
        entry = entrant.frozen.entry if entrant.frozen else None
        factor = Fraction(repr(entry.main_value if entry else entrant.provisional_rating))
        boats.append(Rated(entrant, entry, factor, regatta.rule.seconds_per_mile(factor, edition)))
    return sorted(boats, key=lambda boat: (boat.entrant.fleet, -boat.factor))


def once_each(boats: Sequence[Rated]) -> list[Rated]:
    firsts = {boat.entrant.starter: boat for boat in sorted(boats, key=lambda boat: -boat.entrant.pk)}
    return [boat for boat in boats if firsts[boat.entrant.starter] is boat]


class Course:
    """One race, as each boat sails it. She starts with the first of her fleets that has a start of its own."""

    def __init__(self, race: Race, entrants: Sequence[Entrant]) -> None:
        self.race, starts = race, {start.fleet: start for start in race.starts.all()}
        last_first = sorted(entrants, key=lambda entrant: -entrant.pk)
        self._own = {entrant.starter: starts[entrant.fleet] for entrant in last_first if entrant.fleet in starts}
        starters = {entrant.pk: entrant.starter for entrant in entrants}
        finishes = sorted((f for f in race.finishes.all() if f.entrant_id in starters), key=lambda finish: -finish.pk)
        self.finishes: dict[object, Finish] = {starters[finish.entrant_id]: finish for finish in finishes}

    def start_of(self, entrant: Entrant) -> time | None:
        own = self._own.get(entrant.starter)
        return own.start if own and own.start is not None else self.race.start

    def miles_of(self, entrant: Entrant) -> float | None:
        own = self._own.get(entrant.starter)
        return (own and own.miles) or self.race.miles

    def outcome(self, boat: Rated) -> Outcome | None:
        if (finish := self.finishes.get(boat.entrant.starter)) is None:
            return None
        entered = race_times.read_entered(finish.typed)
        if not finish.elapsed:
            corrected = None
        elif self.race.method == Race.Method.TIME:
            corrected = race_times.on_time(finish.elapsed, boat.factor)
        else:
            miles = Fraction(repr(self.miles_of(boat.entrant)))
            corrected = race_times.on_distance(finish.elapsed, boat.seconds_per_mile, miles)
        return Outcome(corrected, entered.code, entered.points)

    def results(self, boats: Sequence[Rated]) -> list[Result]:
        outcomes = [(boat, outcome) for boat in boats if (outcome := self.outcome(boat))]
        timed = sorted(
            (
                (o.corrected or 0, self.finishes[b.entrant.starter].elapsed or 0, b, o.code)
                for b, o in outcomes
                if o.has_place
            ),
            key=lambda row: row[:2],
        )
        placed = []
        for place, (seconds, elapsed, boat, code) in zip(
            race_times.places([row[0] for row in timed]), timed, strict=True
        ):
            pace = boat.factor if self.race.method == Race.Method.TIME else 1
            behind = None if place == 1 else _seconds_to_tie(elapsed, seconds, timed[place - 2][0], Fraction(pace))
            placed.append(Result(boat, place, code, race_times.as_clock(elapsed), race_times.as_clock(seconds), behind))
        return placed + [Result(boat, None, outcome.code) for boat, outcome in outcomes if not outcome.has_place]


def _seconds_to_tie(elapsed: int, corrected: int, above: int, pace: Fraction) -> int:
    if pace == 1:
        return corrected - above
    # The longest elapsed time that still rounds to the corrected time above.
    return elapsed - (math.ceil((above + Fraction(1, 2)) / pace) - 1)


def results(race: Race) -> list[Result]:
    """All its boats ranked together, whatever their fleets."""
    course = Course(race, list(race.regatta.entrants.all()))
    return course.results(once_each(rating_list(race.regatta, race.fleet)))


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
        kind = entrant.boat_class or ((entry.series or rigs.get(entry.rig, "")) if entry else "")
        name = boat.name if entry else _("%(rating)s (provisional)") % {"rating": boat.name}
        texts = [
            name,
            boat.sail_number,
            kind,
            entrant.club or (entry.club if entry else ""),
            entrant.fleet or rule.prefix,
        ]
        if is_halsail:
            name, sail, kind, _club, fleet = (
                " ".join(text.replace(",", " ").replace('"', "'").split()) for text in texts
            )
            texts = [sail or "0", name, kind[:20].strip(), fleet]
        return [
            *(for_code_page(text, encoding.removesuffix("-sig")) for text in texts),
            fixed(float(boat.factor), rule.decimals),
        ]

    return csv_bytes(header, [row(boat) for boat in rating_list(regatta)], encoding)
