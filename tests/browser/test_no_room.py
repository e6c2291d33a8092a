"""A device whose storage takes no more must say so, and never that all is saved."""

import pytest
from playwright.sync_api import expect

from measurers.models import Report
from regattas.models import Finish
from tests.browser.steps import open_offline_page, save_sheet, sign
from tests.browser.test_committee_boat import fleet_of, line_of
from tests.browser.test_sheet_cut_short import choose

pytestmark = pytest.mark.browser


def fill_storage(page):
    page.evaluate("""() => {
      // The step that finds no room ends in that error, which would fail the test.
      addEventListener("error", (event) => event.error?.name === "QuotaExceededError" && event.preventDefault());
      addEventListener("unhandledrejection", (event) => {
        if (event.reason.name === "QuotaExceededError") event.preventDefault();
      });
      for (let size = 2 ** 22; size >= 1; size /= 2) {
        try { localStorage.filler = (localStorage.filler ?? "") + "x".repeat(size); } catch {}
      }
    }""")


def expect_warning(page):
    expect(page.get_by_role("alert").filter(has_text="no room for your last step")).to_be_in_viewport()
    expect(page.get_by_text("All is saved.")).to_be_hidden()


def test_a_finish_that_could_not_be_kept_is_told(phone, outsider):
    open_offline_page(page := phone(outsider), line_of(fleet_of(outsider, Vintage=80))[1])
    expect(page.get_by_text("All is saved.")).to_be_visible()
    fill_storage(page)
    page.get_by_role("button", name="V 101 ").click()
    expect_warning(page)
    assert not Finish.objects.exists()


def test_a_sheet_that_could_not_keep_a_photo_is_signed_only_once_it_is_loaded_again(sheet, signal):
    _inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    fill_storage(page)
    choose(page, "bow.jpg")
    expect_warning(page)
    page.evaluate("delete localStorage.filler")
    sign(page)
    expect(page.locator("#sheet-refusal")).to_have_text("Not signed off.")
    assert not Report.objects.exists()
    page.reload()
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
