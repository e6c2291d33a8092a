"""A regatta's moves and results, in one line each."""

from datetime import date

from django.urls import reverse

from regattas import services
from regattas.entries.services import entrant_edit
from regattas.models import Race, Regatta
from regattas.overall.tables import overall, score_text
from tests.support.moves import confirm
from tests.support.office import regatta_of


def rated_regatta(committee, entry_list, ratings):
    """On provisional ratings. A boat beyond the last of them has none."""
    regatta = regatta_of(committee, entry_list)
    for entrant, rating in zip(regatta.entrants.all(), ratings, strict=False):
        entrant_edit(actor=committee, entrant=entrant, fleet=entrant.fleet, provisional_rating=rating)
    regatta.refresh_from_db()
    return regatta


def race_of(cup, *typed, **details):
    details = {"name": "Race", "day": date(2026, 6, 10), "method": "time", **details}
    race = services.race_save(actor=cup.committee, race=Race(regatta=cup), **details)
    services.finishes_save(
        actor=cup.committee, race=race, typed=dict(zip(cup.entrants.values_list("pk", flat=True), typed, strict=False))
    )
    return race


def race_by_page(client, cup, **typed):
    client.post(reverse("race_add", args=[cup.pk]), {"name": "Race", "day": "2026-06-10", "method": "time", **typed})
    return cup.races.get(name=typed.get("name", "Race"))


def boxes(cup):
    return [f"boat_{entrant.pk}" for entrant in cup.entrants.all()]


def type_times(client, race, *typed, **more):
    return client.post(
        reverse("race_times", args=[race.pk]), dict(zip(boxes(race.regatta), typed, strict=False)) | more
    )


def scores(cup):
    """Each boat with her scores, from first to last, fleet after fleet."""
    fleets = overall(Regatta.objects.get(pk=cup.pk))
    return [(boat.name, *map(score_text, row.scores)) for fleet in fleets for boat, row in fleet.standings]


def asked(reply):
    """What a page wants confirmed."""
    return list(reply.context["confirmation"].lines) if reply.context and "confirmation" in reply.context else []


def agree(client, url, typed):
    """Sends a form, and confirms if it is asked to."""
    return confirm(client, url, typed) if asked(reply := client.post(url, typed, follow=True)) else reply


def final_check(client, cup):
    return asked(client.post(reverse("results_final", args=[cup.pk]), {"final": "yes"}))
