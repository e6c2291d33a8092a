import json
from datetime import time

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.errors import Refusal
from jauge import privacy
from regattas import results, services
from regattas.entries.services import entrant_edit, fleets_make
from regattas.models import Finish, Race, Regatta
from regattas.overall.tables import overall
from regattas.timing.finishes import finish_set, loose_ends
from tests.support.cases import cases
from tests.support.office import person
from tests.support.racing import boxes, race_of

NOT_SCORED = "Race: no rated boat of their fleet has a time, so it is not scored for: C."


@pytest.mark.parametrize("case", cases("times"), ids=lambda case: case["typed"])
def test_each_sample_time(cup, as_user, case):
    client = as_user(cup.committee)
    client.post(
        reverse("race_add", args=[cup.pk]),
        {"name": "R", "day": "2026-06-10", "method": "time", "start": case.get("start", "")},
    )
    url, typed = (
        reverse("race_times", args=[Race.objects.get().pk]),
        dict(zip(boxes(cup), [case["typed"], *case["others"]], strict=True)),
    )
    reply = client.post(url, typed)
    hers = Finish.objects.filter(entrant__name="A")
    if case["expected"] == "ask":
        assert "far from the others" in reply.text
        assert (hers.count(), Finish.objects.count()) == (0, 2)
        client.post(url, {**typed, f"sure_{boxes(cup)[0]}": case["typed"]})
        assert hers.exists()
    else:
        assert hers.get().elapsed == (None if case["expected"] == "code" else case["expected"])


def test_two_devices_erase_nothing_and_a_clash_is_shown(cup, as_user):
    race, helper, (a, b, _c) = race_of(cup), person("helper"), boxes(cup)
    services.organiser_add(actor=cup.committee, regatta=cup, user=helper)
    url, blank = reverse("race_times", args=[race.pk]), {"_seen": "{}"}
    as_user(helper).post(url, {**blank, a: "1:00:00"})
    page = as_user(cup.committee).post(url, {**blank, a: "1:00:09", b: "1:10:00"})
    assert "Test helper has entered “1:00:00”" in page.text
    assert sorted(race.finishes.values_list("typed", flat=True)) == ["1:00:00", "1:10:00"]
    assert "two different times were entered: A." in " ".join(loose_ends(race))
    as_user(cup.committee).post(
        url, {"_seen": page.context["form"].seen, **json.loads(page.context["form"].seen), a: "1:00:09"}
    )
    assert [(k.typed, k.by, k.is_clash) for k in race.keyings.filter(entrant__name="A").order_by("pk")] == [
        ("1:00:00", helper, False),
        ("1:00:09", cup.committee, True),
        ("1:00:09", cup.committee, False),
    ]
    assert loose_ends(race) == [NOT_SCORED]


def test_a_press_that_is_sent_twice_counts_once(cup):
    press = {"actor": cup.committee, "race": race_of(cup), "entrant": cup.entrants.first()}
    for typed, seen, key in (("1:00:00", "", "one"), ("", "1:00:00", "two"), ("1:00:00", "", "one")):
        assert finish_set(**press, typed=typed, seen=seen, key=key)
    assert not Finish.objects.exists()


def test_each_fleet_has_its_own_start_and_distance(cup):
    own = {"Small": {"start": time(14, 10), "miles": 5.0}}
    race = race_of(cup, "16:00:00", "16:00:00", "16:00:00", start=time(14), method="distance", miles=10.0, starts=own)
    # 6600 − 5 × (672 / 0.7 − 600) = 4800
    assert [(r.elapsed, r.corrected) for r in results.results(race) if r.boat.name == "C"] == [("1:50:00", "1:20:00")]
    entrant_edit(actor=cup.committee, entrant=cup.entrants.get(name="C"), fleet="Big")
    assert race.finishes.get(entrant__name="C").elapsed == 7200


def test_a_boat_in_two_fleets_has_one_time_and_two_results(cup):
    services.entrants_add(actor=cup.committee, regatta=cup, content=b"Boat,Fleet\nC,Small\nC,Big")
    second = cup.entrants.get(name="C", fleet="Big")
    entrant_edit(actor=cup.committee, entrant=second, fleet="Big", provisional_rating=0.7)
    race_of(cup, "1:00:00", "1:10:00", "1:15:00")
    assert [[boat.name for boat, _row in fleet.standings] for fleet in overall(cup)] == [["C", "A", "B"], ["C"]]
    services.entrant_remove(actor=cup.committee, entrant=cup.entrants.get(name="C", fleet="Small"))
    assert overall(cup)[0].standings[0][0].name == "C"


def test_seconds_behind_are_her_own(cup):
    # 3600 × 0.9 = 3240, which B ties at 4050 seconds.
    assert [r.behind for r in results.results(race_of(cup, "1:00:00", "1:10:00"))] == [None, 150]


def test_fleets_from_bands_and_from_classes(cup):
    fleets_make(actor=cup.committee, regatta=cup, limits=[0.8, 0.85])
    assert [e.fleet for e in cup.entrants.all()] == ["Ftc ≥ 0.8500", "Ftc 0.8000 – 0.8500", "Ftc < 0.8000"]
    assert [e.name for e in fleets_make(actor=cup.committee, regatta=cup)] == ["B", "C"]


def test_a_provisional_rating_is_marked_everywhere_and_halsail_gets_what_it_takes(cup, as_user):
    race, client = race_of(cup, "1:00:00"), as_user(cup.committee)
    for url in (
        cup.get_absolute_url(),
        race.get_absolute_url(),
        *(reverse(n, args=[cup.pk]) for n in ("overall", "rating_list")),
        reverse("overall_file", args=[cup.pk, "csv"]),
    ):
        assert "0.9000 (provisional)" in client.get(url).text, url
    assert (
        client.get(reverse("scoring_export", args=[cup.pk, "halsail"])).text.splitlines()[1]
        == "0,A (provisional),A very very long typ,Big,0.9000"
    )


def test_final_results_are_warned_about_and_then_cannot_change(cup, as_user, client):
    race, url, page = (
        race_of(cup, "1:00:00", "1:10:00"),
        reverse("results_final", args=[cup.pk]),
        reverse("overall", args=[cup.pk]),
    )
    assert "1:10:00" in client.get(page).text
    services.finishes_save(actor=cup.committee, race=race, typed={cup.entrants.get(name="B").pk: "1:11:00"})
    assert "1:11:00" in client.get(page).text
    asked = as_user(cup.committee).post(url, {"final": "yes"}).context["confirmation"]
    assert (asked.lines, Regatta.objects.get().final_at) == ([NOT_SCORED], None)
    as_user(cup.committee).post(url, {"final": "yes", "confirmed": asked.token})
    assert ">Final<" in client.get(page).text
    with pytest.raises(Refusal, match="final"):
        race_of(cup)


def test_the_overall_result_takes_a_fixed_number_of_queries(cup):
    def queries():
        race_of(cup, "1:00:00", "1:10:00", "DNF")
        with CaptureQueriesContext(connection) as made:
            overall(cup)
        return len(made)

    assert queries() == queries()


def test_a_regatta_outlives_its_founder_s_account(cup):
    services.organiser_add(actor=cup.committee, regatta=cup, user=(helper := person("helper")))
    privacy.account_delete(actor=cup.committee)
    assert Regatta.objects.get().committee == helper
