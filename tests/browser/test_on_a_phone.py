"""At 390 pixels, by what is inside the viewport."""

import re
from itertools import pairwise

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from accounts.calendar import today
from accounts.models import User
from boats.attachments import attachment_add
from boats.thread.posting import post_write
from tests.boats.test_wizard import start, step, stored
from tests.browser.steps import fill, fill_sail, height_of, press, show_sail, shows
from tests.browser.test_main_journey import answer
from tests.support.cases import figures, ketch, sloop
from tests.support.office import PASSWORD, certify, draft_change, entry, inbox, picture

pytestmark = pytest.mark.browser
YAWL = [
    {"mau": 5.2, "mah": 4.3, "mae": 8.4, "maf": 5.6, "mad": 7.35},
    {"mau": 2.5, "mah": 2.0, "mae": 4.0, "maf": 2.6, "mad": 3.45},
    {"hlu": 8.2, "hlp": 2.7},
    {"hlu": 6.1, "hlp": 2.4},
    {"fu": 5.2, "fe": 3.5, "ff": 4.1},
]


def in_sight(locator):
    expect(locator).to_be_in_viewport(ratio=0.99)


def sails_page(phone, owner, draft, **options):
    page = phone(owner, width=390, **options)
    page.goto(reverse("declaration_sails", args=[draft.pk]))
    return page


def test_a_gaff_yawls_pages_take_under_13000_pixels_in_french(phone, owner):
    User.objects.update(language="fr")
    page, heights = phone(owner, "fr-FR", 390), []

    def onward():
        heights.append(height_of(page))
        page.locator("main form .btn-primary").last.click()
        page.wait_for_load_state()

    page.goto("/declare/")
    fill(page, {"rig": "gaff_yawl", "name": "Aventurine"})
    onward()
    fill(page, {"hull_type": "classic_1", "hull_material": "plywood", "lh": 10.4, "lwl": 8.1, "bh": 2.9, "te": 1.6})
    onward()
    for index, sail in enumerate(YAWL):
        fill_sail(page, index, sail)
        expect(page.locator(".sail:visible")).to_have_count(1)
        in_sight(page.locator("#sail-plan svg"))
    assert page.locator("#sail-plan svg").bounding_box()["height"] > 220
    show_sail(page, 2)  # The tallest.
    onward()
    fill(page, {"sail_material": 2, "propeller": "folding", "winches": True})
    onward()
    fill(page, {"build_year": 1928, "design_year": 1927})
    answer(page)
    onward()
    onward()
    expect(page.locator("#attestation")).to_be_visible()
    assert sum(heights) + height_of(page) < 13_000, heights


@pytest.mark.parametrize("has_scripts", [True, False])
def test_an_error_on_another_sail_is_on_the_screen_with_a_link_to_it(phone, owner, has_scripts):
    page = sails_page(phone, owner, start(owner, sloop()), java_script_enabled=has_scripts)
    page.get_by_text("Add a sail").click()
    press(page, "Flying jib")
    in_sight(page.locator('[name="sails.3.hlu"]'))
    fill_sail(page, 0, {"p": 1020})
    fill_sail(page, 3, {"hlu": 7, "hlp": 2})
    press(page, "Save and continue")
    in_sight(page.get_by_role("alert"))
    press(page, "Mainsail · Hoist")
    in_sight(page.locator('[name="sails.0.p"]'))
    expect(page.locator('[name="sails.0.p"]')).to_be_focused()


def test_the_sail_is_redrawn_as_she_types_and_a_reload_loses_nothing(phone, owner):
    draft = start(owner, {"rig": "gaff_yawl"})
    page = sails_page(phone, owner, draft)
    in_sight(page.locator('[name="sails.0.mau"]'))
    before = page.locator("#sail-2 .subject").inner_html()
    fill_sail(page, 2, {"hlu": 8.2, "hlp": 5.0})
    expect(page.locator("#mark-2")).to_have_text("✓")
    assert page.locator("#sail-2 .subject").inner_html() != before
    expect(page.locator("[data-unsaved]")).to_have_count(0)
    page.reload()
    expect(page.locator(".sail:visible").get_by_label("Luff (HLU)")).to_have_value("8.2")
    expect(page.locator(".sail")).to_have_count(5)


def test_pressing_the_button_while_a_slow_save_is_on_its_way_is_no_clash(phone, owner):
    draft, page, held = start(owner, ketch()), phone(owner, width=390), []
    page.goto(step(draft, "hull"))

    def hold(route):
        if "_keep" in (route.request.post_data or "") and not held:
            held.append((route, route.fetch()))
        else:
            route.continue_()

    page.route("**/step/hull/", hold)
    fill(page, {"lh": 10.6})
    while not held:
        page.wait_for_timeout(100)
    fill(page, {"lh": 10.7})
    page.get_by_role("button", name="Save and continue").click()
    held[0][0].fulfill(response=held[0][1])
    expect(page.locator("h1")).to_have_text("Sails")
    assert stored(draft).draft["lh"] == 10.7


def test_by_keyboard_in_large_type_no_field_covers_another(phone, owner):
    page = sails_page(phone, owner, start(owner, {"rig": "gaff_yawl"}))
    page.evaluate("document.documentElement.style.fontSize = '32px'")
    page.locator('[name="sails.0.mau"]').focus()
    for figure in YAWL[0].values():
        in_sight(page.locator(":focus"))
        page.keyboard.type(f"{figure}\n")
    expect(page.locator(":focus")).to_have_text("Mizzen")
    show_sail(page, 0)
    boxes = [field.bounding_box() for field in page.locator("#sail-0 .asked").all()]
    assert all(upper["y"] + upper["height"] <= lower["y"] for upper, lower in pairwise(boxes))
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    expect(page.locator("#verdict-0")).to_contain_text("30.31")


def test_each_of_eight_sails_is_listed_and_opens_with_its_first_figure_in_sight(phone, owner):
    page = sails_page(phone, owner, start(owner, ketch()))
    page.set_viewport_size({"width": 390, "height": 664})
    for link in page.locator(".sail-plan a").all():
        in_sight(link)
    for _ in range(7):
        page.locator(".next-sail:visible").click()
        plan, heading = page.locator(".sail-plan").bounding_box(), page.locator(".sail:visible h2").bounding_box()
        assert heading["y"] >= plan["y"] + plan["height"] - 1
        in_sight(page.locator(".sail:visible .edge input").first)
    assert len(set(page.locator(".sail h2").all_text_contents())) == 8


def test_she_sees_that_nothing_is_saved_without_a_connection_and_it_is_saved_when_it_returns(phone, owner, signal):
    draft = start(owner, sloop())
    page = sails_page(phone, owner, draft)
    signal(page, False)
    fill_sail(page, 0, {"p": 9.5})
    in_sight(page.get_by_text("Check your connection"))
    page.get_by_role("button", name="Save and continue").click()
    in_sight(page.get_by_text("Check your connection"))
    expect(page.locator('[name="sails.0.p"]')).to_have_value("9,5")
    signal(page, True)
    expect(page.locator("#kept")).to_have_text("Saved as you type.")
    assert stored(draft).draft["sails"][0]["p"] == 9.5


def test_while_the_office_restarts_her_button_keeps_her_on_the_page(phone, owner):
    draft, page = start(owner, ketch()), phone(owner, width=390)
    page.goto(step(draft, "hull"))
    page.route("**/step/hull/", lambda route: route.fulfill(status=502, body="Bad gateway"))
    fill(page, {"lh": "36 ft"})
    page.get_by_role("button", name="Save and continue").click()
    in_sight(page.get_by_text("Check your connection"))
    page.wait_for_timeout(600)  # Until the redrawing has failed too.
    page.unroute("**/step/hull/")
    expect(page.locator("#kept")).to_have_text("Saved as you type.")
    expect(page.locator("#metres-lh")).to_have_text("10.973 m")
    assert stored(draft).draft["lh"] == 10.973


def test_a_save_that_hangs_is_shown_and_her_button_does_not_wait_for_it(phone, owner):
    draft, page, is_hanging = start(owner, ketch()), phone(owner, width=390), [True]
    page.goto(step(draft, "hull"))
    page.route("**/step/hull/", lambda route: is_hanging or route.continue_())
    fill(page, {"lh": 10.7})
    expect(page.get_by_text("Check your connection")).to_be_in_viewport(timeout=7000)
    is_hanging.clear()
    page.get_by_role("button", name="Save and continue").click()
    expect(page.locator("h1")).to_have_text("Sails", timeout=15_000)
    assert stored(draft).draft["lh"] == 10.7


def test_nothing_can_be_typed_into_a_page_that_is_on_its_way_out(phone, owner):
    page = phone(owner, width=390)
    page.goto(step(start(owner, ketch()), "hull"))
    # With no content, the browser stays on the page, as it does while a slow reply is awaited.
    page.route("**/step/hull/", lambda route: route.fulfill(status=204))
    page.get_by_role("button", name="Save and continue").click(no_wait_after=True)
    expect(page.locator("#kept")).to_have_text("Saving…")
    page.evaluate("document.querySelector('[name=lh]').focus()")
    page.keyboard.type("7")
    expect(page.locator("[name=lh]")).to_have_value("10.51")


def test_going_back_shows_what_is_stored_and_not_an_earlier_choice(phone, owner):
    draft, page = start(owner, ketch()), phone(owner, width=390)
    for propeller in ("none", "other"):
        page.goto(step(draft, "rig"))
        fill(page, {"propeller": propeller})
        press(page, "Save and continue")
        expect(page.locator("h1")).to_have_text("Boat")
    for _ in range(3):
        page.go_back()
    page.wait_for_timeout(300)  # A browser restores its old answers just after the page has loaded.
    expect(page.locator("[name=propeller]:checked")).to_have_value("other")


def test_a_change_of_unit_leaves_her_on_the_same_sail(phone, owner):
    page = sails_page(phone, owner, start(owner, sloop()))
    show_sail(page, 2)
    press(page, "Feet")
    expect(page.locator("#sail-2").get_by_label("Foot (SFL), ft")).to_be_visible()


def test_she_measures_in_feet(phone, owner):
    draft, page = start(owner, {}), phone(owner, width=390)
    page.goto(step(draft, "hull"))
    press(page, "Feet")
    in_sight(page.locator("[name=lh]"))
    fill(page, {"lh": "36", "lwl": "32 pieds 6 pouces"})
    expect(page.locator("#metres-lwl")).to_have_text("9.906 m")
    in_sight(page.locator("#metres-lwl"))
    expect(page.locator("[data-unsaved]")).to_have_count(0)
    elsewhere = phone(owner)
    elsewhere.goto(step(draft, "hull"))
    expect(elsewhere.get_by_label("Hull length (LH), ft")).to_have_value("36'")
    assert stored(draft).draft["lh"] == 10.973


def test_a_change_is_confirmed_on_a_page_of_its_own(phone, owner, member):
    certificate, page = certify(owner, member), phone(owner, width=390)
    page.goto(reverse("declaration", args=[draft_change(owner, certificate, propeller="folding").pk]))
    fill(page, {"work": "done", "altered_on": today(), "attest_all": True})
    press(page, "Submit to the council")
    press(page, "No, go back")
    expect(page.locator("[name=attest_all]")).to_be_checked()
    press(page, "Submit to the council")
    in_sight(page.get_by_text(f"{certificate} will be invalid"))
    in_sight(page.get_by_role("button", name="Yes, go ahead"))
    assert entry(certificate).is_valid
    press(page, "Yes, go ahead")
    in_sight(page.get_by_text("The council has your declaration"))
    assert not entry(certificate).is_valid


def test_she_confirms_her_address_by_a_code_and_goes_on_to_her_boat(phone):
    page = phone(width=390)
    page.goto("/declare/")
    fill(page, {"name": "Anne Test", "email": "by-code@test.example", "password1": PASSWORD})
    press(page, "Sign up")
    in_sight(page.get_by_label("The code"))
    fill(page, {"code": re.search(r"\n([A-Z]{8})\n", inbox("by-code@test.example")[-1].body)[1]})
    press(page, "Confirm")
    expect(page.locator("h1")).to_have_text("Add a boat")


def test_her_boats_show_the_councils_reply_and_she_chooses_her_colours(phone, owner, member):
    certificate, page = certify(owner, member), phone(owner, width=390)
    post_write(actor=member, ownership=certificate.boat.current_ownership(), text="It does not count.")
    page.goto("/my/")
    in_sight(page.get_by_role("link", name="Read its message"))
    press(page, "Choose her colours")
    fill(page, {"hull": "red"})
    page.get_by_label("Her stern").focus()
    in_sight(page.get_by_label("Her stern"))
    in_sight(page.locator('#preview [fill="#86222a"]'))
    press(page, "Save")
    expect(page.locator('.her-card [fill="#86222a"]')).to_be_visible()


def test_a_schooners_certificate_and_simulator_are_short_in_french(phone, owner, member):
    certificate, page = certify(owner, member, figures("jch-49")), phone(None, "fr-FR", 390)
    attachment_add(
        actor=owner, ownership=certificate.declaration.ownership, kind="photo", file=picture(), is_public=True
    )
    page.goto(certificate.get_absolute_url())
    expect(page.locator(".her-photos img")).to_be_visible()
    assert height_of(page) < 3500
    press(page, "Essayer une modification")
    in_sight(page.locator(".idea").first)
    heights = [height_of(page)]
    page.locator(".idea").first.click()
    in_sight(page.get_by_text("secondes par heure de course"))
    assert max(*heights, height_of(page)) < 2500


def test_she_picks_her_rivals_and_only_the_card_is_printed(phone, owner, member):
    certificate, page = certify(owner, member), phone(width=390)
    certify(owner, member, sloop())
    page.goto(certificate.get_absolute_url())
    press(page, "Print a pocket card")
    fill(page, {"q": "moust"})
    press(page, "Search")
    press(page, "Add")
    shows(page, "She takes time")
    page.emulate_media(media="print")
    assert page.locator("body").inner_text().split() == page.locator(".pocket-card").inner_text().split()
