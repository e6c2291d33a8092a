import pytest
from playwright.sync_api import expect

from certificates.fleet.importing import fleet_files_advance
from tests.browser.steps import press, shows
from tests.support.cases import FOLDER

pytestmark = pytest.mark.browser


def send(page, name):
    page.get_by_label("File").set_input_files(FOLDER / name)
    press(page, "Check the file")
    fleet_files_advance()


def go_through(page, *steps):
    for button, outcome in steps:
        press(page, button)
        fleet_files_advance()
        shows(page, outcome)


def test_an_empty_office_takes_its_own_spreadsheet_in_one_upload(clock, phone, member):
    page = phone(member, width=1100)
    page.goto("/council/")
    press(page, "Bring in your fleet")
    send(page, "fleet-files/own-headings.xlsx")
    shows(page, "What does each column hold?")
    expect(page.get_by_role("combobox")).to_have_count(2)
    expect(page.get_by_label("Mât alu en")).to_have_value("")
    page.get_by_label("Mât alu en").select_option("mast_change_year")
    press(page, "See her with these answers")
    shows(page, "0.8304")
    expect(page.get_by_role("img", name="Schematic profile")).to_be_visible()
    page.get_by_label("Leave out the columns").check()
    go_through(
        page,
        ("Check the file", "The column “Cotisation” is left out."),
        ("Import these boats", "Awaiting validation: 3"),
        ("Validate them all", "Validated"),
    )
    anyone = phone()
    anyone.goto("/register/")
    for rating in ("0.8304", "0.8128", "0.8579"):
        shows(anyone, rating)


def test_a_council_moves_in_with_its_workbook_and_its_past(clock, phone, member):
    page, screens = phone(member, width=1280), []
    page.on("load", lambda page: screens.append(page.url))
    page.goto("/council/")
    menu = page.get_by_role("navigation", name="Council").get_by_role("link")
    assert len({link.bounding_box()["y"] for link in menu.all()}) == 1
    assert menu.count() == 6
    press(page, "Bring in your fleet")
    send(page, "council-files/with-a-past.csv")
    shows(page, "Her owners: Propriétaire Trois")
    go_through(
        page,
        ("Import these boats", "Awaiting validation: 1"),
        ("Validate them all", "Validated"),
        ("Invite the owners", "Letters to print"),
    )
    press(page, "Import and export")
    # Her numbers 1001 to 1003 are other boats' in this made-up file.
    page.get_by_label("Update the boats").uncheck()
    send(page, "council-files/stacked-headings.xlsx")
    go_through(page, ("Import these boats", "Awaiting validation: 6"), ("Validate them all", "Validated"))
    assert len(screens) == 10
    anyone = phone()
    anyone.goto("/register/")
    for name in ("Essai à jour", "jch-01", "jch-20"):
        shows(anyone, name)
    anyone.goto("/register/?q=Essai")
    press(anyone, "Essai périmé")
    anyone.get_by_label("What was her certificate").fill("2019-07-14")
    press(anyone, "Look it up")
    shows(anyone, "2019 · 1002 · Ftc 0.7561")
