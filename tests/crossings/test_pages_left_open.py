"""What was typed on a page before she was sold does not reach her buyer."""

import html
import re

import pytest
from django.test import Client
from django.urls import reverse

from accounts.calendar import today
from certificates.sales import sale_record
from tests.support.moves import by_post, merge
from tests.support.world import build_world, permissions

pytestmark = pytest.mark.usefixtures("db", "clock", "signing_key")


def hidden_in(page):
    found = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.getvalue().decode(errors="ignore"))
    return {name: html.unescape(value) for name, value in found}


def test_no_form_of_the_council_s_about_a_boat_is_taken_once_she_has_changed_hands():
    w, desk = build_world(), Client()
    desk.force_login(w.council)
    rows = [row for row in permissions(w).values() if row.method == "get" and "council" in row.allowed]
    urls = [row.url for row in rows if str(w.boat.pk) in row.url or f"/{w.certificate.number}/" in row.url]
    urls.append(f"{reverse('desk_write')}?boat={w.boat.pk}")
    forms = {url: page for url in urls if "_seen" in hidden_in(page := desk.get(url))}
    assert {reverse(name, args=[w.boat.pk]) for name in ("thread", "desk_boat", "desk_contact")} < forms.keys()
    sale_record(actor=w.owner, ownership=w.ownership, sold_on=today(), email=w.outsider.email)
    typed = {
        "text": "For the seller",
        "reason": "For the seller",
        "name": "Test",
        "given_by": "Test",
        "means": "letter",
    }
    for url, page in forms.items():
        # Sending it again does not get it through either.
        for _press in range(2):
            page = desk.post(url, {**typed, **hidden_in(page)})
            assert page.status_code == 404 or "since this page was opened. Nothing is saved" in page.text, url
            if page.status_code == 404:
                break
    thread = reverse("thread", args=[w.boat.pk])
    assert "For the seller" in desk.post(thread, {**typed, **hidden_in(forms[thread])}).text
    assert not w.boat.current_ownership().has_papers


def test_a_note_on_a_record_that_has_since_been_merged_is_given_back(member, as_user):
    (kept, double), desk = (by_post(member).boat for _ in range(2)), as_user(member)
    url = reverse("desk_boat", args=[double.pk])
    drawn = hidden_in(desk.get(url))
    merge(member, kept, double)
    page = desk.post(url, {**drawn, "text": "Telephone after six"}).text
    assert all(text in page for text in ("Nothing is saved", "Telephone after six"))
