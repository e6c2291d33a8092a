"""A signature covers the sheet as she saw it, and the phone tells truly whether it went."""

import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from accounts.calendar import today
from boats.models import Ownership
from measurers import inspections
from measurers.models import Inspection, Report, Worksheet
from tests.browser.steps import add_photo, fill, save_sheet, sign
from tests.support.office import certify, picture

pytestmark = pytest.mark.browser


def lose_answers(page):
    """Until the page is left, each request arrives and its answer does not."""
    page.evaluate("""() => {
      window.realFetch = fetch;
      window.fetch = (...sent) => realFetch(...sent).then(() => Promise.reject(new TypeError("lost")));
    }""")


def send(page, signal, typed):
    signal(page, True)
    fill(page, typed)
    expect(page.locator("#said-lh")).to_contain_text("Ftc")


def send_a_photo_and_hear_nothing(page, signal):
    send(page, signal, {"lh": "10,51"})
    lose_answers(page)
    add_photo(page, "private.jpg", picture().read())
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    signal(page, False)


def sign_and_hear_nothing(page, signal):
    send(page, signal, {"lh": "11,51"})
    lose_answers(page)
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    signal(page, False)


def test_a_signature_is_kept_though_she_leaves_before_the_phone_has_listed_its_photos(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,52"})
    page.evaluate("() => { caches.open = () => new Promise(() => {}); }")
    sign(page)
    page.goto("/inspections/")
    expect(page.locator("#left-behind")).to_contain_text("Sign off")
    signal(page, True)
    expect(page.locator("#left-behind-sent")).to_be_visible()
    assert Report.objects.get().inspection.typed["lh"] == "10,52"


def test_a_tab_sends_what_a_closed_one_left(sheet, signal):
    inspection, page = sheet
    other = page.context.new_page()
    other.goto(inspection.get_absolute_url())
    fill(other, {"lh": "10,52"})
    sign(other)
    expect(other.locator("#sheet-status")).to_contain_text("It will be signed off")
    other.close()
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    signal(page, True)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().inspection.typed["lh"] == "10,52"


@pytest.mark.parametrize(("change", "kept"), [({"lh": "10,51"}, "10,51"), ({"attest": False}, "is signed off")])
def test_she_is_told_when_a_signature_that_she_called_off_had_arrived(sheet, signal, change, kept):
    _inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    fill(page, change)
    for told in ("#sheet-refusal", "#sheet-status"):
        expect(page.locator(told)).to_contain_text("unless it had already reached the office")
        expect(page.locator(told)).not_to_contain_text("Not signed off")
    page.goto("about:blank")
    signal(page, True)
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind .written")).to_contain_text("This inspection is signed off")
    page.reload(wait_until="networkidle")
    expect(page.locator("#left-behind .written")).to_contain_text(kept)
    assert Report.objects.get().inspection.typed["lh"] == "11,51"


def test_the_report_itself_tells_her_that_it_was_too_late_to_untick(sheet, signal):
    inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    fill(page, {"attest": False})
    page.goto("about:blank")
    signal(page, True)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#left-behind")).to_contain_text("This inspection is signed off")


def test_the_open_sheet_tells_her_that_it_was_too_late_to_untick(sheet, signal):
    _inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    fill(page, {"attest": False})
    page.reload()
    signal(page, True)
    expect(page.locator("#sheet-refusal")).to_contain_text("This inspection is signed off")
    page.wait_for_timeout(1000)  # The report would have taken its place by now.
    expect(page.locator("#sheet-refusal")).to_be_visible()


def test_it_is_not_too_late_if_she_signed_the_same_sheet_again(sheet, signal):
    _inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    fill(page, {"attest": False})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto("about:blank")
    signal(page, True)
    page.goto(reverse("regattas"))
    page.wait_for_function("() => localStorage.length === 0", timeout=20_000)


def test_the_notice_of_a_signature_called_off_outlasts_her_typing(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "10,5"})
    expect(page.locator("#sheet-status")).to_contain_text("No connection")  # So the signature is never sent.
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.locator("#lh").click()
    page.locator("#lh").press_sequentially("1")
    expect(page.locator("#sheet-refusal")).to_contain_text("Not signed off")
    page.wait_for_timeout(1000)  # A scroll would be smooth.
    expect(page.locator("#lh")).to_be_in_viewport()
    page.locator("#lh").press_sequentially("2")
    page.reload()
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. All is saved.")


def test_an_old_offline_copy_shows_all_that_the_phone_has_sent(sheet, signal):
    _inspection, page = sheet
    fill(page, {"lh": "11,51"})
    add_photo(page, "bow.jpg", picture().read())
    signal(page, True)
    expect(page.locator("#said-lh")).to_contain_text("Ftc")
    expect(page.get_by_role("button", name="Remove bow.jpg")).to_be_visible()
    page.add_init_script("Cache.prototype.put = () => Promise.reject(new TypeError('cut'))")
    page.reload(wait_until="networkidle")
    signal(page, False)
    page.reload()
    expect(page.locator("#lh")).to_have_value("11,51")
    expect(page.locator("#photo-list")).to_contain_text("bow.jpg")
    sign(page)
    signal(page, True)
    expect(page.locator("form[data-sheet]")).to_have_count(0)


def test_a_figure_typed_on_another_device_is_shown_before_it_is_signed(sheet, signal, measurer):
    inspection, page = sheet
    send(page, signal, {"lh": "10,51", "notes": "Two\nlines "})
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"lh": "11,9"})
    sign(page)
    expect(page.locator("#sheet-refusal")).to_contain_text("The office holds")
    expect(page.locator("#lh")).to_have_value("11,9")
    assert not Report.objects.exists()
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)


def test_a_removed_photo_that_had_arrived_is_shown_before_it_is_signed(sheet, signal):
    _inspection, page = sheet
    send_a_photo_and_hear_nothing(page, signal)
    page.reload()
    page.locator("#left-behind summary").click()
    page.get_by_role("button", name="Remove from this device").click()
    expect(page.locator("#left-behind")).to_be_hidden()
    sign(page)
    signal(page, True)
    expect(page.locator("#sheet-refusal")).to_contain_text("The office holds")
    page.get_by_role("button", name="Remove private.jpg").click()
    expect(page.locator("#photo-list li")).to_have_count(0)
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().inspection.photos.count() == 0


def test_back_shows_what_was_sent_since_that_page_was_made(sheet, signal):
    _inspection, page = sheet
    send(page, signal, {"lh": "10,51"})
    page.get_by_role("link", name="Attach a worksheet").click()
    page.go_back(wait_until="networkidle")
    expect(page.locator("#lh")).to_have_value("10,51")
    expect(page.locator("#sheet-summary")).to_contain_text("Compliant")


def test_a_late_answer_takes_no_photo_off_the_list(sheet, signal):
    _inspection, page = sheet
    page.evaluate("""() => {
      const real = fetch;
      const late = new Promise((resolve) => (window.answer = resolve));
      window.fetch = (url, sent) => real(url, sent).then((got) => (url.includes("save") ? late.then(() => got) : got));
    }""")
    signal(page, True)
    with page.expect_response("**/save/"):
        fill(page, {"lh": "10,51"})
    page.get_by_label("Add a photo").set_input_files({"name": "a.jpg", "mimeType": "", "buffer": picture().read()})
    expect(page.locator("#photo-list")).to_contain_text("a.jpg")
    page.evaluate("answer()")
    expect(page.locator("#said-lh")).to_contain_text("Ftc")
    expect(page.locator("#photo-list")).to_contain_text("a.jpg")


def test_a_copy_loaded_later_outranks_what_the_phone_sent_before(sheet, signal, measurer):
    inspection, page = sheet
    send(page, signal, {"lh": "10,51", "notes": "Day 1."})
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"notes": "Day 1. And more."})
    page.goto(reverse("pontoon"), wait_until="networkidle")
    page.wait_for_selector("[data-tended]")
    signal(page, False)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    expect(page.locator("#notes")).to_have_value("Day 1. And more.")


def test_a_worksheet_or_photo_attached_elsewhere_is_shown_before_it_is_signed(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"lh": "10,51"})
    add_photo(page, "bow.jpg", picture().read())
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    inspections.photo_remove(actor=measurer, photo=inspection.photos.get())
    other = inspections.photo_add(actor=measurer, inspection=inspection, file=picture())
    sign(page)
    expect(page.locator("#photo-list")).to_contain_text(other.name)
    Worksheet.objects.create(author=measurer, name="Topsail", unit="m", inspection=inspection)
    sign(page)
    expect(page.get_by_role("link", name="Topsail")).to_be_visible()
    assert not Report.objects.exists()
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)


def test_a_sheet_loaded_ahead_takes_the_day_of_her_first_entry(sheet, signal):
    inspection, page = sheet
    signal(page, True)
    Inspection.objects.update(started_at=inspection.started_at - timedelta(3))
    page.reload(wait_until="networkidle")
    fill(page, {"lh": "10,51"})
    expect(page.locator("#inspected_on")).to_have_value(today().isoformat())
    fill(page, {"inspected_on": "2020-01-02", "notes": "Her own day stays."})
    expect(page.locator("#said-lh")).to_contain_text("Ftc")
    expect(page.locator("#inspected_on")).to_have_value("2020-01-02")


def test_the_offline_copy_says_that_the_signature_went(sheet, signal):
    _inspection, page = sheet
    signal(page, True)
    page.expose_function("cut", lambda: signal(page, False, is_announced=False))
    fill(page, {"lh": "10,51"})
    expect(page.locator("#said-lh")).to_contain_text("Ftc")
    page.evaluate("() => { const real = fetch; window.fetch = (...sent) => real(...sent).finally(cut); }")
    sign(page)
    expect(page.locator("form[data-kept] #sheet-status")).to_contain_text("This inspection is signed off")


def test_back_does_not_bring_older_notes(sheet):
    inspection, page = sheet
    page.locator("#notes").press_sequentially("First.")
    page.goto(reverse("pontoon"))
    page.goto(inspection.get_absolute_url())
    page.locator("#notes").press("End")
    page.locator("#notes").press_sequentially(" Second.")
    page.go_back()
    page.go_back()
    page.wait_for_timeout(500)  # The browser refills a form after its scripts have run.
    assert page.locator("#notes").input_value() == "First. Second."


def test_only_the_tab_that_she_is_typing_in_sends(sheet, signal):
    inspection, page = sheet
    signal(page, True)
    other, sent = page.context.new_page(), []
    other.goto(reverse("regattas"))
    other.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    for letter in "mast":
        page.locator("#notes").press(letter)
        other.evaluate("dispatchEvent(new Event('online'))")
        page.wait_for_timeout(100)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    inspection.refresh_from_db()
    assert (inspection.typed["notes"], sent) == ("mast", [])


def test_a_tab_that_had_not_yet_heard_of_a_keystroke_a_signature_or_an_untick_undoes_none(sheet, signal):
    inspection, page = sheet
    fill(page, {"lh": "10,5"})
    other, key = page.context.new_page(), f"sheet:{inspection.pk}"
    other.goto(reverse("pontoon"))
    page.evaluate("() => { window.heard = []; addEventListener('storage', ({ newValue }) => heard.push(newValue)); }")
    page.evaluate("() => { const now = Date.now; Date.now = () => now() - 60000; }")
    acts = {"10,51": lambda: fill(page, {"lh": "10,51"}), '"seen"': lambda: sign(page)}
    for result, act in {**acts, "sheet changed": lambda: fill(page, {"attest": False})}.items():
        before = other.evaluate("(key) => localStorage[key]", key)
        act()
        other.wait_for_function("([key, result]) => localStorage[key].includes(result)", arg=[key, result])
        other.evaluate("([key, before]) => (localStorage[key] = before)", [key, before])
        page.wait_for_function("(before) => heard.includes(before)", arg=before)
        other.wait_for_function("([key, result]) => localStorage[key].includes(result)", arg=[key, result])
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. All is saved.")
    assert (Inspection.objects.get().typed["lh"], Report.objects.count()) == ("10,51", 0)


def test_a_tab_that_had_not_yet_heard_of_a_batch_does_not_make_the_next_one_a_repeat(sheet, signal):
    inspection, page = sheet
    signal(page, True)
    key = f"sheet:{inspection.pk}"
    page.evaluate("(key) => addEventListener('input', () => (window.before ??= localStorage[key]))", key)
    save_sheet(page, {"lh": "10,5"})
    page.evaluate("(key) => (localStorage[key] = before)", key)
    save_sheet(page, {"lh": "10,51"})
    assert (Inspection.objects.get().typed["lh"], page.input_value("#lh")) == ("10,51", "10,51")


def test_a_late_answer_to_a_batch_that_another_tab_has_settled_leaves_the_next_one_waiting(sheet, signal):
    inspection, page = sheet
    page.evaluate("""() => {
      const real = fetch;
      const late = new Promise((resolve) => (window.answer = resolve));
      window.fetch = (...sent) => { window.fetch = real; return real(...sent).then((got) => late.then(() => got)); };
    }""")
    signal(page, True)
    with page.expect_response("**/save/"):
        fill(page, {"lh": "10,51"})
    other = page.context.new_page()
    other.goto(inspection.get_absolute_url())
    expect(other.locator("#sheet-status")).to_have_text("All is saved.")
    signal(page, False)
    fill(other, {"bh": "3,1"})
    expect(other.locator("#sheet-status")).to_contain_text("No connection")
    page.evaluate("answer()")
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    signal(page, True)
    expect(other.locator("#sheet-status")).to_have_text("All is saved.")
    assert Inspection.objects.get().typed["bh"] == "3,1"


def test_a_signed_sheet_removed_from_the_phone_is_not_called_sent(sheet):
    _inspection, page = sheet
    fill(page, {"lh": "10,51"})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto(reverse("pontoon"))
    expect(page.locator("#sheets .tag")).to_have_text("Signed, still to be sent")
    page.get_by_role("button", name="Remove from this device").click()
    expect(page.locator("#sheets .tag")).to_have_text("Not on this phone")


def test_signing_twice_while_it_waits_leaves_nothing_behind(sheet, signal):
    _inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    sign(page)
    page.wait_for_timeout(200)
    page.goto("about:blank")
    signal(page, True)
    page.goto(reverse("regattas"))
    page.wait_for_function("() => localStorage.length === 0")
    assert Report.objects.count() == 1


def test_the_report_of_a_signature_that_was_not_answered_raises_no_alarm(sheet, signal):
    _inspection, page = sheet
    sign_and_hear_nothing(page, signal)
    signal(page, True)
    page.reload()
    page.wait_for_function("() => localStorage.length === 0")
    expect(page.locator("#left-behind")).to_be_hidden()


def test_a_sheet_mended_after_a_refusal_still_says_that_it_is_not_signed(sheet, signal):
    _inspection, page = sheet
    signal(page, True)
    fill(page, {"lh": "10,,5"})
    sign(page)
    expect(page.locator("#sheet-refusal")).to_be_visible()
    fill(page, {"lh": "10,5"})
    expect(page.locator("#said-lh")).to_contain_text("Ftc")
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. All is saved.")


def test_a_photo_removed_after_signing_is_not_signed_though_it_had_arrived(sheet, signal):
    inspection, page = sheet
    send_a_photo_and_hear_nothing(page, signal)
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto(reverse("pontoon"))
    page.locator("#left-behind li", has_text="private.jpg").get_by_role("button").click()
    expect(page.locator("#left-behind li")).to_have_count(1)
    signal(page, True)
    page.reload(wait_until="networkidle")
    expect(page.locator("#left-behind")).to_contain_text("the sheet changed")
    expect(page.locator("#sheets .tag")).to_have_text("Not signed off.")
    assert (inspection.photos.count(), Report.objects.count()) == (1, 0)


def test_a_photo_both_listed_and_waiting_leaves_no_room_for_an_unseen_one(sheet, signal, measurer):
    inspection, page = sheet
    send_a_photo_and_hear_nothing(page, signal)
    page.add_init_script("navigator.locks.request = async () => null")
    signal(page, True)
    page.reload()
    expect(page.locator("#photo-list")).to_contain_text("private.jpg")
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("once its photos are sent")
    inspections.photo_add(actor=measurer, inspection=inspection, file=picture())
    other = page.context.new_page()
    page.close()
    other.goto(reverse("regattas"))
    expect(other.locator("#left-behind")).to_contain_text("The office holds")
    assert not Report.objects.exists()


def test_figures_that_the_office_will_not_take_stay_until_it_does_and_their_signature_does_not(sheet, signal, measurer):
    inspection, page = sheet
    fill(page, {"lh": "10,51"})
    sign(page)
    Ownership.objects.update(representative=measurer)
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. Not everything on this device has been saved")
    expect(page.locator("#sheet-refusal")).to_contain_text("their own boat")
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind .written")).to_contain_text(re.compile("their own boat.*10,51", re.DOTALL))
    Ownership.objects.update(representative=None)
    expect(page.locator("#left-behind .written")).to_have_text("Not signed off.")
    inspection.refresh_from_db()
    assert (inspection.typed["lh"], inspection.is_signed) == ("10,51", False)


@pytest.mark.parametrize("attached", ["photo", "worksheet"])
def test_with_no_script_too_she_signs_only_the_attachments_that_she_saw(phone, owner, member, measurer, attached):
    inspection = inspections.inspection_start(actor=measurer, certificate=certify(owner, member))
    page = phone(measurer, java_script_enabled=False)
    page.goto(inspection.get_absolute_url())
    if attached == "photo":
        inspections.photo_add(actor=measurer, inspection=inspection, file=picture())
    else:
        Worksheet.objects.create(author=measurer, name="Topsail", unit="m", inspection=inspection)
    page.locator("#lh").fill("10,51")
    for reports in (0, 1):
        page.locator("#attest").check()
        with page.expect_navigation():
            page.get_by_role("button", name="Sign off").click()
        assert Report.objects.count() == reports


@pytest.mark.parametrize("told", ["Log in again", "no longer has"])
def test_another_page_says_why_a_sheet_cannot_go(sheet, signal, told):
    _inspection, page = sheet
    send(page, signal, {"lh": "10,51"})
    signal(page, False)
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto(reverse("pontoon"))
    (Inspection if told == "no longer has" else Session).objects.all().delete()
    signal(page, True)
    expect(page.locator("#left-behind")).to_contain_text(told)
    assert ("10,51" in page.locator("#left-behind").inner_text()) is (told == "no longer has")
