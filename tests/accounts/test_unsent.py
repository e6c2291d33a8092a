"""What was typed before a login ran out comes back to the account that its page was drawn for, and to no other."""

import html
import re

import pytest
from django.test import Client
from django.urls import reverse

from tests.jauge.test_every_page import fetched, is_html
from tests.support.world import build_world

OURS = {"Origin": "http://testserver"}


def hidden_fields(text):
    found = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', text)
    return {name: html.unescape(value) for name, value in found}


@pytest.fixture
def typed(owner, as_user):
    return {**hidden_fields(as_user(owner).get(reverse("profile")).text), "name": "Private typing"}


@pytest.mark.parametrize(("next_in", "is_shown"), [("owner", True), ("outsider", False)])
def test_the_next_account_in_that_browser(typed, client, request, next_in, is_shown):
    client.post(reverse("profile"), typed, headers=OURS)
    client.force_login(request.getfixturevalue(next_in))
    assert ("Private typing" in client.get(reverse("profile")).text) == is_shown


def test_an_old_tab_after_another_account_has_logged_in(typed, outsider):
    client = Client(enforce_csrf_checks=True)
    client.force_login(outsider)
    client.get(reverse("profile"))
    assert "has expired" in client.post(reverse("profile"), typed, headers=OURS, follow=True).text
    assert "Private typing" not in client.get(reverse("profile")).text


def test_what_names_no_account_comes_back_to_nobody(owner, client):
    client.post(reverse("profile"), {"_seen": "{}", "name": "Private typing"}, headers=OURS)
    client.force_login(owner)
    assert "Private typing" not in client.get(reverse("profile")).text


def test_only_the_last_five_tabs_wait(typed, client, owner):
    client.post(reverse("profile"), typed, headers=OURS)
    for number in range(5):
        client.post(reverse("entrant_edit", args=[number]), typed, headers=OURS)
    client.force_login(owner)
    assert "Private typing" not in client.get(reverse("profile")).text


def test_every_form_that_can_be_kept_names_its_account(clock, signing_key):
    world, checked = build_world(), 0
    for name, role, response in fetched(world):
        if role != "visitor" and is_html(name, response):
            for fields in map(hidden_fields, response.text.split("<form")):
                if "_seen" in fields:
                    assert fields.get("_for") == str(getattr(world, role).pk), name
                    checked += 1
    assert checked > 50
