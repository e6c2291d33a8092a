import pytest
from django.urls import reverse

from boats.declarations import provisional
from boats.models import Declaration
from tests.support.cases import ketch, sloop
from tests.support.office import certify

URL = "/simulator/"


@pytest.fixture
def query(certificate, client):
    return client.get(URL, {"from": certificate.number}).context["query"]


def test_a_trial_starts_as_the_certificate_and_says_that_it_is_not_one(query, client):
    page = client.get(f"{URL}?{query}")
    assert (page.context["headline"][0]["value"], page.context["why"]["rows"]) == ("0.7294", [])
    assert "This is not a certificate" in page.text


def test_its_link_gives_the_same_causes_to_anyone(query, client):
    update = client.get(f"{reverse('simulator_result')}?{query}&propeller=none&edition=2023&bh=3,2")
    shared = client.get(update["HX-Replace-Url"])
    assert shared.context["why"] == update.context["why"]
    labels = [row["changes"][0]["label"] for row in shared.context["why"]["rows"]]
    assert labels[0].startswith("Edition")
    assert labels[-2:] == ["Maximum beam (BH)", "Propeller"]


def test_from_nothing_it_says_what_is_needed_and_can_be_its_own_base(db, client):
    assert "this is missing" in client.get(URL).text
    typed = {key: value for key, value in sloop().items() if key != "sails"} | {"trial": 1}
    page = client.get(URL, {**typed, "add": "", "new_sail": "bermudan"}, follow=True)
    pinned = client.get(f"{URL}?{page.context['query']}&sails.0.p=7&sails.0.e=2&pin=", follow=True).context["query"]
    assert client.get(f"{URL}?{pinned}&sails.0.e=3").context["why"]["total"]["effect"].startswith("+")
    assert client.get(f"{URL}?{pinned}&remove=0", follow=True).context["problems"] == [
        "She has no mainsail. Add a Bermudan or a gaff sail."
    ]


@pytest.mark.parametrize(
    "junk",
    [
        "base=%%%",
        "base=eJwrSS0uAQAEXQHB",
        "season=x",
        "edition=%00",
        "sails.0.kind=kite",
        "lh=1e99",
        "hull_type=unknown",
    ],
)
def test_a_mangled_link_is_no_server_error(query, client, junk):
    assert client.get(f"{URL}?{query}&{junk}").status_code == 200


def test_a_trial_becomes_a_change_to_my_boat_or_a_new_one(query, certificate, owner, outsider, as_user):
    url = f"{reverse('simulator_declare')}?{query}&propeller=none"
    as_user(owner).post(url, {"ownership": certificate.declaration.ownership_id})
    assert provisional(Declaration.objects.get(status="draft")).data == {**certificate.data, "propeller": "none"}
    as_user(outsider).post(url, {"name": "Sister ship"})
    data = provisional(Declaration.objects.get(ownership__owner=outsider)).data
    assert (data["name"], data["lh"], data["performance_class"], "sail_number" in data) == (
        "Sister ship",
        10.51,
        3,
        False,
    )


def test_compare_and_plot(certificate, owner, member, client):
    numbers = [
        certificate.number,
        *(certify(owner, member, data).number for data in (sloop(), *[ketch(name="Sister")] * 3)),
    ]
    assert len(client.get(reverse("compare"), {"c": numbers}).context["boats"]) == 4
    page = client.get(reverse("compare"), {"c": numbers[:2]})
    assert page.context["owed"] == [
        {"giver": "Moustique", "taker": "Éloïse II", "per_hour": "279.8", "per_mile": "66.5"}
    ]
    assert ("Hull length (LH)", ["10.51\u00a0m", "6.99\u00a0m"]) in page.context["measurements"]
    plot = client.get(reverse("plot"), {"length_min": "10"}).text
    assert (plot.count("<circle"), plot.count(f'href="{certificate.get_absolute_url()}"')) == (4, 2)
