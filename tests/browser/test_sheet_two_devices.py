"""A phone and a laptop on one sheet: neither overwrites what it has not shown her."""

import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from measurers import inspections
from measurers.models import Inspection, Report
from tests.browser.steps import fill, open_offline_page, save_sheet, sign
from tests.browser.test_sheet_signing import lose_answers, sign_and_hear_nothing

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
    sent = []
    page.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    sign(page)
    expect(page.get_by_role("button", name="Keep mine").first).to_be_focused()
    page.wait_for_timeout(1000)  # A signature would have been sent by now.
    assert sent == []
    page.locator(".clash", has_text="The keel is lead.").get_by_role("button", name="Take that one").click()
    page.locator(".clash", has_text="10,51").get_by_role("button", name="Keep mine").click()
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. All is saved.")
    sign(page)
    page.wait_for_function("() => localStorage.length === 0")
    assert (Report.objects.get().readings[0]["measured"], Report.objects.get().notes) == (10.15, later["notes"])


def test_a_clash_changes_no_field_under_her_fingers(sheet, signal, phone, measurer):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,15"})
    open_offline_page(laptop := phone(measurer, width=1200), inspection.get_absolute_url())
    save_sheet(page, {"lh": "10,25"})
    for key in ("End", "Backspace"):
        laptop.locator("#lh").press(key)
    expect(laptop.locator(".clash")).to_contain_text("10,25")
    laptop.keyboard.type("8")
    laptop.wait_for_timeout(1000)  # It would have been sent by now.
    expect(laptop.locator("#sheet-status")).to_contain_text("Choose which")
    assert (laptop.input_value("#lh"), Inspection.objects.get().typed["lh"]) == ("10,18", "10,25")
    laptop.get_by_role("button", name="Keep mine").click()
    expect(laptop.locator("#sheet-status")).to_have_text("All is saved.")
    assert Inspection.objects.get().typed["lh"] == "10,18"


def test_her_side_of_a_clash_can_be_read_after_the_other_device_signs(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"notes": "Crack at the chainplate."})
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10,51", "notes": "Seen afloat."})
    signal(page, True)
    expect(page.locator("#sheet-status")).not_to_contain_text("No connection")
    expect(page.get_by_role("main")).to_contain_text("Another device")
    inspections.inspection_sign(actor=measurer, inspection=inspection)
    for _load in range(2):
        page.reload(wait_until="networkidle")
    expect(page.locator("#left-behind")).to_contain_text("Crack at the chainplate.")
    expect(page.locator("#left-behind")).not_to_contain_text("Choose which")


def test_her_own_unanswered_batch_is_no_clash(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,5"})
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    fill(page, {"lh": "10,51"})
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert (Inspection.objects.get().typed["lh"], page.locator(".clash").count()) == ("10,51", 0)


def test_a_page_opened_with_work_waiting_has_not_shown_her_the_other_figure(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"lh": "10,15"})
    page.goto("about:blank")
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10,51"})
    signal(page, True)
    page.goto(inspection.get_absolute_url())
    expect(page.locator(".clash")).to_contain_text("10,51")
    page.get_by_role("button", name="Take that one").click()
    expect(page.locator("#lh")).to_have_value("10,51")
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")


@pytest.fixture
def clash(sheet, signal, measurer):
    """Her 11,5 was cut off on its way and became 11,51. The other device's 10,51 has arrived first."""
    inspection, page = sheet
    fill(page, {"lh": "11,5"})
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    fill(page, {"lh": "11,51"})
    page.locator("#notes").click()
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10,51"})
    signal(page, True)
    expect(page.locator(".clash")).to_contain_text("10,51")
    return page


def test_a_clash_is_shown_with_its_field_and_rates_neither_value(clash):
    expect(clash.locator("#lh")).to_have_value("11,51")
    expect(clash.locator("#lh")).to_be_in_viewport(ratio=1)
    clash.wait_for_function("""() => {
      const [box, bar] = [".clash", ".sticky-bar"].map((part) => document.querySelector(part).getBoundingClientRect());
      return box.top > 0 && box.bottom < bar.top - 60;
    }""")
    expect(clash.locator("#sheet-summary")).to_contain_text("not known yet")
    fill(clash, {"lh": "10,51"})
    fill(clash, {"notes": "Agreed."})
    expect(clash.locator("#sheet-status")).to_have_text("All is saved.")
    expect(clash.locator("#sheet-summary")).to_contain_text("Compliant")


def test_her_choice_holds_though_something_else_is_waiting(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"lh": "10,15"})
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    fill(page, {"notes": "Seen afloat."})
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10,51"})
    page.route("**/save/", lambda route: route.abort() if "notes=" in route.request.post_data else route.continue_())
    signal(page, True)
    expect(page.locator(".clash")).to_be_visible()
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    page.get_by_role("button", name="Keep mine").click()
    sign(page)
    page.unroute("**/save/")
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().readings[0]["measured"] == 10.15


@pytest.mark.parametrize("unanswered", ["signature", "untick", "retyped", "figure", "clash"])
def test_after_she_signs_elsewhere_the_phone_tells_only_of_what_the_report_lacks(sheet, signal, measurer, unanswered):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    if unanswered == "clash":
        inspections.sheet_save(actor=measurer, inspection=inspection, typed={"bh": "3,1"})
    if unanswered in ("figure", "clash"):
        lose_answers(page)
        fill(page, {"bh": "3,2"})
    else:
        signal(page, False)
        sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    fill(page, {"untick": {"attest": False}, "retyped": {"bh": "3,2"}}.get(unanswered, {}))
    page.goto("about:blank")
    if unanswered == "retyped":
        inspections.sheet_save(actor=measurer, inspection=inspection, typed={"bh": "3,2"})
    inspections.inspection_sign(actor=measurer, inspection=inspection)
    signal(page, True)
    page.goto(reverse("regattas"))
    if unanswered == "clash":
        expect(page.locator("#left-behind")).to_contain_text(re.compile(r"Make a correction instead.\n[^\n]*3,2"))
    else:
        page.wait_for_function("() => localStorage.length === 0", timeout=20_000)


def test_the_list_calls_a_sheet_signed_once_the_other_device_has_signed_it(sheet, signal, measurer):
    inspection, page = sheet
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "10,51"})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto(reverse("pontoon"))
    expect(page.locator("#sheets .tag")).to_have_text("Signed, still to be sent")
    inspections.inspection_sign(actor=measurer, inspection=inspection)
    signal(page, True)
    expect(page.locator("#sheets .tag")).to_have_text("Signed and sent")


def test_a_second_tab_s_answer_does_not_wipe_the_notice_that_it_was_too_late(sheet, signal):
    _inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    fill(page, {"attest": False})
    held_up = []
    page.route("**/save/", lambda route: held_up.append(route))
    signal(page, True)
    with page.expect_request("**/save/"):
        page.evaluate("() => { window.fetch = window.realFetch; dispatchEvent(new Event('online')); }")
    other = page.context.new_page()
    other.goto(reverse("regattas"))
    expect(other.locator("#left-behind")).to_contain_text("This inspection is signed off")
    with page.expect_response("**/save/"):
        held_up[0].continue_()
    page.wait_for_timeout(1000)  # It would have been wiped by now.
    expect(page.locator("#sheet-refusal")).to_contain_text("This inspection is signed off")
