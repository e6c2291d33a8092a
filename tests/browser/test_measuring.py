import pytest
from playwright.sync_api import expect

from accounts.calendar import today
from measurers.models import Inspection, Report
from rules.catalogue import RULES
from tests.browser.steps import attest_and_submit, download_pdf, fill, open_review, press, shows, sign
from tests.support.cases import measured_boat
from tests.support.office import certify, inbox
from tests.support.pdf import is_wholly_signed, text_of

pytestmark = pytest.mark.browser


def test_a_sheet_survives_a_lost_connection_and_a_reload_and_is_sent_once(phone, owner, member, measurer, signal):
    page = phone(measurer)
    page.goto(certify(owner, member).get_absolute_url())
    press(page, "Start an inspection")
    page.wait_for_selector("form[data-works-offline]")
    status = page.locator("#sheet-status")
    fill(page, {"lh": "11"})
    expect(page.locator("#said-lh")).to_have_text("+0.49 m · Ftc +0.0048 · Does not match")

    signal(page, False)
    fill(page, {"bh": "3,11", "check.certificate": "passed", "notes": "Windy"})
    expect(page.locator("#said-bh")).to_have_text("+0.01 m")
    expect(status).to_contain_text("No connection")
    expect(page.locator("#sheet-summary")).to_have_text("The effect on her rating is not known yet.")
    page.reload()
    for name, typed in {"lh": "11", "bh": "3,11", "check.certificate": "passed", "notes": "Windy"}.items():
        expect(page.locator(f'[name="{name}"]')).to_have_value(typed)
    sign(page)
    expect(status).to_contain_text("It will be signed off")
    page.reload()
    assert Inspection.objects.get().typed == {"lh": "11"}

    signal(page, True)
    shows(page, "Inspection report")
    report = Report.objects.get()
    assert ([reading["measured"] for reading in report.readings], report.notes) == ([11, 3.11], "Windy")
    assert sum("does not match" in message.subject for message in inbox(owner)) == 1
    page.wait_for_function("() => localStorage.length === 0")


@pytest.mark.parametrize(("key", "rating"), [("sns15", "4.020"), ("off_soundings", "35.33")])
def test_from_measurement_to_public_pdf(phone, member, measurer, settings, tmp_path, key, rating):
    settings.JAUGE_RULES = list(RULES)
    rule, page = RULES[key], phone(measurer)
    boat = {**measured_boat(key), "measured_on": today(), "weighed_on": today(), "mspl": "15' 6\""}
    page.goto("/measuring/")
    press(page, f"Measure a new boat ({rule.prefix})")
    fill(page, {"name": boat["name"], "email": "owner@test.example"})
    press(page, "Measure a new boat")
    for section in rule.sections:
        fill(page, {name: boat[name] for name, spec in section.fields.items() if name in boat and not spec.proposed})
        press(page, "Save and continue")
    press(page, "Continue to the review")
    attest_and_submit(page)
    open_review(council := phone(member), boat["name"])
    if "construction_certificate" in boat:
        expect(council.get_by_role("button", name="Validate and issue")).to_have_count(0)
        press(council, "Set the council’s values")
        fill(council, {"construction_certificate": "TEST-1", "reason": "Seen"})
        press(council, "Set the council’s values")
    press(council, "Validate and issue")
    anyone = phone()
    anyone.goto("/register/")
    press(anyone, boat["name"])
    pdf = download_pdf(anyone)
    assert is_wholly_signed(pdf, tmp_path)
    assert rating in text_of(pdf, tmp_path)
