"""The sheet's page as it loads, is left and is come back to."""

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import BrowserType, expect

from accounts.models import Appointment
from measurers import inspections
from measurers.models import Report
from tests.browser.steps import add_photo, fill, press, save_sheet, shows, sign
from tests.support.office import certify, picture

pytestmark = pytest.mark.browser


@pytest.fixture
def pages_kept_for_back(monkeypatch):
    """As on a real phone. Playwright turns that off."""
    launch, flags = BrowserType.launch, ["--disable-back-forward-cache"]
    monkeypatch.setattr(
        BrowserType, "launch", lambda self, **options: launch(self, ignore_default_args=flags, **options)
    )


def test_nothing_can_be_typed_before_the_page_can_keep_it(phone, owner, member, measurer):
    inspection = inspections.inspection_start(actor=measurer, certificate=certify(owner, member))
    page, held_up = phone(measurer), []
    page.route("**/js/sheet.js", lambda route: held_up.append(route))
    with page.expect_request("**/js/sheet.js"):
        page.goto(inspection.get_absolute_url(), wait_until="commit")
    expect(page.get_by_text("The sheet is loading")).to_be_visible()
    expect(page.locator("#lh")).to_be_hidden()
    held_up[0].continue_()
    expect(page.locator("#lh")).to_be_visible()
    expect(page.get_by_text("The sheet is loading")).to_be_hidden()


def test_a_copy_that_could_not_be_kept_is_tried_again(phone, owner, member, measurer, signal):
    inspection = inspections.inspection_start(actor=measurer, certificate=certify(owner, member))
    page = phone(measurer)
    page.add_init_script("window.put = Cache.prototype.put; Cache.prototype.put = () => Promise.reject(cut = true)")
    page.goto(inspection.get_absolute_url())
    page.wait_for_function("() => window.cut")
    page.evaluate("() => { Cache.prototype.put = put; }")
    page.wait_for_selector("form[data-works-offline]")
    signal(page, False)
    page.reload()
    expect(page.locator("#lh")).to_be_visible()


def test_a_saved_sheet_is_left_with_no_warning(sheet, signal):
    (_inspection, page), dialogs = sheet, []
    page.on("dialog", lambda dialog: dialogs.append(dialog.type))
    signal(page, True)
    page.locator("#lh").click()
    save_sheet(page, {"lh": "10,51"})
    press(page, "Sheets on this phone")
    assert dialogs == []


def test_back_does_not_bring_back_a_sheet_that_she_removed(pages_kept_for_back, sheet, signal):
    inspection, page = sheet
    fill(page, {"lh": "11,51"})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    press(page, "Sheets on this phone")
    page.get_by_role("button", name="Remove from this device").click()
    page.wait_for_function("() => localStorage.length === 0")
    signal(page, True, is_announced=False)
    page.locator(f'#sheets a[href="{inspection.get_absolute_url()}"]').click()
    page.wait_for_selector("form[data-works-offline]")
    with page.expect_request(lambda request: request.is_navigation_request() or request.method == "POST") as next_step:
        page.evaluate("history.go(-2)")
    assert (next_step.value.method, Report.objects.count()) == ("GET", 0)


def test_a_sheet_that_she_discards_leaves_the_phone(sheet, signal):
    _inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    press(page, "Discard this sheet")
    page.get_by_role("main").get_by_role("button").click()
    page.wait_for_function("() => localStorage.length === 0")


def test_what_a_discarded_sheet_had_not_sent_can_still_be_copied(sheet, signal):
    _inspection, page = sheet
    page.route("**/save/", lambda route: route.abort())
    fill(page, {"lh": "10,51"})
    signal(page, True)
    press(page, "Discard this sheet")
    page.get_by_role("main").get_by_role("button").last.click()
    page.wait_for_url("**#discarded-*")
    expect(page.locator("#left-behind")).to_contain_text("10,51")


def test_a_login_that_has_run_out_leads_back_to_the_sheet(sheet, signal):
    inspection, page = sheet
    link = page.locator(".sticky-bar").get_by_role("link", name="Log in")
    expect(link).to_be_hidden()
    Session.objects.all().delete()
    signal(page, True)
    fill(page, {"lh": "10,51"})
    link.click()
    assert page.url.endswith(f"{reverse('account_login')}?next={inspection.get_absolute_url()}")


def test_an_appointment_that_has_ended_is_not_called_a_login(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,51"})
    add_photo(page, "bow.jpg", picture().read())
    Appointment.objects.all().delete()
    signal(page, True)
    expect(page.locator("#sheet-refusal")).to_contain_text("no longer a measurer")
    expect(page.locator("#left-behind")).to_contain_text("no longer a measurer")
    page.goto(reverse("regattas"))
    shows(page, "10,51")


def test_a_sheet_is_not_signed_with_its_day_cleared(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,51", "inspected_on": ""})
    sign(page)
    expect(page.locator("#inspected_on")).to_be_focused()
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert not Report.objects.exists()


def test_a_sheet_that_was_sent_leaves_the_list_s_copy(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,51"})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.route("**/save/", lambda route: route.abort())
    signal(page, True)
    page.goto(reverse("pontoon"))
    page.wait_for_selector("[data-fresh][data-tended]")
    with page.expect_response(f"**{reverse('pontoon')}"):
        page.unroute("**/save/")
    page.wait_for_selector("[data-fresh][data-tended]")
    signal(page, False)
    page.reload()
    expect(page.locator("#sheets [data-id]")).to_have_count(0)
