"""The last race breaks a tie, so the order of a day's races can decide the winner."""

from datetime import time

import pytest
from django.urls import reverse

from regattas.overall.checks import final_checks
from regattas.services import race_save
from tests.support.racing import agree, asked, final_check, race_by_page, race_of, rated_regatta, scores


@pytest.fixture
def two_fleets(outsider, clock):
    return rated_regatta(outsider, "Boat,Fleet\nA,Big\nB,Big\nC,Small", (0.8, 0.8, 0.8))


def order(cup):
    return [race.name for race in cup.races_in_order()]


def test_a_race_of_elapsed_times_takes_its_place_by_its_number(level, officer):
    race_of(level, "11:10:00", "11:00:00", "11:20:00", name="Race 1", start=time(10))
    second = race_of(level, "1:00:00", "1:10:00", "1:20:00", name="Race 2")
    assert (scores(level)[0], final_checks(level)) == (("A", "2", "1"), [])
    race_save(actor=level.committee, race=second, name="Second")
    assert "Taken in this order: Second, Race 1." in " ".join(final_check(officer, level))


def test_only_a_lower_number_of_her_own_day_and_fleet_puts_a_race_later(two_fleets):
    race_of(two_fleets, name="R1", start=time(14), fleet="Small")
    race_of(two_fleets, name="R2", fleet="Big")
    race_of(two_fleets, name="R10", start=time(12), fleet="Big")
    race_of(two_fleets, name="R11", start=time(13), fleet="Big")
    eve = race_of(two_fleets, name="R0", start=time(18))
    race_save(actor=two_fleets.committee, race=eve, day=eve.day.replace(day=eve.day.day - 1))
    assert order(two_fleets) == ["R0", "R2", "R10", "R11", "R1"]


@pytest.mark.parametrize("fleet", ["", "Small"])
def test_a_race_with_no_start_leaves_the_others_in_the_order_of_their_starts(two_fleets, officer, fleet):
    race_of(two_fleets, "11:00:00", "11:10:00", name="Morning", start=time(10), fleet="Big")
    race_of(two_fleets, "15:10:00", "15:00:00", name="Afternoon", start=time(14), fleet="Big")
    race_by_page(officer, two_fleets, name="Evening", fleet=fleet)
    assert (order(two_fleets), scores(two_fleets)[0][0]) == (["Evening", "Morning", "Afternoon"], "B")


def test_a_new_race_that_would_change_the_winner_is_shown_first(level, officer):
    race_of(level, "1:00:00", "1:10:00", "1:20:00", name="Race 2")
    race_of(level, "10:10:00", "10:00:00", "10:20:00", name="Parade", start=time(9))
    url = reverse("race_add", args=[level.pk])
    typed = {"name": "Race 1", "day": "2026-06-10", "method": "time", "start": "11:00"}
    assert "A will be first, in place of B." in asked(officer.post(url, typed))
    agree(officer, url, typed)
    assert order(level) == ["Parade", "Race 1", "Race 2"]


def test_the_final_check_says_when_a_race_with_no_start_is_out_of_its_number_s_order(two_fleets):
    race_of(two_fleets, "", "", "15:00:00", name="Race 1", start=time(14), fleet="Small")
    race_of(two_fleets, "1:00:00", "1:10:00", "1:00:00", name="Race 2")
    race_of(two_fleets, "14:10:00", "14:00:00", name="Race 3", start=time(13), fleet="Big")
    assert "Taken in this order: Race 3, Race 2." in " ".join(final_checks(two_fleets))
