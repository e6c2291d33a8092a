from datetime import time

from accounts.calendar import today
from jauge.demo.cast import Cast
from regattas import services
from regattas.models import Race, Regatta
from rules.catalogue import DEFAULT_RULE

_FINISHES = {
    "Éloïse II": "16:41:07",
    "Belle Aurore": "16:12:45",
    "Lady Morwenna": "16:14:30",
    "Doña Inés": "16:25:02",
    "Sterne": "DNF",
}


def build(cast: Cast) -> None:
    actor = cast.committee
    regatta = Regatta(committee=actor, rule_key=DEFAULT_RULE)
    services.regatta_save(
        actor=actor, regatta=regatta, name="Demo regatta (made-up times)", starts_on=today(), ends_on=today()
    )
    listed = ["Boat", *_FINISHES, "Vent d’Autan", "Reine", "Hirondelle"]
    services.entrants_add(actor=actor, regatta=regatta, content="\n".join(listed).encode())
    services.ratings_freeze(actor=actor, regatta=regatta)
    race = services.race_save(
        actor=actor,
        race=Race(regatta=regatta),
        name="Race 1 (made-up times)",
        day=today(),
        start=time(14),
        method="time",
    )
    typed = {entrant.pk: _FINISHES[entrant.name] for entrant in regatta.entrants.filter(name__in=_FINISHES)}
    services.finishes_save(actor=actor, race=race, typed=typed)
