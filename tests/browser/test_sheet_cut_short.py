"""Storing a photo, or removing a sent one, takes time. She may leave, sign or go on meanwhile."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from measurers import inspections
from measurers.models import Report
from tests.browser.steps import fill, press, save_sheet, sign
from tests.support.office import picture

pytestmark = pytest.mark.browser


def hold_up_storing(page):
    """Until `goOn()` is called there."""
    page.evaluate("""() => {
      const [put, held] = [Cache.prototype.put, new Promise((release) => (window.goOn = release))];
      Cache.prototype.put = function (...given) { return held.then(() => put.apply(this, given)); };
    }""")


def choose(page, *names):
    pictures = [picture(name=name, size=(60 + index, 40)) for index, name in enumerate(names)]
    files = [{"name": each.name, "mimeType": "image/jpeg", "buffer": each.read()} for each in pictures]
    page.locator("#photo-picker:visible input").set_input_files(files)


def test_photos_that_she_left_too_soon_are_named_until_she_adds_them_again_or_dismisses_their_notes(sheet, signal):
    (_inspection, page), dialogs = sheet, []
    page.on("dialog", lambda dialog: dialogs.append(dialog.type))
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    hold_up_storing(page)
    choose(page, "bow.jpg", "stern.jpg")
    expect(page.get_by_text("All is saved.")).to_be_hidden()
    page.get_by_role("link", name="Sheets on this phone").click()
    expect(page.locator("#sheets .tag")).to_have_text("Not all sent yet")
    notes = page.locator("#left-behind li", has_text="add the photo again")
    expect(notes).to_contain_text(["bow.jpg", "stern.jpg"])
    notes.last.get_by_role("button", name="Dismiss this note").click()
    expect(notes).to_have_count(1)
    notes.get_by_role("link").click()
    choose(page, "bow.jpg")
    expect(page.locator("#photo-list li")).to_have_count(1)
    expect(page.get_by_text("All is saved.")).to_be_visible()
    assert dialogs == ["beforeunload"]


def test_a_photo_that_found_no_room_is_still_named_after_another_is_kept_and_after_a_reload(sheet, signal):
    _inspection, page = sheet
    signal(page, True)
    page.evaluate("""() => {
      const put = Cache.prototype.put;
      Cache.prototype.put = function (request, file) {
        const isTooBig = new Request(request).url.includes("big.jpg");
        return isTooBig ? Promise.reject(new Error("full")) : put.call(this, request, file);
      };
    }""")
    hold_up_storing(page)
    choose(page, "big.jpg")
    choose(page, "small.jpg")
    page.evaluate("goOn()")
    expect(page.locator("#photo-list li")).to_have_count(1)
    expect(page.locator("#photo-trouble")).to_contain_text("big.jpg")
    page.reload()
    expect(page.locator("#left-behind li")).to_contain_text(["big.jpg"])


def test_no_signature_overtakes_a_photo_and_no_choice_of_photos_undoes_another(sheet, signal):
    (_inspection, page), dialogs = sheet, []
    page.on("dialog", lambda dialog: dialogs.append(dialog.type))
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    hold_up_storing(page)
    choose(page, "image.jpg", "image.jpg")
    choose(page, "a.jpg", "b.jpg", "c.jpg")
    sign(page)
    expect(page.locator("#sheet-refusal")).to_contain_text("dismiss its note")
    expect(page.locator("#left-behind li", has_text="c.jpg")).to_be_visible()
    page.evaluate("goOn()")
    expect(page.locator("#photo-list li")).to_have_count(5)
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    names = [photo.name for photo in Report.objects.get().inspection.photos.all()]
    assert (names, dialogs) == (["image.jpg", "image.jpg", "a.jpg", "b.jpg", "c.jpg"], [])


def test_a_photo_whose_removal_had_no_answer_is_not_signed(sheet, signal, measurer):
    inspection, page = sheet
    inspections.photo_add(actor=measurer, inspection=inspection, file=picture())
    signal(page, True)
    page.reload()
    save_sheet(page, {"lh": "10,51"})
    page.route("**/remove/", lambda _request: None)
    page.locator("#photo-list button").click()
    sign(page)
    expect(page.locator("#sheet-refusal")).to_contain_text("dismiss its note")
    page.goto(reverse("regattas"))
    expect(page.locator("#left-behind")).to_contain_text("Not removed yet")

    page.unroute_all(behavior="ignoreErrors")
    page.goto(inspection.get_absolute_url())
    page.locator("#photo-list button").click()
    expect(page.locator("#photo-list li")).to_have_count(0)
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().inspection.photos.count() == 0


def test_removing_a_photo_that_has_gone_already_leaves_no_note(sheet, signal, measurer):
    inspection, page = sheet
    photo = inspections.photo_add(actor=measurer, inspection=inspection, file=picture())
    signal(page, True)
    page.reload()
    save_sheet(page, {"lh": "10,51"})
    inspections.photo_remove(actor=measurer, photo=photo)
    with page.expect_navigation():
        page.locator("#photo-list button").click()
    fill(page, {"lh": "10,52"})
    sign(page)
    expect(page.locator("form[data-sheet]")).to_have_count(0)


def test_a_removal_whose_answer_was_lost_leaves_no_note_once_the_list_shows_it(sheet, signal, measurer):
    inspection, page = sheet
    inspections.photo_add(actor=measurer, inspection=inspection, file=picture())
    signal(page, True)
    page.reload()
    page.route("**/remove/", lambda request: request.fetch() and request.abort())
    page.locator("#photo-list button").click()
    expect(page.locator("#photo-trouble")).to_contain_text("was not removed")
    fill(page, {"lh": "10,51"})
    for selector in ("#photo-list li", "#left-behind", "#photo-trouble"):
        expect(page.locator(selector)).to_be_hidden()


def test_a_second_tab_shows_the_note_at_once_and_discarding_the_sheet_ends_it(sheet, signal):
    inspection, page = sheet
    signal(page, True)
    other = page.context.new_page()
    other.add_init_script("setInterval = () => {}")
    other.goto(inspection.get_absolute_url(), wait_until="networkidle")
    hold_up_storing(page)
    choose(page, "bow.jpg")
    expect(other.locator("#left-behind")).to_contain_text("bow.jpg")
    page.close()
    other.goto(reverse("inspection_discard", args=[inspection.pk]))
    press(other, "Discard")
    other.wait_for_load_state("networkidle")
    expect(other.locator("#left-behind")).to_be_hidden()
