"""A device whose storage takes no more must say so, and never that all is saved."""

import pytest
from playwright.sync_api import expect

from measurers.models import Report
from regattas.models import Finish
from tests.browser.steps import fill, open_offline_page, save_sheet, sign
from tests.browser.test_committee_boat import fleet_of, line_of
from tests.browser.test_sheet_cut_short import choose

pytestmark = pytest.mark.browser

# The step that finds no room ends in that error, which would fail the test.
OVERLOOK_THE_ERROR = """
  for (const kind of ["error", "unhandledrejection"]) {
    addEventListener(kind, (event) => {
      if ((event.error ?? event.reason)?.name === "QuotaExceededError") event.preventDefault();
    });
  }"""
REFUSE_EVERY_WRITE = """
  void (Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError"); })"""


def fill_storage(page):
    page.evaluate(OVERLOOK_THE_ERROR)
    page.evaluate("""() => {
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


def test_a_sheet_that_is_opened_with_no_room_says_so(sheet):
    _inspection, page = sheet
    page.add_init_script(f"{OVERLOOK_THE_ERROR};{REFUSE_EVERY_WRITE}")
    page.reload()
    expect_warning(page)


def test_a_signature_that_could_not_be_called_off_is_shown_to_stand(sheet):
    _inspection, page = sheet
    fill(page, {"lh": "10,51"})
    sign(page)
    expect(page.locator("#sheet-status")).to_have_attribute("data-state", "signing")
    page.evaluate(f"{OVERLOOK_THE_ERROR};{REFUSE_EVERY_WRITE}")
    fill(page, {"lh": "10,62"})
    expect_warning(page)
    expect(page.locator("[name=attest]")).to_be_checked()
    expect(page.locator("#sheet-status[data-state=signing]")).to_be_visible()
