"""A scan is kept through a confirmation, and one that is not kept leaves nothing on the disk."""

import html
import re
from datetime import timedelta

import pytest
from django.urls import reverse

from accounts.calendar import today
from boats.models import Scan
from jauge import jobs
from tests.support.office import picture

ASKED = {"given_by": "Test caller", "means": "letter"}


@pytest.fixture
def on_disk(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return lambda: sorted(path.name for path in tmp_path.iterdir())


def as_a_browser_would(page, typed):
    """It sends the hidden values again, and never the file."""
    hidden = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text)
    return {**typed, **{name: html.unescape(value) for name, value in hidden}}


@pytest.mark.parametrize("route", ["desk_sale", "desk_alteration"])
def test_a_scan_outlives_a_refusal_and_a_confirmation(certificate, member, as_user, on_disk, route):
    desk, url = as_user(member), reverse(route, args=[certificate.boat_id])
    right = {**ASKED, "sold_on": today(), "altered_on": today(), "reason": "A new boom"}
    wrong = {**right, **dict.fromkeys(("sold_on", "altered_on"), today() + timedelta(1))}
    page = desk.post(url, {**wrong, "file": picture(name="letter.jpg")})
    assert ("in the future" in page.text, on_disk()) == (True, [])
    page = desk.post(url, as_a_browser_would(page, right))
    assert ("Nothing is recorded yet" in page.text, "letter.jpg" in page.text, on_disk()) == (True, True, [])
    desk.post(url, as_a_browser_would(page, right))
    assert (Scan.objects.get().name, on_disk()) == ("letter.jpg", [Scan.objects.get().file.name])


def test_a_scan_outlives_the_question_on_a_lookalike(certificate, member, as_user, on_disk):
    desk, typed = as_user(member), {**ASKED, "name": "Éloïse II", "contact_language": "fr"}
    page = desk.post(reverse("desk_add"), {**typed, "file": picture()})
    desk.post(reverse("desk_add"), as_a_browser_would(page, typed))
    assert on_disk() == [Scan.objects.get().file.name]


def test_a_scan_that_was_left_waiting_goes_and_she_is_asked_for_it(certificate, member, as_user, clock, signing_key):
    desk, url = as_user(member), reverse("desk_sale", args=[certificate.boat_id])
    typed = {**ASKED, "sold_on": today()}
    page = desk.post(url, {**typed, "file": picture()})
    clock("2026-06-11 12:00")
    jobs.daily()
    assert "Choose it again" in desk.post(url, as_a_browser_would(page, typed)).text
    assert not certificate.boat.falls.exists()
