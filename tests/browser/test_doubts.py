import pytest
from django.urls import reverse
from playwright.sync_api import expect

from boats.declarations import declaration_start
from boats.ownership import boat_create
from rules.catalogue import RULES
from tests.browser.steps import fill_sail, press

pytestmark = pytest.mark.browser


def test_a_doubt_waits_until_she_leaves_the_field_and_one_tap_mends_it(phone, owner):
    ownership = boat_create(actor=owner, owner=owner, name="Moustique")
    draft = declaration_start(actor=owner, ownership=ownership, rule=RULES["jch"], draft={"rig": "bermudan_sloop"})
    page = phone(owner)
    page.goto(reverse("declaration_sails", args=[draft.pk]))
    luff, doubt = page.locator('[name="sails.1.hlu"]'), page.locator('[id="doubts-sails.1.hlu"]')
    fill_sail(page, 0, {"p": 9.7, "e": 3.03})
    fill_sail(page, 1, {"hlp": 5.63, "hlu": 1.08})
    expect(page.locator("#verdict-1")).to_contain_text("3.17")
    expect(doubt).to_be_empty()

    luff.press("Tab")
    expect(doubt).to_contain_text("Luff 1.08 m: did you mean 10.8?")
    press(page, "Put 10.8")
    expect(luff).to_have_value("10.8")
    expect(doubt).to_be_empty()
    expect(page.locator("#verdict-1")).to_contain_text("31.74")
