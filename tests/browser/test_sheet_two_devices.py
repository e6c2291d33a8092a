"""A phone and a laptop on one sheet: neither overwrites what it has not shown her."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from measurers import inspections
from measurers.models import Inspection, Report
from tests.browser.steps import fill, open_offline_page, save_sheet, sign

pytestmark = pytest.mark.browser


def test_what_waited_on_the_phone_neither_replaces_nor_signs_over_later_work(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"lh": "10,15", "bh": "3,1", "notes": "Keel: see later"})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto("about:blank")
    later = {"lh": "10,51", "bh": "3,1", "notes": "The keel is lead."}
    inspections.sheet_save(actor=measurer, inspection=inspection, typed=later)
    signal(page, True)
    page.goto(reverse("regattas"))
    for words in ("Another device", "10,15", "Keel: see later", "The office holds"):
        expect(page.locator("#left-behind")).to_contain_text(words)
    expect(page.locator("#left-behind")).not_to_contain_text("3,1")
    assert (Inspection.objects.get().typed, Report.objects.count()) == (later, 0)

    page.goto(inspection.get_absolute_url())
    save_sheet(page, {"lh": "10,52"})
    expect(page.locator("#sheet-refusal")).to_contain_text("Keel: see later")
    sign(page)
    page.wait_for_function("() => localStorage.length === 0")
    assert Report.objects.get().readings[0]["measured"] == 10.52


def test_a_page_left_open_erases_no_note_and_then_shows_it(sheet, signal, phone, measurer):
    inspection, page = sheet
    signal(page, True)
    open_offline_page(laptop := phone(measurer, width=1200), inspection.get_absolute_url())
    save_sheet(page, {"notes": "The boom is new."})
    laptop.locator("#notes").press_sequentially("Seen afloat.")
    expect(laptop.locator("#notes")).to_have_value("The boom is new.")
    expect(laptop.locator("#sheet-refusal")).to_contain_text("Seen afloat.")
    save_sheet(laptop, {"notes": "The boom is new. Seen afloat."})
    assert Inspection.objects.get().typed["notes"] == "The boom is new. Seen afloat."


def test_her_own_unanswered_batch_is_no_clash(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,5"})
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    fill(page, {"lh": "10,51"})
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert (Inspection.objects.get().typed["lh"], page.locator("#sheet-refusal").is_hidden()) == ("10,51", True)


def test_a_page_opened_with_work_waiting_has_not_shown_her_the_other_figure(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"lh": "10,15"})
    page.goto("about:blank")
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10,51"})
    signal(page, True)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#sheet-refusal")).to_contain_text("10,15")
    expect(page.locator("#lh")).to_have_value("10,51")
