import pytest
from playwright.sync_api import expect

from certificates.fleet.importing import fleet_files_advance
from tests.browser.steps import press, shows
from tests.support.cases import FOLDER

pytestmark = pytest.mark.browser


def test_an_empty_office_takes_its_own_spreadsheet_in_one_upload(phone, member):
    page, screens = phone(member, width=1100), []
    page.on("load", lambda page: screens.append(page.url))
    page.goto("/council/")
    press(page, "Bring in your fleet")
    page.get_by_label("File").set_input_files(FOLDER / "fleet-files/own-headings.xlsx")
    press(page, "Check the file")
    fleet_files_advance()
    shows(page, "What does each column hold?")
    expect(page.get_by_label("Génois LP")).to_have_value("headsail1_hlp")
    expect(page.get_by_label("Cotisation")).to_have_value("")
    shows(page, "11.98 · 9.2 · 10.9")
    for button, outcome in (
        ("Check the file", "The column “Cotisation” is left out."),
        ("Import these boats", "Awaiting validation: 3"),
        ("Validate them all", "Validated"),
    ):
        press(page, button)
        fleet_files_advance()
        shows(page, outcome)
    assert len(screens) == 7
    anyone = phone()
    anyone.goto("/register/")
    for rating in ("0.8304", "0.8128", "0.8579"):
        shows(anyone, rating)
