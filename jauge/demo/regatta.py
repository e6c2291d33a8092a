"""A finished regatta of two fleets and four races, and one of today that is under way."""

from datetime import date, time, timedelta

from accounts.calendar import today
from jauge.demo.cast import Cast
from regattas import services
from regattas.entries.services import entrant_edit
from regattas.models import Race, Regatta
from regattas.organisers.inviting import organiser_invite
from regattas.recognition.services import regatta_recognise
from rules.catalogue import DEFAULT_RULE

_FINISHES = {
    ("Éloïse II", "Vintage"): ("16:41:07", "16:02:11", "15:48:40", "16:20:05"),
    ("Doña Inés", "Vintage"): ("16:25:02", "15:58:47 SCP", "15:31:19", "RDG 2"),
    ("Demo visitor", "Vintage"): ("16:33:50", "DNC", "15:52:03", "16:09:41"),
    ("Belle Aurore", "Classic"): ("16:22:45", "15:51:30", "15:30:12", "16:01:58"),
    ("Lady Morwenna", "Classic"): ("16:24:30", "15:47:09", "OCS", "15:59:20"),
    ("Sterne", "Classic"): ("DNF", "16:05:44", "15:41:27", "16:14:36"),
}


def _regatta(cast: Cast, name: str, first: date, more: list[str]) -> Regatta:
    actor, regatta = cast.committee, Regatta(committee=cast.committee, rule_key=DEFAULT_RULE)
    services.regatta_save(
        actor=actor, regatta=regatta, name=name, starts_on=first, ends_on=first + timedelta(1), discards=1
    )
    listed = ["Boat,Fleet", *map(",".join, _FINISHES), *more]
    services.entrants_add(actor=actor, regatta=regatta, content="\n".join(listed).encode())
    services.ratings_freeze(actor=actor, regatta=regatta)
    entrant_edit(
        actor=actor, entrant=regatta.entrants.get(name="Demo visitor"), fleet="Vintage", provisional_rating=0.76
    )
    regatta.refresh_from_db()
    return regatta


def _race(cast: Cast, regatta: Regatta, number: int) -> Race:
    return services.race_save(
        actor=cast.committee,
        race=Race(regatta=regatta),
        name=f"Race {number + 1}",
        day=regatta.starts_on + timedelta(number // 2),
        start=time(14),
        method="time",
        starts={"Classic": {"start": time(14, 10)}},
    )


def build(cast: Cast) -> None:
    finished = _regatta(cast, "Demo cup (made-up times)", today() - timedelta(1), [])
    for number in range(4):
        typed = {line.pk: _FINISHES[line.name, line.fleet][number] for line in finished.entrants.all()}
        services.finishes_save(actor=cast.committee, race=_race(cast, finished, number), typed=typed)
    services.results_declare(actor=cast.committee, regatta=finished, is_final=True)
    finished.refresh_from_db()
    regatta_recognise(actor=cast.council, regatta=finished, seen=str(finished.revision))
    under_way = _regatta(
        cast, "Demo regatta (made-up times)", today(), ["Vent d’Autan,Classic", "Reine,Classic", "Hirondelle,Vintage"]
    )
    services.organiser_add(actor=cast.committee, regatta=under_way, user=cast.measurer)
    organiser_invite(actor=cast.committee, regatta=under_way, email=cast.owner.email)
    _race(cast, under_way, 0)
