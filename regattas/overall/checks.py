"""What a person should weigh before results are final."""

from django.utils.translation import gettext as _

from regattas.matching import matches
from regattas.models import Regatta
from regattas.overall.tables import overall
from regattas.ratings.cover import late_falls
from regattas.ratings.listing import Rated, entry_list, names_of
from regattas.timing.doubts import loose_ends


def final_checks(regatta: Regatta) -> list[str]:
    ranked = [(boat, row) for fleet in overall(regatta) for boat, row in fleet.standings]
    keys, lines = {boat.entrant.pk for boat, _row in ranked}, []
    if unrated := [b for b in entry_list(regatta) if not isinstance(b, Rated) and b.entrant.pk not in keys]:
        lines.append(_("With no rating, and so left out: %(boats)s.") % {"boats": names_of(unrated)})
    if unfrozen := [match.entrant for match in matches(regatta) if match.entry and not match.entrant.frozen_id]:
        text = _("With a valid certificate whose rating is not frozen: %(boats)s.")
        lines.append(text % {"boats": ", ".join(map(str, unfrozen))})
    if lacking := [boat for boat, row in ranked if row.has_nothing_to_average]:
        lines.append(
            _("Redress as an average, with no other race to average: %(boats)s.") % {"boats": names_of(lacking)}
        )
    races = regatta.races_in_order()
    return [*lines, *(line for race in races for line in loose_ends(race)), *late_falls(regatta)]
