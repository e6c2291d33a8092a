"""What a person should weigh before results are final."""

from collections.abc import Iterator
from itertools import groupby

from django.utils.translation import gettext as _

from regattas.matching import entered_twice, matches
from regattas.models import Regatta
from regattas.overall.sheets import changed_ratings
from regattas.overall.tables import FleetResult, entries_by_fleet, overall
from regattas.ratings.cover import late_falls
from regattas.ratings.listing import Rated, names_of
from regattas.timing.doubts import loose_ends


def _guessed_orders(fleet: FleetResult) -> Iterator[str]:
    """Races of one day that neither their starts nor their numbers put in order."""
    text = _("Taken in this order: %(races)s. The last breaks a tie. Number them if it is wrong.")
    for _day, of_the_day in groupby(dict(fleet.scored_races), key=lambda race: race.day):
        races = list(of_the_day)
        names = [race.name_to_sort for race in races]
        are_numbered = len({race.unnumbered_name for race in races}) == 1 and names == sorted(names)
        if not are_numbered and any(race.start is None for race in races):
            yield text % {"races": ", ".join(map(str, races))}


def final_checks(regatta: Regatta) -> list[str]:
    fleets = overall(regatta)
    ranked = [(boat, row) for fleet in fleets for boat, row in fleet.standings]
    keys, lines = {boat.entrant.pk for boat, _row in ranked}, []
    entered = [boat for _fleet, boats in entries_by_fleet(regatta) for boat in boats]
    if unrated := [boat for boat in entered if not isinstance(boat, Rated) and boat.entrant.pk not in keys]:
        lines.append(_("With no rating, and so left out: %(boats)s.") % {"boats": names_of(unrated)})
    matched = matches(regatta)
    lines += [_("%(boat)s is entered more than once.") % {"boat": boat} for boat in entered_twice(matched)]
    if unfrozen := [match.entrant for match in matched if match.entry and not match.entrant.frozen_id]:
        text = _("With a valid certificate whose rating is not frozen: %(boats)s.")
        lines.append(text % {"boats": ", ".join(map(str, unfrozen))})
    if lacking := [boat for boat, row in ranked if row.has_nothing_to_average]:
        lines.append(
            _("Redress as an average, with no other race to average: %(boats)s.") % {"boats": names_of(lacking)}
        )
    for fleet in fleets:
        lines += [*changed_ratings(fleet), *_guessed_orders(fleet)]
    for race in regatta.races_in_order():
        lines += loose_ends(race)
    return [*dict.fromkeys(lines), *late_falls(regatta)]
