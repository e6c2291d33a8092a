import json

import pytest
from django.test import Client
from django.urls import reverse

from boats.models import Attachment, Boat
from tests.boats.test_wizard import HULL, start, step, stored
from tests.support.cases import ketch, sloop
from tests.support.office import picture


def as_drawn(client, url):
    """What a browser would send from that page, left as it is."""
    context = client.get(url).context
    if "rows" in context:
        return context["form"].data.dict()
    return {"_seen": context["form"].seen, **json.loads(context["form"].seen)}


def test_a_second_tab_undoes_nothing_that_the_first_saved(owner, as_user):
    draft, client = start(owner, ketch()), as_user(owner)
    page = as_drawn(client, url := step(draft, "hull"))
    client.post(url, {**page, "lh": "10.6"})
    client.post(url, {**page, "bh": "3.2"})
    assert (stored(draft).draft["lh"], stored(draft).draft["bh"]) == (10.6, 3.2)
    clash = client.post(url, {**page, "lh": "10.7"})
    assert "“10.6” was saved here" in clash.context["form"].errors["lh"][0]
    assert stored(draft).draft["lh"] == 10.6
    client.post(url, {**clash.context["form"].data.dict(), "_seen": clash.context["form"].seen})
    assert (stored(draft).draft["lh"], stored(draft).draft["bh"]) == (10.7, 3.2)


def test_so_it_is_in_the_councils_forms(member, as_user, client):
    council, url = as_user(member), reverse("letterhead_edit")
    page = {**as_drawn(council, url), "contact_email": "council@test.example"}
    council.post(url, {**page, "telephone": "01 23"})
    council.post(url, {**page, "legal.fr": "Association loi 1901", "link.jch": "rule.test.example/text"})
    legal = client.get(reverse("about", args=["legal"])).text
    assert all(text in legal for text in ("01 23", "Association loi 1901", "council@test.example"))
    assert "https://rule.test.example/text" in client.get(reverse("rule_list")).text


def test_two_tabs_on_her_sails(owner, as_user):
    draft, client = start(owner, sloop()), as_user(owner)
    page = as_drawn(client, url := reverse("declaration_sails", args=[draft.pk]))
    client.post(url, {**page, "sails.0.p": "8"})
    assert "Both changes are kept" in client.post(url, {**page, "sails.1.hlu": "7"}, follow=True).text
    assert "was saved here" in client.post(url, {**page, "sails.0.p": "9"}).text
    assert [stored(draft).draft["sails"][n][key] for n, key in enumerate(("p", "hlu"))] == [8, 7]


def test_going_back_adds_no_sail_and_no_boat_twice(owner, as_user):
    draft, client = start(owner, ketch(sails=[])), as_user(owner)
    page = as_drawn(client, url := reverse("declaration_sails", args=[draft.pk]))
    for _ in range(2):
        client.post(url, {**page, **{f"sails.0.{key}": value for key, value in ketch()["sails"][0].items()}})
    for _ in range(2):
        client.post(reverse("sail_add", args=[draft.pk, "gaff"]), ketch()["sails"][1])
        client.post(reverse("boat_add"), {"name": "Twice"})
    assert len(stored(draft).draft["sails"]) == 2
    assert Boat.objects.filter(name="Twice").count() == 1


def test_a_pill_saves_an_unfinished_step_but_does_not_leave_a_slip_behind(owner, as_user):
    draft, client = start(owner, {}), as_user(owner)
    assert client.post(step(draft, "hull"), {"lh": "40 ft", "go": "boat"}).url == step(draft, "boat")
    assert stored(draft).draft["lh"] == 12.192
    assert "40 ft = 12.192" in client.get(step(draft, "boat")).text
    assert set(client.post(step(draft, "hull"), {"bh": "three", "go": "boat"}).context["form"].errors) == {"bh"}


def test_drawing_a_page_again_saves_nothing(owner, as_user):
    draft = start(owner, {})
    as_user(owner).post(step(draft, "hull"), {**HULL, "_live": "1"})
    assert "lh" not in stored(draft).draft


@pytest.mark.parametrize(("origin", "is_kept"), [("http://testserver", True), ("https://other.test.example", False)])
def test_a_form_that_outlived_its_login_is_kept_only_from_our_own_page(owner, origin, is_kept):
    draft, client = start(owner, {}), Client()
    client.post(step(draft, "hull"), {"_seen": "{}", "_for": owner.pk, "lh": "9,87"}, headers={"Origin": origin})
    client.force_login(owner)
    assert ('value="9,87"' in client.get(step(draft, "hull")).text) == is_kept
    assert "lh" not in stored(draft).draft


def test_a_form_outlives_a_new_login_in_another_tab(owner):
    draft, client = start(owner, {}), Client(enforce_csrf_checks=True)
    client.force_login(owner)
    client.get(step(draft, "hull"))
    typed = {"_seen": "{}", "_for": owner.pk, "lh": "9,87", "csrfmiddlewaretoken": "a" * 64}
    assert (
        'value="9,87"'
        in client.post(step(draft, "hull"), typed, follow=True, headers={"Origin": "http://testserver"}).text
    )


def test_next_attaches_the_chosen_file_and_her_tick_makes_it_public(owner, as_user):
    draft = start(owner, {})
    typed = {"kind": "plan", "file": picture(), "is_public": "on", "go": "review"}
    reply = as_user(owner).post(reverse("declaration_documents", args=[draft.pk]), typed)
    assert reply.url == reverse("declaration", args=[draft.pk])
    assert Attachment.objects.values_list("kind", "is_public").get() == ("photo", True)
