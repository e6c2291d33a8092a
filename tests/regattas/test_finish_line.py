"""What the finish line's page sends, with and without its script."""

from datetime import datetime, time
from itertools import count
from zoneinfo import ZoneInfo

import pytest
from django.urls import reverse

from regattas import services
from regattas.entries.services import entrant_edit
from regattas.timing.finishes import loose_ends
from tests.support.moves import confirm
from tests.support.office import person
from tests.support.racing import asked, race_of, rated_regatta, scores, type_times

KEYS = count()


def at(moment):
    """As a phone counts it."""
    return int(datetime.fromisoformat(f"2026-{moment}").replace(tzinfo=ZoneInfo("Europe/Paris")).timestamp() * 1000)


@pytest.fixture
def race(level):
    return race_of(level, start=time(11))


@pytest.fixture
def mate(level, as_user):
    services.organiser_add(actor=level.committee, regatta=level, user=(user := person("mate")))
    return as_user(user)


def line(race):
    return reverse("finish_line", args=[race.pk])


def press(client, race, **sent):
    return client.post(line(race), {"key": f"k{next(KEYS)}", **sent}).json()


def boat(race, name):
    return race.regatta.entrants.filter(name=name).first().pk


def stored(race):
    return dict(race.finishes.values_list("entrant__name", "typed"))


def spare(answer):
    return [each["at"] for each in answer["spare"]]


def test_a_boat_with_no_rating_is_timed_and_scored_once_she_has_one(outsider, officer, clock, client):
    cup = rated_regatta(outsider, "Boat\nA\nB\nC", (0.8,))
    race = race_of(cup, start=time(11))
    officer.post(line(race), {"boat": boat(race, "B")})
    type_times(officer, race, "12:10:00", "", "12:20:00")
    assert (stored(race), scores(cup)) == ({"A": "12:10:00", "B": "12:00:00", "C": "12:20:00"}, [("A", "1")])
    assert loose_ends(race) == ["Race: timed with no rating, so not placed: B, C."]
    assert "1:20:00" in client.get(race.get_absolute_url()).text
    assert "Not scored, for want of a rating: B, C." in client.get(reverse("overall", args=[cup.pk])).text
    entrant_edit(actor=outsider, entrant=cup.entrants.get(name="B"), fleet="", provisional_rating=0.8)
    assert scores(cup) == [("B", "1"), ("A", "2")]


def test_a_regatta_with_no_rating_at_all_can_start_racing(outsider, officer, clock):
    cup = rated_regatta(outsider, "Boat\nA", ())
    assert reverse("race_add", args=[cup.pk]) in officer.get(cup.get_absolute_url()).text


def test_a_boat_that_joins_a_second_fleet_has_one_button(certificate, outsider, officer):
    cup = rated_regatta(outsider, "Boat,Fleet\nÉloïse II,Vintage", ())
    services.ratings_freeze(actor=outsider, regatta=cup)
    services.entrants_add(actor=outsider, regatta=cup, content="Boat,Fleet\nÉloïse II,Vintage\nÉloïse II,All".encode())
    assert (cup.entrants.count(), len(press(officer, race_of(cup, start=time(11)))["times"])) == (2, 1)


def test_time_now_and_boat_later_from_another_phone(race, officer, mate):
    moment = at("06-10 11:56:07.900")
    for _twice in range(2):
        assert spare(press(officer, race, now="", at=moment, key="one")) == [moment]
    assert "no boat yet: 11:56:07." in " ".join(loose_ends(race))
    for _twice in range(2):
        answer = press(mate, race, boat=boat(race, "B"), spare=moment, key="two")
        assert (answer["fault"], spare(answer), stored(race)) == ("", [], {"B": "11:56:07"})
    assert "no longer waiting" in press(officer, race, boat=boat(race, "A"), spare=moment)["fault"]
    assert (spare(press(officer, race, now="", at=moment, key="one")), stored(race)) == ([], {"B": "11:56:07"})


def test_time_now_and_boat_later_with_no_script(race, officer, clock):
    officer.post(line(race), {"now": ""})
    clock("2026-06-10 12:05")
    assert f'name="spare" value="{at("06-10 12:00")}"' in officer.get(line(race)).text
    officer.post(line(race), {"boat": boat(race, "A"), "spare": at("06-10 12:00")})
    assert stored(race) == {"A": "12:00:00"}


def test_undo_gives_the_time_back_for_the_right_boat(race, officer):
    moment = at("06-10 11:56:07")
    press(officer, race, boat=boat(race, "A"), at=moment)
    assert spare(press(officer, race, undo=boat(race, "A"), at=moment, key="undo")) == [moment]
    press(officer, race, boat=boat(race, "A"), spare=moment)
    again = press(officer, race, undo=boat(race, "A"), at=moment, key="undo")
    assert (stored(race), spare(again)) == ({"A": "11:56:07"}, [])


def test_undo_takes_another_person_s_time_only_once_confirmed(race, officer, mate):
    her = boat(race, "A")
    press(mate, race, boat=her, at=at("06-10 11:56:07"))
    undo = {"undo": her, f"seen_{her}": "11:56:07"}
    assert "Test mate" in press(officer, race, **undo)["fault"]
    assert "Test mate" in press(officer, race, boat=her, typed="", **{f"seen_{her}": "11:56:07"})["fault"]
    assert "Test mate" in asked(officer.post(line(race), undo))[0]
    officer.post(line(race), {**undo, "_amend": ""})
    assert stored(race) == {"A": "11:56:07"}
    confirm(officer, line(race), undo)
    assert stored(race) == {}


@pytest.mark.parametrize(("by", "penalty", "goes"), [("mate", "", True), ("mate", " SCP", False), ("", "", False)])
def test_an_undo_that_waited_is_judged_as_that_of_whoever_pressed(race, officer, mate, by, penalty, goes):
    her, moment = boat(race, "A"), at("06-10 11:56:07")
    press(mate, race, boat=her, at=moment)
    taker = race.keyings.get().by
    services.finishes_save(actor=taker, race=race, typed={her: f"11:56:07{penalty}"})
    fault = press(officer, race, undo=her, at=moment, by=taker.pk if by else race.regatta.committee_id)["fault"]
    assert (not stored(race), "It was not removed." in fault) == (goes, not goes)


def test_undo_never_takes_a_time_that_she_has_not_seen(race, officer, mate):
    her = boat(race, "A")
    press(mate, race, boat=her, at=at("06-10 11:56:07"))
    assert press(officer, race, undo=her, at=at("06-10 11:56:09"), sure="1")["fault"]
    assert stored(race) == {"A": "11:56:07"}


def test_another_person_s_waiting_time_is_discarded_only_once_confirmed(race, officer, mate):
    moment = at("06-10 11:56:07")
    press(mate, race, now="", at=moment)
    assert spare(press(officer, race, discard="", spare=moment)) == [moment]
    assert spare(press(officer, race, discard="", spare=moment, sure="1")) == []
    assert "11:56:07" in officer.get(reverse("race_times", args=[race.pk])).text


@pytest.mark.parametrize(("name", "moment"), [("A", "06-10 10:56:00"), (None, "06-10 11:56:00")])
def test_a_press_that_cannot_be_her_finish_is_kept_with_no_boat(race, officer, name, moment):
    answer = press(officer, race, boat=boat(race, name) if name else 0, at=at(moment))
    assert (bool(answer["fault"]), spare(answer), stored(race)) == (True, [at(moment)], {})


@pytest.mark.parametrize("sent", [{"at": at("06-10 23:00:00")}, {"typed": "23:00:00"}], ids=["today's", "released"])
def test_a_boat_that_comes_in_before_the_expected_day_is_stamped_on_her_own(level, officer, sent):
    race = race_of(level, start=time(11), days_later=1)
    press(officer, race, boat=boat(race, "A"), **sent)
    assert race.finishes.get().elapsed == 12 * 3600


def test_a_stamp_in_the_hour_that_happens_twice_is_exact(level, officer):
    race = race_of(level, day=datetime.fromisoformat("2026-10-24").date(), start=time(22))
    press(officer, race, boat=boat(race, "A"), at=at("10-25 02:30:00") + 3_600_000)
    assert race.finishes.get().elapsed == 5.5 * 3600
    assert type_times(officer, race, stored(race)["A"], "04:00:00").status_code == 302


@pytest.mark.parametrize("moment", ["soon", "9" * 30, "-1", "\0"])
def test_a_moment_that_is_none_is_refused(race, officer, moment):
    assert press(officer, race, now="", at=moment)["fault"]


def test_the_answer_gives_the_office_s_clock(race, officer):
    assert press(officer, race)["now"] == at("06-10 12:00")


def test_boats_are_in_the_order_of_their_numbers(outsider, officer, clock):
    cup = rated_regatta(outsider, "Boat,Sail number\nA,\nB,FRA 120\nC,GBR 9\nD,K 45", ())
    page = officer.get(line(race_of(cup, start=time(11))))
    assert [each.name for each, _typed, _fleets in page.context["rows"]] == ["C", "D", "B", "A"]


def test_a_time_goes_on_waiting_if_its_boat_has_one(race, officer, mate):
    press(mate, race, boat=boat(race, "A"), at=at("06-10 11:50:00"))
    press(officer, race, now="", at=at("06-10 11:56:00"))
    answer = press(officer, race, boat=boat(race, "A"), spare=at("06-10 11:56:00"))
    assert ("has a time already" in answer["fault"], spare(answer)) == (True, [at("06-10 11:56:00")])


@pytest.mark.parametrize("sent", [{"at": at("06-10 12:00:00")}, {"typed": "12:00:00"}], ids=["today's", "released"])
def test_a_stamp_is_never_taken_for_an_elapsed_time(level, officer, sent):
    race = race_of(level)
    assert "12:00:00" in press(officer, race, boat=boat(race, "A"), **sent)["fault"]
    assert stored(race) == {}


def test_a_race_that_was_left_with_the_day_of_its_eve_is_pointed_out(race, officer, clock):
    assert not press(officer, race)["is_a_day_late"]
    clock("2026-06-11 12:00")
    assert press(officer, race, boat=boat(race, "A"))["is_a_day_late"]
    assert "no boat finished on the expected day, 10 June 2026" in " ".join(loose_ends(race))


def test_a_race_that_only_unrated_boats_have_finished_makes_nobody_dnc(outsider, clock):
    race = race_of(rated_regatta(outsider, "Boat\nA\nB", (0.8,)), "", "1:00:00")
    assert loose_ends(race)[0] == "Race: no rated boat of their fleet has a time, so it is not scored for: A."


def test_undoing_her_own_time_leaves_the_one_that_clashed_with_it(race, officer, mate):
    her = boat(race, "A")
    press(officer, race, boat=her, at=at("06-10 11:56:09"))
    press(mate, race, boat=her, at=at("06-10 11:56:07"))
    answer = press(officer, race, undo=her, at=at("06-10 11:56:09"))
    assert (stored(race), answer["taken"][str(her)]["name"]) == ({"A": "11:56:07"}, "Test mate")


@pytest.mark.parametrize("steps", ["undo zone", "zone undo", "retype zone", "zone retype"])
def test_a_stamp_that_clashed_follows_the_zone_too(race, officer, mate, steps):
    cup, her, first = race.regatta, boat(race, "A"), at("06-10 12:56:00")
    press(officer, race, boat=her, at=first)
    press(mate, race, boat=her, at=at("06-10 12:56:05"))
    dates = {"starts_on": cup.starts_on, "ends_on": cup.ends_on}
    moves = {
        "undo": lambda: press(officer, race, undo=her, at=first),
        "retype": lambda: type_times(officer, race, race.keyings.get(is_settled=False).typed),
        "zone": lambda: services.regatta_save(
            actor=cup.committee, regatta=cup, name="Cup", time_zone="Europe/London", **dates
        ),
    }
    for step in steps.split():
        moves[step]()
    assert race.finishes.values_list("typed", "elapsed").get() == ("11:56:05", 56 * 60 + 5)


def test_a_wrong_boat_is_put_right_with_no_signal_though_another_phone_had_timed_her(race, officer, mate):
    wrong, moment = boat(race, "A"), at("06-10 12:10:00")
    press(mate, race, boat=wrong, at=at("06-10 12:00:00"))
    press(officer, race, boat=wrong, at=moment)
    press(officer, race, undo=wrong, at=moment)
    press(officer, race, boat=boat(race, "B"), spare=moment)
    assert spare(press(officer, race, undo=wrong, at=moment)) == []
    assert stored(race) == {"A": "12:00:00", "B": "12:10:00"}
    assert not any("two different times" in line for line in loose_ends(race))


def test_only_whoever_took_a_stamp_that_clashed_can_withdraw_it(race, officer, mate):
    her, moment = boat(race, "A"), at("06-10 12:10:00")
    press(officer, race, boat=her, at=at("06-10 12:00:00"))
    press(mate, race, boat=her, at=moment)
    press(officer, race, undo=her, at=moment)
    assert any("two different times" in line for line in loose_ends(race))


def test_a_fleet_is_scored_once_a_boat_that_is_also_in_another_has_finished(outsider, clock):
    cup = rated_regatta(outsider, "Boat,Fleet\nA,Big\nA,Small\nC,Small", (0.8,) * 3)
    assert loose_ends(race_of(cup, "1:00:00")) == ["Race: no time or code, so scored DNC: C."]


def test_a_code_that_was_typed_beside_her_own_stamp_is_not_undone_in_one_tap(race, officer):
    her, moment = boat(race, "A"), at("06-10 12:09:34")
    press(officer, race, boat=her, at=moment)
    type_times(officer, race, "12:09:34 DSQ")
    answer = press(officer, race, undo=her, at=moment)
    assert (stored(race), answer["taken"][str(her)]["is_yours"]) == ({"A": "12:09:34 DSQ"}, False)
