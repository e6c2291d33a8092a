import re

import pytest
from playwright.sync_api import expect

from rules import display
from rules.catalogue import RULES
from tests.browser.steps import attest_and_submit, download_pdf, fill, open_review, press, shows
from tests.support.cases import ketch
from tests.support.office import PASSWORD, inbox, picture
from tests.support.pdf import is_wholly_signed, text_of

pytestmark = pytest.mark.browser


def test_an_owner_declares_the_council_validates_and_anyone_downloads_the_signed_pdf(phone, member, tmp_path):
    boat, owner = ketch(), phone()

    def some(*keys):
        return {key: boat[key] for key in keys}

    owner.goto("/")
    press(owner, "Declare my boat")
    fill(owner, {"name": "Anne Test", "email": "anne@test.example", "password1": PASSWORD})
    press(owner, "Sign up")
    shows(owner, "Verify")
    owner.goto(re.search(r"http\S+confirm\S+", inbox("anne@test.example")[0].body)[0])
    press(owner, "Confirm")
    press(owner, "Add a boat")
    fill(owner, some("name", "sail_number"))
    press(owner, "Continue")
    fill(owner, {**some("design_year", "build_year"), "pure_cruiser": True})
    press(owner, "Save and continue")

    fill(owner, {**some("hull_type", "hull_material", "lh", "bh", "te"), "lwl": "19,02 m"})
    expect(owner.get_by_label("Draught, board up")).to_be_hidden()
    press(owner, "Save and continue")
    expect(owner.locator("#div_id_lwl")).to_contain_text("Check both measurements")
    expect(owner.get_by_label("Waterline length")).to_be_focused()
    fill(owner, {"lwl": " 9,02 m"})
    owner.keyboard.press("Enter")
    fill(owner, some("rig", "sail_material", "propeller", "winches"))
    press(owner, "Save and continue")
    for sail in boat["sails"]:
        owner.get_by_role("link", name=display.sail_title(RULES["jch"], sail), exact=True).click()
        fill(owner, {key: value for key, value in sail.items() if key != "kind"})
        press(owner, "Save this sail")
    press(owner, "That is all her sails")
    shows(owner, "Class 4 needs a historical document")
    fill(owner, {"kind": "history"})
    owner.get_by_label("File").set_input_files(
        {"name": "1933.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    )
    press(owner, "Attach a file")
    press(owner, "Continue to the review")
    shows(owner, "0.7294")
    attest_and_submit(owner)

    council = phone(member)
    open_review(council, "Éloïse II")
    shows(council, "1933.jpg")
    council.get_by_role("button", name="Validate and issue").dblclick()
    shows(council, "is issued")

    anyone = phone()
    anyone.goto("/")
    for _ in range(6):
        anyone.keyboard.press("Tab")
    anyone.keyboard.type("eloise\n")
    shows(anyone, "1 valid certificate")
    press(anyone, "Éloïse II")
    pdf = download_pdf(anyone)
    assert is_wholly_signed(pdf, tmp_path)
    assert all(figure in text_of(pdf, tmp_path) for figure in ("4.0595", "0.7294"))
    anyone.get_by_role("button", name="Français").click()
    shows(anyone, "0,7294")
