"""After a real restore, the finish line's phone has the only copy of the times taken since the backup."""

import re

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from accounts.calendar import today
from regattas import services
from regattas.entries.services import entrant_edit
from regattas.models import Finish
from regattas.timing.stamps import finish_stamp
from tests.browser.steps import open_offline_page
from tests.browser.test_committee_boat import fleet_of, line_of
from tests.support.cases import sloop
from tests.support.office import certify, person, regatta_of

pytestmark = pytest.mark.browser


def take_time(page, button):
    with page.expect_response(lambda answer: "at=" in (answer.request.post_data or "")):
        page.get_by_role("button", name=button).click()
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")


@pytest.mark.parametrize("opened", ["left open", "the line", "another page"])
def test_the_times_that_it_lost_are_listed_until_she_removes_them(phone, measurer, back_up, opened):
    _race, url = line_of(fleet_of(measurer, Vintage=3))
    open_offline_page(page := phone(measurer), url)
    take_time(page, "V 101")
    restore = back_up()
    for button in ("V 202", "Time now"):
        take_time(page, button)
    restore(page, are_left_open=opened == "left open")
    if opened != "left open":
        page.goto(url if opened == "the line" else reverse("regattas"))
    lines = page.locator("#left-behind .written")
    expect(lines).to_have_text(
        re.compile(r"^The office.*\nV 202 .* phone: \d.* office: —\n\? .* phone: \d.* office: —$")
    )
    assert Finish.objects.count() == 1
    page.goto(reverse("regattas"))
    page.get_by_role("button", name="Remove from this device").click()
    page.reload(wait_until="networkidle")
    expect(page.locator("#left-behind")).to_be_hidden()


def test_so_are_those_of_a_race_that_was_added_since(phone, measurer, back_up):
    regatta, restore = fleet_of(measurer, Vintage=1), back_up()
    open_offline_page(page := phone(measurer), line_of(regatta)[1])
    take_time(page, "V 101")
    restore(page)
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind")).to_contain_text("V 101")


def test_they_show_with_the_unsent_ones_though_her_account_was_added_since_too(phone, measurer, back_up, signal):
    regatta, restore = fleet_of(measurer, Vintage=2), back_up()
    services.organiser_add(actor=measurer, regatta=regatta, user=(mate := person("mate")))
    open_offline_page(page := phone(mate), line_of(regatta)[1])
    take_time(page, "V 101")
    signal(page, False)
    page.get_by_role("button", name="V 202").click()
    restore(page)
    page.goto(reverse("regattas"))
    for boat in ("V 101", "V 202"):
        expect(page.locator("#left-behind")).to_contain_text(boat)
    expect(page.get_by_text("We keep trying")).to_be_visible()


def test_another_organiser_is_told_on_any_page_and_sends_what_was_still_unsent(phone, measurer, back_up, signal):
    regatta, mate = fleet_of(measurer, Vintage=3), person("mate")
    services.organiser_add(actor=measurer, regatta=regatta, user=mate)
    open_offline_page(page := phone(mate), line_of(regatta)[1])
    restore = back_up()
    take_time(page, "V 101")
    signal(page, False)
    for boat in ("V 202", "V 303"):
        page.get_by_role("button", name=boat).click()
    restore(page)
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind .written")).to_have_text(re.compile(r"^The office.*\nV 101 .* office: —$"))
    expect(page.get_by_text("We keep trying")).to_be_hidden()
    assert sorted(Finish.objects.values_list("entrant__sail_number", flat=True)) == ["V 202", "V 303"]


def test_the_phone_goes_on_asking_what_was_lost_until_it_is_answered(phone, measurer, back_up):
    _race, url = line_of(fleet_of(measurer, Vintage=1))
    open_offline_page(page := phone(measurer), url)
    restore = back_up()
    take_time(page, "V 101")
    restore(page)
    page.add_init_script("const real = fetch; fetch = async () => { fetch = real; throw new Error('no signal'); }")
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind")).to_contain_text("V 101")


@pytest.mark.parametrize("opened", ["the line", "another page"])
def test_a_waiting_time_goes_to_no_other_boat_that_is_entered_after_the_restore(
    phone, measurer, back_up, signal, opened
):
    race, url = line_of(regatta := fleet_of(measurer, Vintage=1))
    restore = back_up()
    services.entrants_add(actor=measurer, regatta=regatta, content=b"Swift")
    open_offline_page(page := phone(measurer), url)
    signal(page, False)
    page.get_by_role("button", name="Swift").click()
    restore(page)
    services.entrants_add(actor=measurer, regatta=regatta, content=b"Albatross")
    page.goto(url if opened == "the line" else reverse("regattas"))
    expect(page.locator("main")).to_contain_text(re.compile(r"Swift · This boat is no longer.* is kept, with no boat"))
    expect(page.get_by_text("this phone:")).to_have_count(0)
    assert (Finish.objects.count(), race.spare_times.count()) == (0, 1)


def test_a_time_that_was_changed_before_the_backup_raises_no_alarm(phone, measurer, back_up):
    race, url = line_of(fleet_of(measurer, Vintage=1))
    open_offline_page(page := phone(measurer), url)
    take_time(page, "V 101")
    page.goto("about:blank")
    services.finishes_save(actor=measurer, race=race, typed={Finish.objects.get().entrant_id: "DNF"})
    back_up()(page)
    page.goto(url, wait_until="networkidle")
    expect(page.get_by_text("All is saved.")).to_be_visible()


def undo(page):
    page.locator("#line-finished summary").click()
    page.get_by_role("button", name="Undo").click()


def test_the_list_has_her_unsent_corrections_and_no_time_that_will_still_arrive(phone, measurer, back_up, signal):
    _race, url = line_of(fleet_of(measurer, Vintage=3))
    open_offline_page(page := phone(measurer), url)
    restore = back_up()
    take_time(page, "V 101")
    signal(page, False)
    undo(page)
    page.locator("#line-spare label").click()
    for boat in ("V 202", "V 303"):
        page.get_by_role("button", name=boat).click()
    restore(page)
    page.goto(url)
    expect(page.locator("#left-behind .written")).to_have_text(re.compile(r"^The office.*\nV 202 .* office: —$"))


def test_a_removed_time_that_came_back_is_told_to_whoever_has_the_phone(phone, measurer, back_up):
    regatta, mate = fleet_of(measurer, Vintage=1), person("mate")
    services.organiser_add(actor=measurer, regatta=regatta, user=mate)
    open_offline_page(page := phone(mate), url := line_of(regatta)[1])
    take_time(page, "V 101")
    restore = back_up()
    with page.expect_response(lambda answer: "undo=" in (answer.request.post_data or "")):
        undo(page)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    restore(page)
    page.goto(url)
    expect(page.locator("#left-behind .written")).to_contain_text(re.compile(r"V 101 .* phone: — · office: \d"))


def test_so_is_a_removed_code_but_not_one_typed_since(phone, measurer, back_up):
    race, url = line_of(regatta := fleet_of(measurer, Vintage=2))
    first, second = regatta.entrants.order_by("sail_number")
    services.finishes_save(actor=measurer, race=race, typed={first.pk: "DNF"})
    open_offline_page(page := phone(measurer), url)
    restore = back_up()
    with page.expect_response(lambda answer: "undo=" in (answer.request.post_data or "")):
        undo(page)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    restore(page)
    services.finishes_save(actor=measurer, race=race, typed={second.pk: "DNS"})
    page.goto(url)
    expect(page.locator("#left-behind .written")).to_have_text(re.compile(r"^The office.*\nV 101 .* office: DNF$"))


def restore_while_a_correction_waits(page, back_up, signal):
    """The backup has V 101's time. With no signal, she has since given it to V 202."""
    take_time(page, "V 101")
    restore = back_up()
    page.reload(wait_until="networkidle")
    signal(page, False)
    undo(page)
    page.locator("#line-spare label").click()
    page.get_by_role("button", name="V 202").click()
    restore(page)


def test_neither_a_later_finish_nor_a_correction_that_arrives_is_listed(phone, measurer, back_up, signal):
    race, url = line_of(regatta := fleet_of(measurer, Vintage=3))
    open_offline_page(page := phone(measurer), url)
    restore_while_a_correction_waits(page, back_up, signal)
    finish_stamp(actor=measurer, race=race, entrant=regatta.entrants.get(sail_number="V 303"), at=timezone.now())
    page.goto(url)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert page.evaluate("Object.keys(localStorage)") == [f"line:{race.pk}"]
    assert sorted(Finish.objects.values_list("entrant__sail_number", flat=True)) == ["V 202", "V 303"]


def test_her_correction_of_her_own_time_holds_when_another_organiser_sends_it(phone, measurer, back_up, signal):
    regatta, mate = fleet_of(measurer, Vintage=2), person("mate")
    services.organiser_add(actor=measurer, regatta=regatta, user=mate)
    open_offline_page(page := phone(mate), url := line_of(regatta)[1])
    restore_while_a_correction_waits(page, back_up, signal)
    page.goto(url)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert Finish.objects.get().entrant.sail_number == "V 202"


def test_a_waiting_time_is_listed_if_its_entry_is_another_boat_s_again(phone, measurer, back_up, signal):
    _race, url = line_of(regatta := fleet_of(measurer, Vintage=1))
    entrant_edit(actor=measurer, entrant=regatta.entrants.get(), fleet="Vintage", name="Swan", sail_number="")
    restore = back_up()
    entrant_edit(actor=measurer, entrant=regatta.entrants.get(), fleet="Vintage", name="Black Swan")
    open_offline_page(page := phone(measurer), url)
    signal(page, False)
    page.get_by_role("button", name="Black Swan").click()
    restore(page)
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind")).to_contain_text(re.compile(r"Black Swan · this phone: \d.* office: +Swan"))


@pytest.mark.parametrize("since", ["matched to the other boat", "given a certificate number"])
def test_a_time_is_listed_only_if_its_button_is_another_boat_s_again(phone, owner, member, measurer, back_up, since):
    first, second = (certify(owner, member, sloop(name="Swan", sail_number=sail)) for sail in ("FRA 77", "FRA 78"))
    regatta = regatta_of(measurer, "Swan", today(), today())
    regatta.entrants.update(boat=first.boat, is_settled=True)
    services.ratings_freeze(actor=measurer, regatta=regatta)
    open_offline_page(page := phone(measurer), url := line_of(regatta)[1])
    take_time(page, "Swan")
    restore = back_up()
    if is_other := "other" in since:
        regatta.entrants.update(boat=second.boat, frozen=second)
    else:
        entrant_edit(actor=measurer, entrant=regatta.entrants.get(), fleet="", certificate_number=first.number)
    page.reload(wait_until="networkidle")
    restore(page)
    page.goto(url, wait_until="networkidle")
    expect(page.locator("#left-behind li")).to_contain_text([re.compile("FRA 78.*office: FRA 77")] if is_other else [])
    expect(page.locator("#left-behind")).to_be_visible(visible=is_other)


def test_a_lost_time_comes_before_those_whose_entry_was_only_renamed(phone, measurer, back_up):
    _race, url = line_of(regatta := fleet_of(measurer, Vintage=2))
    open_offline_page(page := phone(measurer), url)
    take_time(page, "V 101")
    restore = back_up()
    take_time(page, "V 202")
    regatta.entrants.update(name="Respelt")
    page.reload(wait_until="networkidle")
    restore(page)
    page.goto(url)
    expected = r"^The office.*\nV 202 .* office: V 202 .*, —\nV 101 .* office: V 101 .*, \d"
    expect(page.locator("#left-behind .written")).to_have_text(re.compile(expected))
