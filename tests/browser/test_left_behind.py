"""What a phone took with no signal is sent from whichever page is open when the link is back."""

import re
from time import sleep

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from measurers import inspections
from measurers.models import Report
from regattas import services
from regattas.models import Finish
from tests.browser.steps import add_photo, fill, open_offline_page, press, sign
from tests.browser.test_committee_boat import fleet_of, line_of
from tests.support.cases import sloop
from tests.support.office import certify, person, picture, regatta_of

pytestmark = pytest.mark.browser


def test_an_earlier_race_s_times_are_sent_from_the_next_one_s_line(phone, outsider, signal):
    regatta, page = fleet_of(outsider, Vintage=2), phone(outsider)
    (first, first_url), (second, second_url) = line_of(regatta), line_of(regatta)
    services.finishes_save(actor=outsider, race=second, typed={regatta.entrants.first().pk: "DNS"})
    open_offline_page(page, second_url)
    open_offline_page(page, first_url)
    signal(page, False, is_announced=False)
    for boat in ("V 101", "V 202"):
        page.get_by_role("button", name=boat).click()
    services.results_declare(actor=outsider, regatta=regatta, is_final=True)
    page.goto(second_url)
    signal(page, True, is_announced=False)
    expect(page.locator("#sheet-status")).to_have_attribute("data-state", "saved")
    expect(page.get_by_text("All is saved.")).to_be_hidden()
    expect(page.locator(".line-bar #left-behind summary")).to_be_visible()
    place = page.get_by_role("button", name="Time now").bounding_box()

    services.results_declare(actor=outsider, regatta=regatta, is_final=False)
    expect(page.get_by_text("All is saved.")).to_be_visible()
    assert (first.finishes.count(), page.get_by_role("button", name="Time now").bounding_box()) == (2, place)


def test_the_open_line_s_own_times_are_not_listed_as_left_behind(phone, outsider, signal):
    _race, url = line_of(fleet_of(outsider, Vintage=2))
    open_offline_page(page := phone(outsider), url)
    signal(page, False, is_announced=False)
    page.get_by_role("button", name="V 101").click()
    page.reload(wait_until="networkidle")
    expect(page.locator("#sheet-status")).to_contain_text("(1)")
    expect(page.locator("#left-behind")).to_be_hidden()


def test_the_times_of_a_deleted_race_can_be_read_until_she_discards_them(phone, outsider, signal):
    regatta, page = fleet_of(outsider, Vintage=2), phone(outsider)
    race, url = line_of(regatta)
    open_offline_page(page, url)
    signal(page, False, is_announced=False)
    page.get_by_role("button", name="V 202").click()
    services.race_delete(actor=outsider, race=race)
    signal(page, True, is_announced=False)
    page.locator("#sheet-status").click()
    expect(page.locator("#sheet-status")).to_contain_text("This race has been deleted")
    page.goto(regatta.get_absolute_url())
    notice = page.locator("#left-behind")
    expect(notice).to_contain_text(re.compile(r"[\d-]{10} \d\d:\d\d:\d\d · V 202 Vintage boat"))
    page.get_by_role("button", name="Remove from this device").click()
    expect(notice).to_be_hidden()


def test_they_wait_for_her_own_account_and_a_refusal_is_told(phone, outsider, signal, as_user, settings):
    regatta, mate, page = fleet_of(outsider, Vintage=1), person("mate"), phone(outsider)
    services.organiser_add(actor=outsider, regatta=regatta, user=mate)
    race, url = line_of(regatta)

    def come_back_as(user):
        name = settings.SESSION_COOKIE_NAME
        page.context.add_cookies(
            [{"name": name, "value": as_user(user).cookies[name].value, "url": settings.JAUGE_BASE_URL}]
        )
        page.goto(reverse("regattas"), wait_until="networkidle")

    open_offline_page(page, url)
    signal(page, False, is_announced=False)
    page.get_by_role("button", name="V 101").click()
    page.goto("about:blank")
    signal(page, True, is_announced=False)
    services.finishes_save(actor=mate, race=race, typed={regatta.entrants.get().pk: "DNF"})
    come_back_as(mate)
    assert (page.locator("#left-behind").is_hidden(), race.keyings.count()) == (True, 1)
    come_back_as(outsider)
    expect(page.locator("#left-behind")).to_contain_text("has another time from someone else")
    assert (Finish.objects.get().typed, race.keyings.count()) == ("DNF", 2)


def test_a_signed_sheet_is_sent_from_the_next_boat_s(phone, owner, member, measurer, outsider, signal, monkeypatch):
    uploads, photo_add = [], inspections.photo_add

    def over_a_slow_link(**sent):
        uploads.append(sent)
        sleep(1)
        return photo_add(**sent)

    monkeypatch.setattr(inspections, "photo_add", over_a_slow_link)
    certify(owner, member)
    certify(owner, member, sloop())
    regatta_of(outsider, "Éloïse II\nMoustique")
    page = phone(measurer)
    page.goto("/inspections/")
    press(page, "Test cup")
    page.wait_for_selector("[data-tended]")
    next_sheet = page.get_by_role("link", name="Éloïse II").get_attribute("href")
    signal(page, False, is_announced=False)
    press(page, "Moustique")
    add_photo(page, "a.jpg", picture().read())
    fill(page, {"undeclared.0": "A second spinnaker"})
    sign(page)
    page.goto(next_sheet)
    other_tab = page.context.new_page()
    other_tab.goto("/inspections/")
    expect(page.locator("#left-behind")).to_contain_text("Moustique")
    expect(page.get_by_text("All is saved.")).to_be_hidden()
    signal(page, True, is_announced=False)
    for tab in (page, other_tab):
        tab.evaluate("dispatchEvent(new Event('online'))")
    expect(page.get_by_text("All is saved.")).to_be_visible()
    assert (Report.objects.get().inspection.photos.count(), len(uploads)) == (1, 1)


def let_another_tab_send(page, signal):
    """While this one sleeps, as a phone's hidden tab does."""
    page.evaluate("""() => new Promise((itsNextTry) => {
      window.awake = fetch;
      window.fetch = async () => { itsNextTry(); throw new Error("asleep"); };
    })""")
    signal(page, True, is_announced=False)
    other = page.context.new_page()
    other.goto(reverse("regattas"))
    expect(other.locator("#left-behind-sent")).to_be_visible()
    page.evaluate("() => { window.fetch = window.awake; dispatchEvent(new Event('online')); }")
    return other


def test_a_clash_that_another_tab_met_is_told_on_the_line(phone, outsider, signal):
    regatta, page = fleet_of(outsider, Vintage=1), phone(outsider)
    race, url = line_of(regatta)
    open_offline_page(page, url)
    signal(page, False, is_announced=False)
    page.get_by_role("button", name="V 101").click()
    services.finishes_save(actor=outsider, race=race, typed={regatta.entrants.get().pk: "DNF"})
    let_another_tab_send(page, signal)
    expect(page.locator("#sheet-status")).to_contain_text("has another time")


def test_a_refusal_that_another_tab_met_is_told_on_the_sheet_until_she_mends_it(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,5,1"})
    sign(page)
    other = let_another_tab_send(page, signal)
    for told in (page.locator("#sheet-refusal"), other.locator("#left-behind")):
        expect(told).to_contain_text("Some values cannot be read")
    fill(page, {"lh": "10,51"})
    for told in (page.locator("#sheet-refusal"), other.locator("#left-behind")):
        expect(told).to_be_hidden()


def test_figures_that_she_removed_from_the_device_are_not_shown_as_saved(sheet, signal):
    inspection, page = sheet
    fill(page, {"lh": "11"})
    page.goto("/inspections/")
    page.get_by_role("button", name="Remove from this device").click()
    expect(page.locator("#sheets .tag")).to_have_text("Not on this phone")
    expect(page.locator("#left-behind-sent")).to_be_hidden()
    signal(page, True, is_announced=False)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("[name=lh]")).to_have_value("")


def test_figures_that_came_after_the_sheet_was_signed_elsewhere_can_still_be_read(sheet, signal, measurer):
    inspection, page = sheet
    add_photo(page, "a.jpg", picture().read())
    fill(page, {"notes": "A second spinnaker", "missing.0": "missing"})
    page.goto("about:blank")
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10.51"})
    inspections.inspection_sign(actor=measurer, inspection=inspection)
    signal(page, True, is_announced=False)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#left-behind")).to_contain_text(re.compile(r"Make a correction.*\n.*A second spinnaker"))
    expect(page.locator("#left-behind")).to_contain_text(re.compile(r"Sails on board · .+ · Not on board"))
    expect(page.get_by_role("link", name="a.jpg")).to_be_visible()


def test_a_sheet_shows_what_another_tab_typed_or_removed(sheet, signal):
    inspection, page = sheet
    fill(page, {"lh": "9,1"})
    other = page.context.new_page()
    other.on("dialog", lambda dialog: dialog.accept())
    other.goto(inspection.get_absolute_url())
    fill(other, {"lh": "9,6"})
    expect(page.locator("[name=lh]")).to_have_value("9,6")

    add_photo(other, "a.jpg", picture().read())
    other.goto("/inspections/")
    with page.expect_event("framenavigated"):
        other.locator("#left-behind li", has_text="9,6").get_by_role("button").click()
    signal(page, True)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("[name=lh]")).to_have_value("")
