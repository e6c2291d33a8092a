import pytest
from playwright.sync_api import expect

from accounts.calendar import today
from certificates.fleet.importing import fleet_files_advance
from tests.browser.steps import fill, press, shows
from tests.support.cases import ketch, sloop
from tests.support.office import certify
from tests.support.sheets import as_xlsx, table_of

pytestmark = pytest.mark.browser


def test_the_simulator(phone, owner, member):
    page = phone()
    page.goto(certify(owner, member).get_absolute_url())
    press(page, "Try a change")
    page.get_by_text("Rig and equipment").click()
    fill(page, {"propeller": "none"})
    expect(page.locator("#at-a-glance")).to_contain_text("Ftc 0.7456 (+58.32 s/h)")
    friend = phone(owner)
    friend.goto(page.get_by_label("Link to share").input_value())
    shows(friend, "Three fixed blades → No fixed propeller")
    friend.get_by_text("Keep or share this trial").click()
    press(friend, "Make it a draft declaration")
    friend.get_by_label("For which boat?").select_option(index=1)
    press(friend, "Make it a draft declaration")
    shows(friend, "0.7294 → 0.7456")


def test_an_entry_list_through_to_results(phone, owner, member, outsider):
    certify(owner, member)
    certify(owner, member, sloop())
    page = phone(outsider)
    page.goto("/regattas/")
    fill(page, {"name": "Test cup", "starts_on": today(), "ends_on": today()})
    press(page, "Set up a regatta")
    fill(page, {"pasted": "eloise ii\tFRA 1489\nMoustiq\nNobody"})
    press(page, "Add entries")
    shows(page, "Which boat is it?")
    press(page, "Moustique")
    press(page, "Freeze the ratings (2)")
    press(page, "Add a race")
    fill(page, {"name": "Night race", "start": "22:00", "days_later": "1"})
    press(page, "Save and continue")
    page.get_by_label("Éloïse II").fill("01:00:00")
    page.get_by_label("Moustique").fill("dnf")
    press(page, "Work out the results")
    shows(page, "Anyone who has this page’s address can see it.")
    anyone = phone()
    anyone.goto(page.url)
    shows(anyone, "2:11:18")
    shows(anyone, "DNF")


def test_an_import(phone, member):
    page = phone(member)

    def once_the_worker_has_run(busy, text):
        shows(page, busy)
        while fleet_files_advance():
            pass
        shows(page, text)

    page.goto("/council/fleet/")
    workbook = as_xlsx(table_of(ketch(ftc=0.7294, certificate="OLD 12"), sloop()))
    page.get_by_label("File").set_input_files(
        {"name": "fleet.xlsx", "mimeType": "application/octet-stream", "buffer": workbook}
    )
    press(page, "Check the file")
    once_the_worker_has_run("Being checked", "Ready to import")
    press(page, "Import these boats")
    once_the_worker_has_run("Being imported", "Awaiting validation: 2")
    press(page, "Validate them all")
    once_the_worker_has_run("Being validated", "Validated")
    page.goto("/register/?q=old12")
    shows(page, "Éloïse II")


def test_the_api_page_can_try_a_route(phone):
    page = phone()
    page.goto("/api/v1/docs")
    shows(page, "/api/v1/certificates/{number}")
    press(page, "GET")
    assert '"count": 0' in page.content()
