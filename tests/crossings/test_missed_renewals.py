"""A certificate that was missed only because of an ending since withdrawn runs from the day on which it would have."""

from datetime import date

import pytest

from certificates import register
from certificates.models import Fall
from certificates.seasons import editions_reissue, season_open
from jauge import auditing, jobs
from jauge.demo.cast import validate
from regattas.matching import matches
from rules.core.rating import Rating
from tests.support.moves import invalidate, publish, sell_at_the_desk, undo
from tests.support.office import change, regatta_of

pytestmark = pytest.mark.usefixtures("signing_key")


@pytest.fixture
def fallen(certificate, member, clock):
    clock("2026-09-01 10:00")
    invalidate(member, certificate)
    return Fall.objects.get()


def seasons_on(*days):
    assert list(auditing.faults()) == []
    return [[entry.season for entry in register.search(on=date.fromisoformat(day))] for day in days]


def open_the_seasons(clock, *years):
    for year in years:
        clock(f"{year}-02-15 08:00")
        jobs.daily()


def test_march_to_june_is_covered(fallen, member, clock):
    open_the_seasons(clock, 2027)
    clock("2027-07-01 10:00")
    undo(member)
    assert seasons_on("2027-02-14", "2027-02-15", "2027-04-01", "2027-07-01") == [[2026], [2027], [2027], [2027]]


def test_it_runs_from_the_day_on_which_the_council_opened_the_season(fallen, member, clock):
    clock("2027-01-10 10:00")
    season_open(actor=member, year=2027)
    clock("2027-07-01 10:00")
    undo(member)
    assert seasons_on("2027-01-09", "2027-01-10") == [[2026], [2027]]


def test_each_missed_season_is_covered_until_her_renewals_run_out(fallen, member, clock):
    open_the_seasons(clock, 2027, 2028, 2029, 2030)
    clock("2030-07-01 10:00")
    undo(member)
    assert seasons_on(*(f"{year}-05-01" for year in range(2027, 2031))) == [[2027], [2028], [2029], []]


def test_a_missed_reissue_runs_from_its_edition_s_publication(fallen, member, clock):
    clock("2026-10-01 10:00")
    publish(member)
    editions_reissue()
    clock("2026-11-01 10:00")
    undo(member)
    editions = [register.search(on=day).get().edition for day in (date(2026, 9, 30), date(2026, 10, 1))]
    assert editions == ["2025", "new"]


def test_the_gap_before_her_next_declaration_is_covered(fallen, certificate, owner, member, outsider, clock):
    open_the_seasons(clock, 2027)
    clock("2027-06-01 10:00")
    later = validate(member, change(owner, certificate, work="none", propeller="none"))
    regatta = regatta_of(outsider, "Boat\nÉloïse II", date(2027, 5, 31), date(2027, 6, 2))
    clock("2027-07-01 10:00")
    undo(member, fallen)
    assert register.search(on=date(2027, 4, 1)).get().certificate.data == certificate.data
    assert (register.search().get().number, matches(regatta)[0].check) == (later.number, "valid")
    invalidate(member, later, since=date(2027, 5, 1))
    assert seasons_on("2027-04-30", "2027-05-01", "2027-06-15") == [[2027], [], []]
    undo(member)
    open_the_seasons(clock, 2028)
    assert register.search().get().certificate.data == later.data


def test_it_still_ends_at_a_sale_that_stands(fallen, certificate, member, clock):
    open_the_seasons(clock, 2027)
    clock("2027-05-01 10:00")
    sell_at_the_desk(member, certificate)
    clock("2027-07-01 10:00")
    undo(member, fallen)
    assert seasons_on("2027-04-30", "2027-05-01") == [[2027], []]
    open_the_seasons(clock, 2028)
    assert not register.search().exists()


def test_a_later_date_gives_her_the_renewal_until_then(fallen, member, clock):
    open_the_seasons(clock, 2027)
    clock("2027-07-01 10:00")
    undo(member, right_day=date(2027, 5, 1))
    assert seasons_on("2027-04-30", "2027-05-01") == [[2027], []]


def test_a_renewal_that_was_late_for_another_reason_is_not_backdated(fallen, member, clock):
    clock("2026-10-01 10:00")
    undo(member)
    clock("2027-04-01 10:00")
    jobs.daily()
    assert seasons_on("2027-03-15", "2027-04-01") == [[], [2027]]


def test_a_season_that_two_endings_cost_her_is_covered_once_both_are_withdrawn(fallen, certificate, member, clock):
    open_the_seasons(clock, 2027, 2028)
    clock("2028-07-01 10:00")
    undo(member, right_day=date(2027, 5, 1))
    clock("2028-08-01 10:00")
    undo(member)
    assert seasons_on("2027-06-01", "2028-04-01") == [[2027], [2028]]


def test_a_renewal_that_she_could_not_have_had_is_not_made_up(fallen, member, clock, monkeypatch):
    open_the_seasons(clock, 2027)
    clock("2027-07-01 10:00")
    monkeypatch.setattr(Rating, "certifiable", False)
    undo(member)
    assert seasons_on("2027-03-01", "2027-04-01") == [[2026], []]
