import pytest
from django.test import Client
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from accounts.models import User
from rules import feet
from rules.core.typed import read_number
from tests.boats.test_nothing_typed_is_lost import as_drawn
from tests.boats.test_wizard import start, step, stored
from tests.support.cases import ketch, sloop


@pytest.fixture
def in_feet(owner):
    owner.measures_in_feet = True
    owner.save()


@given(st.integers(1, 800_000))
def test_a_length_shown_in_feet_reads_back_as_the_same_metres(tenths_of_a_millimetre):
    metres = tenths_of_a_millimetre / 10_000
    assert read_number(feet.written(metres), "m") == metres


def test_the_switch_is_remembered_and_then_36_is_feet(owner, as_user):
    draft = start(owner, {})
    url = step(draft, "hull")
    assert as_user(owner).post(url, {"bh": "3", "go": "in_feet"}).url == f"{url}#unit"
    page = as_user(owner).get(url).text
    assert ('name="_unit" value="ft"' in page, "3.00\u00a0m" in page) == (True, True)
    as_user(owner).post(url, {"_unit": "ft", "lh": "36", "lwl": "9 m", "displacement": "6", "go": "boat"})
    assert [stored(draft).draft[key] for key in ("lh", "lwl", "displacement")] == [10.973, 9, 6]


def test_a_page_drawn_in_metres_stays_in_metres_whatever_another_tab_chose(owner, as_user, in_feet):
    draft = start(owner, {})
    as_user(owner).post(step(draft, "hull"), {"_unit": "m", "lh": "11", "go": "boat"})
    assert stored(draft).draft["lh"] == 11


def test_opening_and_saving_her_pages_in_feet_changes_no_figure(owner, as_user, in_feet):
    draft, client = start(owner, ketch()), as_user(owner)
    rule = draft.rule
    before = rule.read(draft.draft, 2026)
    for url in (step(draft, "hull"), reverse("declaration_sails", args=[draft.pk])):
        assert client.post(url, {**as_drawn(client, url), "_unit": "ft"}).status_code == 302
    assert rule.read(stored(draft).draft, 2026) == before


def test_a_sail_in_feet_is_still_in_feet_when_it_is_removed_and_brought_back(owner, as_user, in_feet):
    draft, client = start(owner, sloop()), as_user(owner)
    url = reverse("declaration_sails", args=[draft.pk])
    client.post(url, {**as_drawn(client, url), "sails.1.hlu": "36", "remove": "1"})
    client.post(url, {**as_drawn(client, url), "undo": "1"})
    assert stored(draft).draft["sails"][1]["hlu"] == 10.973


def test_the_figure_that_mends_a_doubt_says_that_it_is_in_metres(owner, as_user, in_feet):
    draft, client = start(owner, sloop()), as_user(owner)
    url = reverse("declaration_sails", args=[draft.pk])
    page = client.post(url, {**as_drawn(client, url), "sails.1.hlu": "1.08 m", "_live": "1"})
    assert page.context["form"].doubts["sails.1.hlu"][0]["likely"] == "10.08 m"


def test_a_page_in_feet_that_outlived_its_login_comes_back_in_feet(owner, as_user, in_feet):
    draft, client = start(owner, ketch()), Client()
    page = {**as_drawn(as_user(owner), url := step(draft, "hull")), "_unit": "ft", "_for": owner.pk, "te": "4"}
    client.post(url, page, headers={"Origin": "http://testserver"})
    User.objects.update(measures_in_feet=False)
    client.force_login(owner)
    form = client.get(url).context["form"]
    assert [read_number(form[key].value(), "m") for key in ("lh", "te")] == [10.51, 1.219]
