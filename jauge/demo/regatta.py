"""A finished regatta of two fleets, with an abandoned race and a passage, and one of today that is under way."""

from datetime import date, time, timedelta

from accounts.calendar import start_of, today
from jauge.demo.cast import Cast
from regattas import services
from regattas.entries.services import entrant_edit
from regattas.models import Race, Regatta
from regattas.organisers.inviting import organiser_invite
from regattas.recognition.services import regatta_recognise
from regattas.timing.stamps import spare_time_add
from rules.catalogue import DEFAULT_RULE

_FINISHES = {
    ("Éloïse II", "Vintage"): ("16:41:07", "16:02:11", "15:48:40", "16:20:05"),
    ("Doña Inés", "Vintage"): ("16:25:02", "15:58:47 SCP 30%", "15:31:19", "RDG AVG"),
    ("Demo visitor", "Vintage"): ("16:33:50", "DNC", "15:52:03", "16:09:41"),
    ("Belle Aurore", "Classic"): ("16:22:45", "15:51:30", "15:30:12", "16:01:58"),
    ("Lady Morwenna", "Classic"): ("16:24:30", "15:47:09", "OCS", "15:59:20"),
    ("Sterne", "Classic"): ("DNF", "16:05:44", "15:41:27", "16:14:36"),
}
_PASSAGE = ("13:20:44", "12:05:31", "11:41:12", "09:48:09", "10:12:55", "14:31:40")


def _regatta(cast: Cast, name: str, first: date, more: list[str]) -> Regatta:
    actor, regatta = cast.committee, Regatta(committee=cast.committee, rule_key=DEFAULT_RULE)
    services.regatta_save(
        actor=actor, regatta=regatta, name=name, starts_on=first, ends_on=first + timedelta(3), discards=1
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
        day=regatta.starts_on + timedelta(min(number // 2, 1)),
        start=time(14),
        method="time",
        starts={"Classic": {"start": time(14, 10)}},
    )


def _passage(cast: Cast, regatta: Regatta) -> None:
    race = services.race_save(
        actor=cast.committee,
        race=Race(regatta=regatta),
        name="Passage race",
        day=regatta.starts_on + timedelta(2),
        start=time(10),
        days_later=1,
        method="time",
        miles=110.0,
        weight=1.5,
        always_counts=True,
    )
    typed = dict(zip(regatta.entrants.values_list("pk", flat=True), _PASSAGE, strict=True))
    services.finishes_save(actor=cast.committee, race=race, typed=typed)


def build(cast: Cast) -> None:
    finished = _regatta(cast, "Demo cup (made-up times)", today() - timedelta(3), [])
    for number in range(4):
        typed = {line.pk: _FINISHES[line.name, line.fleet][number] for line in finished.entrants.all()}
        services.finishes_save(actor=cast.committee, race=_race(cast, finished, number), typed=typed)
    services.race_abandon(actor=cast.committee, race=_race(cast, finished, 4))
    _passage(cast, finished)
    services.results_declare(actor=cast.committee, regatta=finished, is_final=True)
    finished.refresh_from_db()
    regatta_recognise(actor=cast.council, regatta=finished, seen=str(finished.revision))
    under_way = _regatta(
        cast, "Demo regatta (made-up times)", today(), ["Vent d’Autan,Classic", "Reine,Classic", "Hirondelle,Vintage"]
    )
    services.organiser_add(actor=cast.committee, regatta=under_way, user=cast.measurer)
    organiser_invite(actor=cast.committee, regatta=under_way, email=cast.owner.email)
    spare_time_add(actor=cast.committee, race=_race(cast, under_way, 0), at=start_of(today()) + timedelta(hours=16))
