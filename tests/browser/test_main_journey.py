import re

import pytest
from playwright.sync_api import expect

from boats.models import Declaration
from tests.browser.steps import attest_and_submit, download_pdf, fill, fill_sail, go_to_step, open_review, press, shows
from tests.support.cases import cases, ketch, sloop
from tests.support.office import PASSWORD, inbox, picture
from tests.support.pdf import is_wholly_signed, text_of

pytestmark = pytest.mark.browser
HULL, EQUIPMENT = ("hull_type", "hull_material", "lh", "lwl", "bh", "te"), ("sail_material", "propeller", "winches")


def some(boat, *keys):
    return {key: boat[key] for key in keys if key in boat}


def step(page, values):
    fill(page, values)
    press(page, "Save and continue")


def answer(page, **answers):
    """Each class question as it appears: "no" unless told otherwise. Returns how many there were."""
    questions, asked = page.locator("#questions fieldset"), 0
    while True:
        expect(questions.nth(asked).or_(page.locator("#questions .callout")).first).to_be_visible()
        if questions.count() == asked:
            return asked
        name = questions.nth(asked).locator("input").first.get_attribute("name")
        fill(page, {name: answers.get(name.removeprefix("ask_"), "no")})
        asked += 1


def choose_file(page):
    page.get_by_label("File").set_input_files(
        {"name": "1933.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    )


def test_a_new_owner_submits_a_sloop_in_twelve_screens_and_anyone_downloads_its_signed_pdf(phone, member, tmp_path):
    boat, owner, screens = sloop(), phone(width=390), []
    owner.on("load", lambda page: screens.append(page.url))
    owner.goto("/")
    press(owner, "Declare my boat")
    fill(owner, {"name": "Anne Test", "email": "anne@test.example", "password1": PASSWORD})
    owner.get_by_label("Show what I type").check()
    expect(owner.locator("[name=password1]")).to_have_attribute("type", "text")
    press(owner, "Sign up")
    shows(owner, "Verify")
    owner.goto(re.search(r"http\S+confirm\S+", inbox("anne@test.example")[-1].body)[0])
    press(owner, "Confirm")
    fill(owner, {"rig": "bermudan_sloop", "name": "Éloïse II"})
    press(owner, "Continue")
    fill(owner, {"lh": "52' 6\""})
    expect(owner.locator("#metres-lh")).to_contain_text("16.002")
    step(owner, some(boat, *HULL))
    expect(owner.locator(".sail h2")).to_have_text(["Mainsail", "Genoa", "Spinnaker"])
    for index, sail in enumerate(boat["sails"]):
        fill_sail(owner, index, sail)
    expect(owner.locator("#sail-plan svg")).to_be_visible()
    expect(owner.locator("#verdict-2")).to_contain_text("Counts in her rating")
    press(owner, "Save and continue")
    step(owner, some(boat, *EQUIPMENT))
    fill(owner, some(boat, "build_year", "design_year"))
    questions = answer(owner, fractional_sloop="fractional_sloop")
    shows(owner, "class 3")
    press(owner, "Save and continue")
    press(owner, "Continue to the review")
    attest_and_submit(owner)
    assert (len(screens), questions) == (12, 5)
    rating = re.search(r"Time correction factor — (\S+)", inbox("anne@test.example")[-1].body)[1]

    council = phone(member)
    open_review(council, "Éloïse II")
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
    assert rating in text_of(pdf, tmp_path)
    anyone.get_by_role("button", name="Français").click()
    shows(anyone, rating.replace(".", ","))


def test_a_gaff_cutter_gets_her_published_rating_from_the_default_choices(phone, owner, clock):
    clock("2024-06-01 10:00")
    case, page = cases("jch-published")[4], phone(owner, width=390)
    boat = case["declaration"]
    page.goto("/declare/")
    fill(page, {"rig": "gaff_cutter", "name": "Cutter"})
    press(page, "Continue")
    step(page, {**some(boat, *HULL), "lwl": "19,02 m"})
    expect(page.locator("#div_id_lwl")).to_contain_text("Check both measurements")
    press(page, "Waterline length")
    expect(page.get_by_label("Waterline length")).to_be_focused()
    expect(page.get_by_label("Draught, board up")).to_be_hidden()
    fill(page, some(boat, "lwl"))
    page.keyboard.press("Enter")
    expect(page.locator(".sail h2")).to_have_text(["Mainsail", "Jib", "Staysail", "Topsail"])
    for index, sail in enumerate(boat["sails"]):
        fill_sail(page, index, sail)
    press(page, "Save and continue")
    shows(page, "Left out, since no figure was given: Topsail.")
    shows(page, "Sail cloth")
    step(page, some(boat, *EQUIPMENT, "mast_change_year", "spar_change_year"))
    fill(page, some(boat, "build_year", "design_year"))
    assert answer(page, purpose="pure_cruiser") == 3
    press(page, "Save and continue")
    shows(page, "Class 4 needs a historical document")
    choose_file(page)
    press(page, "Continue to the review")
    shows(page, f"{case['expected']['ftc']:.4f}")
    attest_and_submit(page)


def test_without_scripts_sails_are_added_removed_and_brought_back_and_a_pill_saves(phone, owner):
    page, sails = phone(owner, java_script_enabled=False), ketch()["sails"]
    page.goto("/declare/")
    fill(page, {"rig": "gaff_ketch", "name": "Ketch"})
    press(page, "Continue")
    go_to_step(page, "3. Sails")
    fill_sail(page, 0, sails[0])
    fill_sail(page, 2, sails[3])
    page.locator("#sail-2").get_by_role("button", name="Remove").click()
    shows(page, "Jib: removed.")
    assert len(Declaration.objects.get().draft["sails"]) == 1
    press(page, "Undo")
    page.get_by_text("Add a sail").click()
    press(page, "Flying jib")
    page.locator("#sail-5").get_by_text("Its name").click()
    fill(page, {"sails.5.hlu": 7.5, "sails.5.label": "Old Yankee"})
    go_to_step(page, "5. Boat")
    main, jib, yankee = Declaration.objects.get().draft["sails"]
    assert (main["mau"], jib["hlu"], jib["label"]) == (sails[0]["mau"], sails[3]["hlu"], "Jib")
    assert yankee == {"kind": "headsail", "hlu": 7.5, "set": "A", "battens": False, "label": "Old Yankee"}
    step(page, {"build_year": 1933, "ask_purpose": "no"})
    shows(page, "One more answer is needed")


def test_a_code_by_mail_logs_her_in_and_brings_back_what_she_had_typed(phone, owner):
    page = phone(owner)
    page.goto("/declare/")
    fill(page, {"name": "Slow"})
    press(page, "Continue")
    go_to_step(page, "2. Hull")
    page.context.clear_cookies(name="sessionid")
    step(page, {"lh": 9.87})
    press(page, "Send me a code by email")
    fill(page, {"email": owner.email})
    page.keyboard.press("Enter")
    expect(page.locator("[name=code]")).to_be_visible()
    fill(page, {"code": inbox(owner)[-1].body.split("\n\n")[2]})
    press(page, "Confirm")
    shows(page, "Your login had run out")
    expect(page.get_by_label("Hull length")).to_have_value("9,87")
