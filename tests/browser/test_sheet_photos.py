"""A sheet's photos on a weak link: none is lost, and none holds up anything but the signature."""

import re
from threading import Event

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from accounts.errors import Refusal
from jauge import middleware
from measurers import inspections
from measurers.models import Report
from tests.browser.steps import add_photo, fill, shows, sign
from tests.support.office import picture

pytestmark = pytest.mark.browser


@pytest.fixture
def uploads_end(monkeypatch):
    """No photo arrives until this event is set."""
    event, photo_add = Event(), inspections.photo_add
    monkeypatch.setattr(inspections, "photo_add", lambda **sent: event.wait(60) and photo_add(**sent))
    yield event
    event.set()


def test_figures_overtake_a_slow_photo_and_the_signature_waits_for_every_photo(sheet, signal, uploads_end):
    inspection, page = sheet
    signal(page, True)
    add_photo(page, "bow.jpg", picture().read())
    expect(page.locator("#sheet-status")).to_have_text("Saving…")
    fill(page, {"lh": "10,51"})
    add_photo(page, "stern.jpg", picture().read(), waiting=2)
    sign(page)
    expect(page.locator("#said-lh")).to_contain_text("Ftc")
    inspection.refresh_from_db()
    assert (inspection.typed["lh"], inspection.is_signed) == ("10,51", False)
    expect(page.locator("#sheet-status")).to_have_text("It will be signed off once its photos are sent.")

    uploads_end.set()
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().inspection.photos.count() == 2


def test_a_new_photo_calls_off_the_signature_and_goes_before_the_next(sheet, signal, uploads_end):
    inspection, page = sheet
    fill(page, {"lh": "10,51"})
    expect(page.locator("#sheet-status")).to_contain_text("No connection")  # So the signature is never sent.
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    add_photo(page, "bow.jpg", picture().read())
    expect(page.locator("#sheet-status")).to_contain_text("Not signed off.")
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.goto("about:blank")
    signal(page, True)
    with page.expect_response(f"**{reverse('inspection_save', args=[inspection.pk])}") as answer:
        page.goto(reverse("regattas"))
    assert answer.value.json()["signed"] is False

    uploads_end.set()
    expect(page.locator("#left-behind")).to_be_hidden()
    assert Report.objects.get().inspection.photos.count() == 1


@pytest.mark.parametrize("change", [{"lh": "10"}, {"attest": False}])
def test_a_change_calls_off_a_signature_that_has_not_gone(sheet, signal, change):
    inspection, page = sheet
    fill(page, {"lh": "10,51"})
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.reload()
    expect(page.locator("#attest")).to_be_checked()
    fill(page, change)
    expect(page.locator("#attest")).not_to_be_checked()
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. All is saved.")
    expect(page.locator("#sheet-refusal")).to_contain_text("Not signed off")
    assert not Report.objects.filter(inspection=inspection).exists()


def test_a_photo_removed_in_mid_upload_stops_there(sheet, signal):
    _inspection, page = sheet
    signal(page, True)
    page.evaluate("""() => {
      const real = fetch;
      const hang = (signal) => new Promise((_, fail) => signal.addEventListener("abort", fail));
      const isPrivate = ({ body }) => body.get("file")?.name === "private.jpg";
      window.fetch = (url, sent) => (isPrivate(sent) ? hang(sent.signal) : real(url, sent));
    }""")
    add_photo(page, "private.jpg", bytes(10**6))
    add_photo(page, "bow.jpg", picture().read(), waiting=2)
    other = page.context.new_page()
    other.goto(reverse("regattas"))
    other.on("dialog", lambda dialog: dialog.accept())
    other.locator("#left-behind li", has_text="private.jpg").get_by_role("button").click()
    fill(page, {"lh": "10,51"})
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert [photo.name for photo in Report.objects.get().inspection.photos.all()] == ["bow.jpg"]


def test_a_photo_that_the_phone_has_no_room_for_is_told(sheet, signal, live_server):
    _inspection, page = sheet
    signal(page, True)
    page.context.new_cdp_session(page).send(
        "Storage.overrideQuotaForOrigin", {"origin": live_server.url, "quotaSize": 1}
    )
    page.get_by_label("Add a photo").set_input_files(
        {"name": "full.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    )
    expect(page.get_by_role("alert")).to_contain_text("full.jpg")
    page.get_by_role("link", name="Add a photo").click()
    expect(page.get_by_label("File")).to_be_visible()


def test_the_photo_of_a_discarded_sheet_can_be_saved_after_its_figures_are_removed(sheet, signal, measurer):
    (inspection, page), content = sheet, picture().read()
    add_photo(page, "bow.jpg", content)
    fill(page, {"lh": "10,51"})
    inspections.inspection_discard(actor=measurer, inspection=inspection)
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("The office no longer has this sheet.")
    page.goto(reverse("regattas"))
    rows = page.locator("#left-behind li")
    rows.filter(has_text="10,51").get_by_role("button").click()
    expect(rows).to_have_count(1)
    page.reload()
    shows(page, "The office no longer has this sheet.")
    with page.expect_download() as saved:
        page.get_by_role("link", name="bow.jpg").click()
    assert saved.value.path().read_bytes() == content


def test_a_refused_photo_is_sent_again_after_an_hour_and_not_at_each_page(sheet, signal, monkeypatch):
    (inspection, page), tries = sheet, []

    def refuse(**sent):
        tries.append(sent)
        raise Refusal("Try again later.")

    add_photo(page, "a.jpg", picture().read())
    with monkeypatch.context() as outage:
        outage.setattr(inspections, "photo_add", refuse)
        signal(page, True)
        expect(page.locator("#left-behind")).to_contain_text("Try again later.")
        page.goto(reverse("regattas"), wait_until="networkidle")
        expect(page.locator("#left-behind li")).to_have_text([re.compile("Try again later.")])
    assert (len(tries), inspection.photos.count()) == (1, 0)

    page.evaluate("() => { const now = Date.now; Date.now = () => now() + 3601000; }")
    expect(page.locator("#left-behind")).to_be_hidden()
    assert inspection.photos.count() == 1


@pytest.mark.parametrize(("most_bytes", "reason"), [(10**6, "cut.jpg"), (5000, "too large")])
def test_a_refused_photo_stays_on_the_phone_and_holds_up_only_the_signature(
    sheet, signal, monkeypatch, most_bytes, reason
):
    (inspection, page), content = sheet, b"no picture" * 1000
    monkeypatch.setattr(middleware, "MOST_REQUEST_BYTES", most_bytes)
    add_photo(page, "cut.jpg", content)
    fill(page, {"lh": "10,51"})
    sign(page)
    signal(page, True)
    expect(page.locator("#sheet-refusal")).to_contain_text("Not signed off")
    page.locator("#left-behind summary").click()
    expect(page.locator("#left-behind .written")).to_contain_text(reason)
    with page.expect_download() as saved:
        page.get_by_role("link", name="cut.jpg").click()
    inspection.refresh_from_db()
    assert (saved.value.path().read_bytes(), inspection.typed["lh"], inspection.is_signed) == (content, "10,51", False)

    page.get_by_role("button", name="Remove from this device").click()
    expect(page.locator("#left-behind")).to_be_hidden()
    page.get_by_role("button", name="Sign off").click()
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().inspection.photos.count() == 0


def test_a_photo_that_was_refused_for_a_while_goes_with_her_next_signature(sheet, signal, monkeypatch):
    def refuse(**_sent):
        raise Refusal("Try again later.")

    _inspection, page = sheet
    add_photo(page, "a.jpg", picture().read())
    with monkeypatch.context() as outage:
        outage.setattr(inspections, "photo_add", refuse)
        signal(page, True)
        expect(page.locator("#left-behind")).to_contain_text("Try again later.")
    fill(page, {"lh": "10,51"})
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().inspection.photos.count() == 1


def test_removing_a_sent_photo_is_asked_about_and_calls_off_the_signature_even_with_no_signal(sheet, signal):
    (inspection, page), questions = sheet, []
    page.on("dialog", lambda dialog: questions.append(dialog.message))
    fill(page, {"lh": "10,51"})
    add_photo(page, "wrong.jpg", picture().read())
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    signal(page, False)
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    page.get_by_role("button", name="Remove wrong.jpg").click()
    expect(page.locator("#photo-trouble")).to_contain_text("was not removed")
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("Not signed off. All is saved.")
    page.get_by_role("button", name="Remove wrong.jpg").click()
    expect(page.locator("#photo-list li")).to_have_count(0)
    expect(page.locator("#photo-trouble")).to_be_hidden()
    assert (inspection.photos.count(), Report.objects.count(), questions) == (0, 0, ["Remove this photo for good?"] * 2)
