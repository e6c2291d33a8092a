import pytest
from playwright.sync_api import expect

from accounts.calendar import today
from measurers.models import Report
from regattas.models import Finish
from tests.browser.steps import fill, press, shows, sign
from tests.support.cases import sloop
from tests.support.office import certify, picture, regatta_of

pytestmark = pytest.mark.browser


def test_from_a_pasted_list_to_the_final_result(phone, owner, member, outsider, signal):
    ketch, page = certify(owner, member), phone(outsider)
    certify(owner, member, sloop())
    page.goto("/regattas/")
    fill(page, {"name": "Test cup", "starts_on": today(), "ends_on": today()})
    press(page, "Set up a regatta")
    fill(page, {"pasted": "Nom du bateau;N° voile;Skipper\nÉloïse II;FRA 01489;Someone\nMoustique;0;\nVisitor;GBR 7;"})
    press(page, "Add entries")
    shows(page, "Not read, and not kept: Skipper")
    press(page, "Freeze the ratings (2)")
    press(page, "Change Visitor")
    fill(page, {"provisional_rating": 0.75})
    press(page, "Save")
    press(page, "Add a race")
    fill(page, {"start": "0:00:01", "days_later": "0"})
    press(page, "Save and continue")
    press(page, "Finish line")
    page.wait_for_selector("form[data-works-offline]")
    signal(page, False)
    for name in ("Moustique", "Visitor", "Éloïse II"):
        page.get_by_role("button", name=name).click()
    page.get_by_text("Finished (3)").click()
    page.get_by_role("button", name="Undo Visitor").click()
    page.reload()
    expect(page.locator("#sheet-status")).to_contain_text("No connection")
    stamps = page.locator("#line-finished output").all_text_contents()
    assert ([bool(stamp) for stamp in stamps], Finish.objects.count()) == ([False, True, True], 0)
    signal(page, True)
    expect(page.locator("#sheet-status")).to_have_text("All is saved.")
    assert list(Finish.objects.order_by("entrant").values_list("typed", flat=True)) == stamps[1:]

    press(page, "Type the times")
    for boat, typed in (("Éloïse II", "020000"), ("Moustique", "1h55mn00")):
        page.get_by_label(boat).fill(typed)
    press(page, "Work out the results")
    shows(page, "no time or code, so scored DNC: Visitor")
    press(page, "Overall result")
    press(page, "Declare the results final")
    press(page, "Declare the results final")
    press(page, "Yes, go ahead")
    council = phone(member)
    council.goto("/council/regattas/")
    press(council, "Recognise")
    shows(council, "The council has recognised")
    anyone = phone()
    anyone.goto(f"/boats/{ketch.boat_id}/")
    press(anyone, "Test cup")
    shows(anyone, "Final")
    expect(anyone.locator(".scrolls tbody tr")).to_contain_text(["Éloïse II", "Moustique", "4 DNC"])


def test_a_regatta_s_sheets_are_loaded_signed_with_no_signal_and_sent_later(
    phone, owner, member, measurer, outsider, signal
):
    certify(owner, member)
    certify(owner, member, sloop())
    regatta_of(outsider, "Éloïse II\nMoustique")
    page = phone(measurer)
    page.goto("/inspections/")
    press(page, "Test cup")
    page.wait_for_selector("[data-tended]")
    signal(page, False, is_announced=False)
    page.reload()
    expect(page.locator("#sheets .tag")).to_have_text(["On this phone"] * 2)
    press(page, "Moustique")
    page.get_by_label("Add a photo").set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    )
    shows(page, "Photos waiting on this phone: 1")
    fill(page, {"undeclared.0": "A second spinnaker"})
    sign(page)
    press(page, "Sheets on this phone")
    expect(page.locator("#sheets .tag")).to_have_text(["On this phone", "Signed, still to be sent"])
    page.wait_for_selector("[data-tended]")
    # A weak link comes back with no word from the browser.
    signal(page, True, is_announced=False)
    shows(page, "Signed and sent")
    report = Report.objects.get()
    assert (report.is_compliant, report.inspection.photos.count()) == (False, 1)
