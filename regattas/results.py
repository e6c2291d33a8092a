"""A race's results in one list, and the ratings for scoring programs."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from regattas.course import Course as Course
from regattas.course import Result as Result
from regattas.course import course_of
from regattas.models import Entrant, Race, Regatta
from regattas.ratings.listing import Rated as Rated
from regattas.ratings.listing import entry_list, with_entries
from regattas.ratings.listing import once_each as once_each
from regattas.ratings.listing import rating_list as rating_list
from rules.core.numbers import fixed
from rules.files.writing import csv_bytes, for_code_page

EXPORTS = {"sailwave": "utf-8-sig", "sailwave-1252": "cp1252", "halsail": "utf-8"}


def frozen_entrants(regatta: Regatta, fleet: str = "") -> QuerySet[Entrant]:
    frozen = with_entries(regatta.entrants.exclude(frozen=None))
    return frozen.filter(fleet=fleet) if fleet else frozen


def results(race: Race) -> list[Result]:
    """All its rated boats ranked together, whatever their fleets."""
    course = course_of(race)
    boats = once_each(entry_list(course.race.regatta, race.fleet))
    return course.results([boat for boat in boats if course.rated(boat)])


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
