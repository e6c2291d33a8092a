import pytest
import time_machine
from django.utils import timezone
from playwright.sync_api import expect

from accounts.calendar import today
from jauge import jobs
from tests.browser.steps import attest_and_submit, fill, go_to_step, open_review, press, shows
from tests.support.office import certify

pytestmark = pytest.mark.browser


def test_a_change(phone, owner, member):
    first, page = certify(owner, member), phone(owner)
    page.goto("/my/")
    press(page, "Something has changed")
    press(page, "I have new figures")
    expect(page.get_by_role("main")).not_to_contain_text("Declaration confirmed")
    press(page, "Rig and equipment")
    fill(page, {"propeller": "none"})
    go_to_step(page, "7. Review")
    for text in ("Minor change", "left this year: 2", "0.7294 → 0.7456", "+58.32"):
        shows(page, text)
    fill(page, {"work": "done", "altered_on": today()})
    attest_and_submit(page, is_asked_again=True)
    open_review(council := phone(member), "Éloïse II")
    press(council, "Validate and issue")
    press(council, "Why did the rating change?")
    shows(council, "Three fixed blades → No fixed propeller")
    council.goto(first.get_absolute_url())
    shows(council, "The boat was altered.")


def test_a_sale(phone, owner, member, outsider):
    certify(owner, member)
    seller, buyer = phone(owner), phone(outsider)
    seller.goto("/my/")
    press(seller, "Éloïse II")
    press(seller, "I have sold her")
    fill(seller, {"sold_on": today(), "email": outsider.email})
    press(seller, "Record the sale")
    press(seller, "Yes, go ahead")
    shows(seller, "You have no boat here")
    buyer.goto("/my/")
    press(buyer, "Yes, she is mine")
    press(buyer, "Declare her")
    attest_and_submit(buyer)
    open_review(council := phone(member), "Éloïse II")
    press(council, "Validate and issue")
    press(council, "Her history")
    shows(council, "The boat changed hands.")
    shows(council, "New owner")


def test_a_new_edition_and_its_season(phone, owner, member):
    certify(owner, member)
    year, page = today().year + 1, phone(member)
    page.goto("/council/editions/")
    press(page, "Draft a new edition from this one")
    press(page, "Draft a new edition")
    page.locator("summary", has_text="Propeller").click()
    fill(page, {"c5.three_blade": "−0,07"})
    press(page, "Save, and see the effect")
    shows(page, "Largest movers")
    shows(page, "0.7315")
    press(page, "Publish this edition")
    shows(page, "Differences from edition 2025")
    with time_machine.travel(timezone.now().replace(year=year, month=1, day=5)):
        page = phone(member)
        page.goto("/council/")
        press(page, "Preview the season")
        press(page, "Open the season")
        shows(page, "under way")
        jobs._asked_by_the_council()
        press(page, "Refresh")
        shows(page, "Certificates renewed: 1")
        page.goto("/register/")
        shows(page, "0.7315")
