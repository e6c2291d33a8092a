"""After a real restore, a measurer's phone gives back what the backup did not have."""

import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from measurers import inspections
from measurers.models import Inspection, Report
from tests.browser.steps import add_photo, fill, open_offline_page, save_sheet, shows, sign
from tests.support.office import appoint, certify, person, picture

pytestmark = pytest.mark.browser


def forget_dates(page, inspection, **waiting):
    """As an earlier release kept a sheet."""
    page.goto("/static/img/mark.svg")  # A page that sends nothing.
    page.evaluate(
        """([key, waiting]) => {
          const { device, batch, sending, typed } = JSON.parse(localStorage[key]);
          localStorage[key] = JSON.stringify({ device, batch, waiting, sending, typed });
        }""",
        [f"sheet:{inspection.pk}", waiting],
    )


def test_her_newer_figures_go_back_from_any_page_and_spare_what_was_typed_since(sheet, signal, back_up, measurer):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,15", "bh": "3,1", "notes": "Hull only."})
    restore = back_up()
    save_sheet(page, {"lh": "10,51", "bh": "3,2", "notes": "", "undeclared.0": "A spinnaker"})
    restore(page)
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"bh": "3,3"})
    with page.expect_response("**/save/"):
        page.goto(reverse("measurer_home"))
    assert Inspection.objects.get().typed == {"lh": "10,51", "bh": "3,3", "notes": "", "undeclared.0": "A spinnaker"}


def test_the_latest_figure_wins_whichever_device_is_back_first(sheet, signal, back_up, phone, measurer):
    (inspection, page), laptop = sheet, phone(measurer, width=1200)
    signal(page, True)
    restore = back_up()
    for device, length in ((laptop, "10,15"), (page, "10,51")):
        open_offline_page(device, inspection.get_absolute_url())
        save_sheet(device, {"lh": length})
    restore(laptop, page)
    for device in (laptop, page):
        with device.expect_response("**/save/"):
            device.goto(reverse("measurer_home"))
    assert Inspection.objects.get().typed["lh"] == "10,51"


@pytest.mark.parametrize(("unsent", "latest"), [({}, "10,15"), ({"lh": "10,51"}, "10,51")])
def test_the_restored_sheet_says_so_and_shows_her_latest_figure(sheet, signal, back_up, unsent, latest):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10"})
    restore = back_up()
    save_sheet(page, {"lh": "10,15"})
    signal(page, False)
    fill(page, unsent)
    restore(page)
    with page.expect_response("**/save/"):
        page.goto(inspection.get_absolute_url())
    shows(page, "restored from a backup")
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert (Inspection.objects.get().typed["lh"], page.input_value("#lh")) == (latest, latest)


def test_a_signature_that_waited_in_an_open_tab_signs_the_figures_that_she_saw(sheet, signal, back_up):
    _inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,15"})
    restore = back_up()
    save_sheet(page, {"lh": "10,51"})
    signal(page, False)
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    restore(page, are_left_open=True)
    expect(page.locator("form[data-sheet]")).to_have_count(0)
    assert Report.objects.get().readings[0]["measured"] == 10.51


def test_a_signature_is_refused_if_its_photo_was_lost(sheet, signal, back_up):
    _inspection, page = sheet
    restore = back_up()
    add_photo(page, "bow.jpg", picture().read())
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    signal(page, False)
    sign(page)
    expect(page.locator("#sheet-status")).to_contain_text("It will be signed off")
    restore(page)
    page.goto(reverse("measurer_home"))
    expect(page.locator("#left-behind")).to_contain_text("The office holds")
    assert (Inspection.objects.get().typed["lh"], Report.objects.count()) == ("10,51", 0)


@pytest.mark.parametrize("her_account", ["kept", "lost too"])
def test_a_sheet_started_since_the_backup_is_listed_to_be_copied(phone, owner, member, measurer, back_up, her_account):
    certificate, restore = certify(owner, member), back_up()
    her = measurer if her_account == "kept" else appoint(member, person("newcomer"))
    inspection = inspections.inspection_start(actor=her, certificate=certificate)
    open_offline_page(page := phone(her), inspection.get_absolute_url())
    save_sheet(page, {"lh": "10,51"})
    restore(page)
    page.goto(reverse("measurer_home"))
    for words in ("The office no longer has this sheet.", "10,51"):
        expect(page.locator("#left-behind")).to_contain_text(words)


def test_one_that_the_backup_has_still_waits_for_her_own_account(phone, owner, member, measurer, back_up, signal):
    her = appoint(member, person("colleague"))
    inspection = inspections.inspection_start(actor=her, certificate=certify(owner, member))
    restore = back_up()
    open_offline_page(page := phone(her), inspection.get_absolute_url())
    signal(page, False)
    fill(page, {"lh": "10,51"})
    restore(page)
    page.goto(reverse("measurer_home"), wait_until="networkidle")
    expect(page.locator("#left-behind")).to_be_hidden()


def test_a_sheet_signed_elsewhere_before_the_backup_raises_no_alarm(sheet, signal, back_up, measurer):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    inspections.inspection_sign(actor=measurer, inspection=inspection)
    back_up()(page)
    page.goto(reverse("measurer_home"))
    page.wait_for_function("() => localStorage.length === 0")
    expect(page.locator("#left-behind")).to_be_hidden()


@pytest.mark.parametrize("opened", ["report", "another page"])
def test_what_a_report_signed_after_the_restore_lacks_is_listed(sheet, signal, back_up, measurer, opened):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,51"})
    restore = back_up()
    save_sheet(page, {"bh": "3,9"})
    restore(page)
    inspections.inspection_sign(actor=measurer, inspection=inspection)
    page.goto(inspection.get_absolute_url() if opened == "report" else reverse("measurer_home"))
    expect(page.locator("#left-behind")).to_contain_text(re.compile(r"Make a correction instead.\n[^\n]*3,9"))
    expect(page.locator("#left-behind")).not_to_contain_text("10,51")


@pytest.mark.parametrize("opened", ["sheet", "another page"])
def test_she_chooses_between_a_lost_entry_and_one_typed_after_the_restore(sheet, signal, back_up, measurer, opened):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"bh": "3,1", "notes": "Hull only."})
    restore = back_up()
    save_sheet(page, {"notes": "Hull only. Crack at the chainplate."})
    restore(page)
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"bh": "3,2", "notes": "Seen afloat."})
    if opened == "another page":
        page.goto(reverse("measurer_home"))
        expect(page.locator("#left-behind")).to_contain_text("Crack at the chainplate.")
    page.goto(inspection.get_absolute_url())
    expect(page.locator(".clash")).to_contain_text(["Seen afloat."])
    assert (page.locator(".clash").count(), page.input_value("#bh")) == (1, "3,2")
    page.get_by_role("button", name="Keep mine").click()
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert Inspection.objects.get().typed["notes"] == "Hull only. Crack at the chainplate."


@pytest.mark.parametrize("corrected", ["before the restore", "once it was given back"])
def test_a_lost_entry_that_she_corrected_on_another_device_is_no_clash(
    sheet, signal, back_up, phone, measurer, corrected
):
    (inspection, page), laptop = sheet, phone(measurer, width=1200)
    signal(page, True)
    restore = back_up()
    save_sheet(page, {"lh": "10,15"})
    if corrected == "once it was given back":
        restore(page, laptop)
        with page.expect_response("**/save/"):
            page.goto(inspection.get_absolute_url())
    open_offline_page(laptop, inspection.get_absolute_url())
    save_sheet(laptop, {"lh": "10,51"})
    if corrected == "before the restore":
        restore(page, laptop)
        with laptop.expect_response("**/save/"):
            laptop.goto(inspection.get_absolute_url())
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert page.input_value("#lh") == "10,51"


def test_what_she_has_typed_over_her_own_lost_entry_is_no_clash(sheet, signal, back_up):
    _inspection, page = sheet
    signal(page, True)
    restore = back_up()
    save_sheet(page, {"lh": "10,15"})
    signal(page, False)
    fill(page, {"lh": "10,51"})
    restore(page, are_left_open=True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert Inspection.objects.get().typed["lh"] == "10,51"


@pytest.mark.parametrize("has_office_copy", [True, False])
def test_undated_figures_of_an_earlier_release_go_back_or_are_asked_about(sheet, signal, back_up, has_office_copy):
    inspection, page = sheet
    signal(page, True)
    Inspection.objects.update(typed={"bh": "3,1", "notes": "Same."})
    restore = back_up()
    Inspection.objects.update(typed={"bh": "3,2", "notes": "Same.", "lh": "10,51"})
    open_offline_page(page, inspection.get_absolute_url())
    if not has_office_copy:
        forget_dates(page, inspection)
    restore(page)
    page.goto(inspection.get_absolute_url())
    expect(page.locator(".clash")).to_contain_text("3,1")
    page.get_by_role("button", name="Keep mine").click()
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert Inspection.objects.get().typed == {"bh": "3,2", "notes": "Same.", "lh": "10,51"}


def test_a_second_restore_does_not_hide_what_the_first_lost(sheet, signal, back_up, measurer, tmp_path):
    inspection, page = sheet
    restore = back_up()
    signal(page, True)
    save_sheet(page, {"notes": "Crack at the chainplate."})
    restore(page)
    inspections.sheet_save(actor=measurer, inspection=inspection, typed={"notes": "Seen afloat."})
    (tmp_path / "office.jauge").unlink()
    back_up()(page)
    page.goto(reverse("measurer_home"))
    expect(page.locator("#left-behind")).to_contain_text("Crack at the chainplate.")


def test_a_restore_before_the_sheet_was_started_is_no_cause_for_alarm(phone, owner, member, measurer, back_up):
    certificate, page = certify(owner, member), phone(measurer)
    back_up()(page)
    inspection = inspections.inspection_start(actor=measurer, certificate=certificate)
    open_offline_page(page, inspection.get_absolute_url())
    save_sheet(page, {"lh": "10,15"})
    Inspection.objects.update(typed={"lh": "10,51"}, changes={})
    forget_dates(page, inspection)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#lh")).to_have_value("10,51")


def test_an_undated_entry_that_was_cleared_is_asked_about_and_stops_a_signature(sheet, signal, back_up):
    inspection, page = sheet
    signal(page, True)
    save_sheet(page, {"lh": "10,51", "undeclared.0": "A spinnaker"})
    Inspection.objects.update(typed={"lh": "10,51", "undeclared.0": ""}, changes={})
    forget_dates(page, inspection, sign="1", attest="on")
    back_up()(page)
    page.goto(inspection.get_absolute_url())
    expect(page.locator("#sheet-status")).to_contain_text("Choose which")
    page.wait_for_timeout(1000)  # A signature would have been sent by now.
    assert (Inspection.objects.get().typed["undeclared.0"], Report.objects.count()) == ("", 0)
