"""A finish is on the right day, by the right clock."""

import json
from datetime import date, datetime, time

import pytest
from django.urls import reverse

from accounts.errors import Refusal
from regattas.models import Regatta
from regattas.services import finishes_save, regatta_save
from regattas.timing.finishes import loose_ends
from regattas.timing.stamps import finish_stamp
from tests.support.cases import sloop
from tests.support.moves import confirm
from tests.support.office import certify, regatta_of
from tests.support.racing import agree, boxes, final_check, race_by_page, race_of, rated_regatta, scores, type_times

HOUR = 3600


def hours(race):
    return {finish.entrant.name: round(finish.elapsed / HOUR, 2) for finish in race.finishes.all()}


def test_a_time_with_no_day_is_on_the_day_that_boats_are_expected(level, officer):
    race = race_by_page(officer, level, start="10:00", days_later="1")
    assert type_times(officer, race, "13:30:00", "09:30:00", "10:30:00").status_code == 302
    assert (hours(race), scores(level)) == ({"A": 27.5, "B": 23.5, "C": 24.5}, [("B", "1"), ("C", "2"), ("A", "3")])


def test_a_time_can_name_its_day_beside_a_penalty(level, officer):
    race = race_by_page(officer, level, start="10:00", days_later="1")
    type_times(officer, race, "23:00:00", "+2 01:00:00 SCP", "2026-06-12 02:00:00")
    assert hours(race) == {"A": 37, "B": 39, "C": 40}


def test_a_lone_boat_that_is_expected_next_day_is_not_questioned(level, officer):
    race = race_by_page(officer, level, start="10:00", days_later="1")
    type_times(officer, race, "13:30:00")
    assert hours(race) == {"A": 27.5}


def test_the_day_can_be_put_right_afterwards(level, officer):
    race = race_by_page(officer, level, start="10:00")
    type_times(officer, race, "13:30:00", "14:00:00")
    typed = {"name": "Race", "day": "2026-06-10", "method": "time", "start": "10:00", "days_later": "1"}
    confirm(officer, reverse("race_edit", args=[race.pk]), typed)
    assert hours(race) == {"A": 27.5, "B": 28}


def test_each_time_shows_its_day_and_elapsed_time_before_it_is_saved(level, officer):
    race = race_by_page(officer, level, start="10:00", days_later="1", miles="110")
    page = type_times(officer, race, "13:30:00", "half", _live="1").text
    assert all(said in page for said in ("Thursday 11 June", "27:30:00", "4.0 knots"))
    assert not race.finishes.exists()


@pytest.mark.parametrize(("miles", "typed", "knots"), [("120", "13:20:00", "36.0"), ("5", "20:00:00", "0.5")])
def test_a_speed_that_no_such_boat_makes_is_asked_about(level, officer, miles, typed, knots):
    race = race_by_page(officer, level, start="10:00", miles=miles)
    assert f"{knots} knots, which" in type_times(officer, race, typed, typed, typed).text
    assert hours(race) == {}
    type_times(officer, race, typed, **{f"sure_{boxes(level)[0]}": typed})
    assert (list(hours(race)), "no such boat makes: A." in " ".join(loose_ends(race))) == (["A"], True)


def test_the_speed_that_she_can_make_follows_her_length(owner, member, outsider, officer, clock):
    certify(owner, member, sloop())
    cup = regatta_of(outsider, "Moustique\nUnmeasured")
    officer.post(reverse("ratings_freeze", args=[cup.pk]))
    race = race_by_page(officer, cup, start="10:00", miles="13.5")
    type_times(officer, race, "11:00:00", "11:00:00")
    assert hours(race) == {"Unmeasured": 1}


def test_the_wrong_times_are_the_ones_questioned_for_their_speed(level, officer):
    race = race_by_page(officer, level, start="10:00", miles="120")
    page = type_times(officer, race, "09:30:00", "10:20:00", "13:20:00")
    assert [bool(row.to_vouch_for) for row in page.context["rows"]] == [False, True, True]
    assert hours(race) == {}


@pytest.mark.parametrize(
    ("start", "typed"),
    [
        ("10:00", ("22:00:00", "23:30:00", "00:30:00")),
        ("10:00", ("13:20:00", "23:00:00", "03:00:00")),
        ("20:00", ("23:00:00", "00:30:00", "01:00:00")),
    ],
)
def test_finishes_either_side_of_midnight_are_asked_about_together(level, officer, start, typed):
    race = race_by_page(officer, level, start=start, days_later="1")
    assert "closer together on other days" in type_times(officer, race, *typed).text
    assert hours(race) == {}


def test_days_that_she_vouches_for_are_saved_and_named_in_the_final_check(level, officer):
    race = race_by_page(officer, level, start="10:00", days_later="1")
    type_times(officer, race, "22:00:00", "23:30:00", "05:00:00", sure_days="on")
    assert hours(race) == {"A": 36, "B": 37.5, "C": 19}
    assert "closer together on other days" in " ".join(final_check(officer, level))


def test_a_race_whose_day_was_never_given_is_doubted_too(level, officer):
    race = race_by_page(officer, level, start="10:00")
    assert "closer together on other days" in type_times(officer, race, "09:30:00", "12:20:00", "13:20:00").text


def move_to(officer, cup, zone):
    typed = {"name": cup.name, "starts_on": cup.starts_on, "ends_on": cup.ends_on, "time_zone": zone}
    agree(officer, reverse("regatta_edit", args=[cup.pk]), typed)


def test_a_finish_is_stamped_by_the_regatta_s_clock(level, officer, clock):
    move_to(officer, level, "Europe/London")
    race = race_by_page(officer, level, start="14:00")
    clock("2026-06-10 15:56")
    officer.post(reverse("finish_line", args=[race.pk]), {"boat": level.entrants.first().pk})
    assert race.finishes.values_list("typed", "elapsed").get() == ("14:56:00", 56 * 60)


def test_a_stamp_follows_a_zone_that_is_put_right_afterwards_and_a_typed_time_stays(level, officer, clock):
    race = race_by_page(officer, level, start="14:00")
    clock("2026-06-10 15:56")
    officer.post(reverse("finish_line", args=[race.pk]), {"boat": level.entrants.first().pk})
    type_times(officer, race, "15:56:00 SCP", "15:00:00")
    move_to(officer, level, "Europe/London")
    assert sorted(race.finishes.values_list("typed", "elapsed")) == [("14:56:00 SCP", 3360), ("15:00:00", HOUR)]


def test_the_clocks_change_on_the_regatta_s_night_and_not_the_office_s(level, officer):
    move_to(officer, level, "America/New_York")
    race = race_by_page(officer, level, day="2026-10-31", start="22:00")
    type_times(officer, race, "06:00:00")
    assert hours(race) == {"A": 9}


def test_a_zone_must_be_one_and_stays_when_none_is_sent(level, officer):
    for zone in ("Europe/London", "", "Europe/Dartmouth", "../etc"):
        move_to(officer, level, zone)
    assert Regatta.objects.get().time_zone == "Europe/London"
    dates = {"starts_on": level.starts_on, "ends_on": level.ends_on}
    with pytest.raises(Refusal, match="time zone"):
        regatta_save(actor=level.committee, regatta=level, name="Cup", time_zone="Europe/Dartmouth", **dates)


def test_afternoon_times_on_a_twelve_hour_clock_are_asked_about(level, officer):
    race = race_by_page(officer, level, start="14:00")
    assert "not 3:41:07" in type_times(officer, race, "3:30:00", "3:35:00", "3:55:00").text
    assert hours(race) == {}
    type_times(officer, race, "3:30:00", "3:35:00", "3:55:00", sure_days="on")
    assert "no boat finished on the expected day" in " ".join(final_check(officer, level))


def test_with_several_finishes_before_the_hour_of_the_start_no_time_is_taken_on_trust(level, officer):
    race = race_by_page(officer, level, start="10:00")
    type_times(officer, race, "09:20:00", "09:50:00", "13:20:00")
    assert hours(race) == {}


def test_a_slow_boat_that_finishes_a_day_after_the_rest_is_asked_about(outsider, officer, clock):
    cup = rated_regatta(outsider, "Boat\nA\nB\nC\nD", (0.7, 0.8, 0.9, 0.85))
    race, others = (
        race_by_page(officer, cup, start="10:00", days_later="1", miles="150"),
        ("19:10:00", "13:40:00", "16:20:00"),
    )
    page = type_times(officer, race, "06:20:00", *others)
    assert [bool(row.field.errors) for row in page.context["rows"]] == [True, False, False, False]
    type_times(officer, race, "06:20:00", *others, sure_days="on")
    assert loose_ends(race) == ["Race: nearer the others’ corrected times on another day: A."]
    type_times(officer, race, "+2 06:20:00", *others)
    assert ("nearer the others" in " ".join(loose_ends(race)), scores(cup)[-1]) == (False, ("A", "4"))


def leave_for_the_race_s_form(officer, race, *times):
    url = reverse("race_times", args=[race.pk])
    typed = dict(zip(boxes(race.regatta), times, strict=True))
    drawn = {"_seen": officer.get(url).context["form"].seen, "_for": race.regatta.committee_id, "_edit_race": ""}
    return officer.post(url, typed | drawn, headers={"origin": "http://testserver"}).url


NEXT_DAY = {"name": "Race", "day": "2026-06-10", "method": "time", "start": "10:00", "days_later": "1"}


def test_what_is_typed_waits_while_the_race_s_day_is_put_right(level, officer):
    race = race_by_page(officer, level, start="10:00", miles="120")
    edit = leave_for_the_race_s_form(officer, race, "13:30:00", "11:00:00", "09:30:00")
    page = officer.post(edit, NEXT_DAY, follow=True)
    assert [row.elapsed for row in page.context["rows"]] == ["27:30:00", "25:00:00", "23:30:00"]
    assert ("is not saved yet" in page.text, hours(race)) == (True, {})


def test_what_is_typed_waits_in_each_of_two_tabs(level, officer):
    typed = {race_of(level, name=f"R{hour}", start=time(10)): f"{hour}:20:01" for hour in (13, 14)}
    for race, text in typed.items():
        leave_for_the_race_s_form(officer, race, text, "", "")
    for race, text in typed.items():
        assert text in officer.get(reverse("race_times", args=[race.pk])).text


def test_a_box_that_she_left_alone_follows_what_is_stored_when_she_is_back(level, officer):
    race, (first, second, _third) = race_of(level, start=time(10)), level.entrants.all()
    finish_stamp(actor=level.committee, race=race, entrant=first, at=datetime(2026, 6, 10, 23, 50, tzinfo=level.zone))
    edit = leave_for_the_race_s_form(officer, race, "23:50:00", "01:30:00", "")
    finishes_save(actor=level.committee, race=race, typed={second.pk: "DNF"})
    page = agree(officer, edit, NEXT_DAY)
    assert [row.elapsed for row in page.context["rows"]] == ["13:50:00", "15:30:00", ""]
    in_boxes = [row.field.value() or "" for row in page.context["rows"]]
    assert json.loads(page.context["form"].seen)[f"boat_{first.pk}"] == in_boxes[0]
    page = type_times(officer, race, *in_boxes, _seen=page.context["form"].seen)
    assert ["meanwhile" in str(row.field.errors) for row in page.context["rows"]] == [False, True, False]
    assert race.finishes.get(entrant=first).elapsed == 13 * HOUR + 50 * 60


def test_a_new_race_stays_on_the_day_that_its_page_showed(level, officer, clock):
    Regatta.objects.update(ends_on=date(2026, 6, 14))
    url = reverse("race_add", args=[level.pk])
    clock("2026-06-10 23:58")
    seen = officer.get(url).context["form"].seen
    clock("2026-06-11 00:01")
    assert race_by_page(officer, level, _seen=seen).day == date(2026, 6, 10)


def test_a_race_with_a_start_must_be_told_its_day(level, officer):
    url, typed = reverse("race_add", args=[level.pk]), NEXT_DAY | {"days_later": ""}
    assert officer.get(url).context["form"]["days_later"].value() is None
    assert "Say on which day" in officer.post(url, typed).text
    officer.post(url, typed | {"start": ""})
    url = reverse("race_edit", args=[level.races.get().pk])
    assert officer.get(url).context["form"]["days_later"].value() is None
    officer.post(url, typed | {"days_later": "0"})
    assert officer.get(url).context["form"]["days_later"].value() == 0


def test_so_must_one_whose_fleets_each_have_their_own(outsider, officer, clock):
    cup = rated_regatta(outsider, "Boat,Fleet\nA,Big\nB,Small", (0.8, 0.8))
    typed = NEXT_DAY | {"days_later": "", "start": "", "start_Big": "10:00", "start_Small": "10:10"}
    assert "Say on which day" in officer.post(reverse("race_add", args=[cup.pk]), typed).text
