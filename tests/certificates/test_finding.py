import pytest
from django.urls import reverse

from tests.support.cases import sloop
from tests.support.office import certify


@pytest.mark.parametrize("text", ["eloise", "JCH-2026-0001"])
def test_an_expired_boat_is_found_with_her_status(certificate, client, clock, text):
    assert not client.get(reverse("register"), {"q": text}).context["lapsed"]
    clock("2027-06-01 08:00")
    page = client.get(reverse("register"), {"q": text})
    assert page.context["lapsed"] == [certificate.entry]
    assert "Expired" in page.text


@pytest.mark.parametrize("text", ["Eloyse II", "Héloïse", "eloisse"])
def test_a_near_miss_is_offered_the_name(certificate, client, text):
    assert client.get(reverse("register"), {"q": text}).context["near_names"] == ["Éloïse II"]


def test_a_rating_is_said_in_minutes(certificate, owner, member, client):
    assert "counts as 43\u00a0min\u00a046\u00a0s" in client.get(certificate.get_absolute_url()).text
    rival = certify(owner, member, sloop(name="Rival"))
    page = client.get(reverse("compare"), {"c": certificate.number, "q": "rival", "against": ""}, follow=True)
    minutes, seconds = divmod(round(3600 * (rival.entry.main_value / 0.7294 - 1)), 60)
    assert f"Rival races, she gives Éloïse II {minutes}\u00a0min\u00a0{seconds:02}" in page.text


def test_french_dates_say_premier(certificate, client):
    page = client.get(certificate.get_absolute_url(), headers={"Accept-Language": "fr"})
    assert "Valable du 10 juin 2026 au 1er mars 2027" in page.text
