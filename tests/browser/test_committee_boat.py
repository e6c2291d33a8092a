"""A big fleet on a phone, and its results on paper."""

import re
import subprocess
from datetime import datetime, time, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from accounts.calendar import today
from regattas import services
from regattas.entries.services import entrant_edit
from regattas.models import Entrant, Finish
from regattas.timing.stamps import finish_stamp, spare_time_add, spare_time_give
from tests.browser.steps import open_offline_page, press, shows
from tests.support.office import person
from tests.support.racing import race_of, rated_regatta

pytestmark = pytest.mark.browser


def fleet_of(committee, **sizes):
    lines = [(fleet, number) for fleet, size in sizes.items() for number in range(1, size + 1)]
    listed = [f"{fleet} boat with a name {number},{fleet[0]} {number}0{number},{fleet}" for fleet, number in lines]
    regatta = rated_regatta(committee, "\n".join(["Boat,Sail number,Fleet", *listed]), (0.8,))
    Entrant.objects.update(provisional_rating=0.8)
    return regatta


def line_of(regatta):
    race = race_of(regatta, day=today() - timedelta(1), start=time(12), days_later=1)
    return race, reverse("finish_line", args=[race.pk])


def test_eighty_boats_are_timed_on_one_phone(phone, outsider):
    regatta, mate = fleet_of(outsider, Vintage=50, Classic=30), person("mate")
    services.organiser_add(actor=outsider, regatta=regatta, user=mate)
    (race, url), page = line_of(regatta), phone(outsider, timezone_id="Europe/Paris")
    finish_stamp(actor=mate, race=race, entrant=regatta.entrants.get(sail_number="V 101"), at=timezone.now())
    page.goto(url)
    racing, top_of_bar = page.locator(".line-boats button:visible"), page.locator(".line-bar").bounding_box()["y"]
    expect(racing).to_have_count(79)
    assert racing.nth(23).bounding_box()["y"] + racing.nth(23).bounding_box()["height"] <= top_of_bar
    expect(page.locator("#clock-warning:visible, #zone-warning:visible")).to_have_count(0)

    page.get_by_label("Fleet").select_option("Classic")
    expect(racing).to_have_count(30)
    for _boat in range(2):
        page.get_by_role("button", name="Time now").click()
    page.get_by_label("Number or name").fill("12012")
    page.get_by_label("Number or name").press("Enter")
    expect(racing).to_have_count(1)
    page.locator("#line-spare input").first.check()
    racing.dblclick()
    expect(racing).to_have_count(29)
    [given, waiting] = race.spare_times.all()
    assert (Finish.objects.get(entrant__sail_number="C 12012").stamped_at, waiting.is_waiting) == (given.at, True)
    assert Finish.objects.count() == 2

    page.get_by_label("Fleet").select_option("All fleets")
    page.get_by_text("Finished (2)").click()
    page.evaluate("() => { window.confirm = (text) => { window.question = text; return false; }; }")
    page.get_by_role("button", name="Undo Vintage").click()
    assert "Test mate" in page.evaluate("window.question")
    page.get_by_role("button", name="Undo Classic").click()
    expect(page.locator("#line-spare input")).to_have_count(2)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert Finish.objects.get().entrant.sail_number == "V 101"


def test_a_press_means_what_she_saw_and_outlasts_final_results(phone, outsider):
    regatta, at = fleet_of(outsider, Vintage=4), timezone.now().replace(microsecond=0)
    (race, url), page = line_of(regatta), phone(outsider, timezone_id="Europe/Paris")
    spare_time_add(actor=outsider, race=race, at=at)
    page.goto(url)
    buttons, status = page.locator(".line-boats button"), page.locator("#sheet-status")
    page.locator("#line-spare input").check()
    place = buttons.last.bounding_box()
    spare_time_give(actor=outsider, race=race, entrant=regatta.entrants.first(), at=at)
    status.click()
    expect(buttons.first).to_be_disabled()
    assert buttons.last.bounding_box() == place
    buttons.nth(1).click()
    expect(status).to_contain_text("no longer waiting")
    assert Finish.objects.count() == 1

    services.results_declare(actor=outsider, regatta=regatta, is_final=True)
    buttons.nth(2).click()
    expect(status).to_contain_text("The results are final")
    services.results_declare(actor=outsider, regatta=regatta, is_final=False)
    status.click()
    expect(status).to_have_text("All is saved.")
    press(page, "Close the gaps")
    assert (Finish.objects.count(), page.locator(".line-boats button:not([hidden])").count()) == (2, 2)


def test_the_line_goes_by_the_regatta_s_clock_and_says_when_the_phone_s_is_off(phone, outsider):
    regatta = fleet_of(outsider, Vintage=1)
    dates = {"starts_on": today(), "ends_on": today()}
    services.regatta_save(actor=outsider, regatta=regatta, name="Cup", time_zone="Europe/London", **dates)
    (_race, url), page = line_of(regatta), phone(outsider, timezone_id="Europe/Paris")
    page.clock.set_system_time(datetime.now(regatta.zone) + timedelta(minutes=3, seconds=30))
    page.goto(url)
    expect(page.locator("#clock-warning")).to_contain_text(re.compile(r"3 min \d+ s fast"))
    expect(page.locator("#zone-warning")).to_be_visible()
    page.locator(".line-boats button").click()
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    finish = Finish.objects.get()
    assert finish.typed[-8:] == f"{finish.stamped_at.astimezone(regatta.zone):%H:%M:%S}"
    expect(page.locator("#line-finished output")).to_have_text(finish.typed)


def test_a_typed_time_shows_its_day_at_once_and_moves_a_day_in_one_tap(phone, outsider):
    race, page = race_of(fleet_of(outsider, Vintage=2), start=time(10), days_later=1), phone(outsider)
    page.goto(reverse("race_times", args=[race.pk]))
    page.get_by_label("name 1").fill("233000")
    shows(page, "Thursday 11 June 2026 · 37:30:00")
    page.get_by_label("name 2").fill("003000 scp")
    shows(page, "closer together on other days")
    page.get_by_role("button", name="A day later").last.click()
    shows(page, "Friday 12 June 2026 · 38:30:00")
    press(page, "Work out the results")
    assert sorted(race.finishes.values_list("typed", flat=True)) == ["+2 00:30:00 SCP", "233000"]


def test_the_line_is_kept_for_no_signal_though_the_first_try_failed(phone, outsider, signal):
    (_race, url), page = line_of(fleet_of(outsider, Vintage=2)), phone(outsider)
    page.add_init_script("""{
      const real = fetch;
      let copies = 0;
      window.fetch = (url, posted) => (posted || copies++ ? real(url, posted) : Promise.reject(new TypeError("lost")));
    }""")
    open_offline_page(page, url)
    signal(page, False, is_announced=False)
    page.reload()
    expect(page.get_by_role("button", name="V 101")).to_be_visible()


def printed(page, url, folder):
    page.goto(url)
    page.pdf(path=folder / "sheets.pdf", format="A4", margin=dict.fromkeys(("top", "right", "bottom", "left"), "1cm"))
    text = subprocess.run(["pdftotext", folder / "sheets.pdf", "-"], capture_output=True, text=True, check=True).stdout
    return [" ".join(sheet.split()) for sheet in text.split("\f")[:-1]]


def test_each_fleet_prints_on_one_sheet_and_every_page_says_what_it_is(phone, outsider, tmp_path):
    sizes = {"Aurique": 10, "Bermudan": 29, "Classic": 47, "Days": 64, "Vintage": 80}
    regatta, page = fleet_of(outsider, **sizes), phone()
    for number in range(6):
        race = race_of(regatta, name=f"Race {number + 1}")
        Finish.objects.bulk_create(Finish(race=race, entrant=each, typed="DNF") for each in regatta.entrants.all())
    overall = printed(page, reverse("overall", args=[regatta.pk]), tmp_path)
    assert [sheet.count(f"{fleet} boat") for fleet, sheet in zip(sizes, overall, strict=True)] == list(sizes.values())
    of_a_race = printed(page, race.get_absolute_url(), tmp_path)
    assert len(of_a_race) > 2
    assert "how much sooner" in of_a_race[0], "at the end, the notes could fall on a page with no heading"
    for sheet in (*overall, *of_a_race):
        assert all(said in sheet for said in ("Test cup", "Provisional", "Posted on")), sheet[:200]


@pytest.mark.parametrize("language", ["English", "Français", "Español"])
def test_an_open_line_says_when_a_button_has_become_another_boat_s_and_covers_none(phone, outsider, language):
    regatta, page = fleet_of(outsider, Vintage=40), phone(outsider)
    page.goto(regatta.get_absolute_url())
    with page.expect_navigation():
        page.get_by_role("button", name=language).click()
    page.goto(line_of(regatta)[1])
    expect(page.locator("#sheet-status")).to_have_attribute("data-state", "saved")
    expect(page.locator("#entries-warning")).to_be_hidden()
    height = page.locator(".line-bar").bounding_box()["height"]
    entrant_edit(actor=outsider, entrant=regatta.entrants.first(), fleet="Vintage", name="Swift", sail_number="GBR 7")
    expect(page.locator("#entries-warning")).to_be_in_viewport()
    assert page.locator(".line-bar").bounding_box()["height"] == height
