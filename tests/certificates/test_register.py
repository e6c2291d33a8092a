import os
import time
from datetime import date

import pytest
from django.urls import reverse

from accounts.pages import page_of
from certificates import register
from jauge.demo.cast import declare
from tests.support import office
from tests.support.cases import ketch, sloop


@pytest.fixture
def fleet(certificate, owner, member):
    office.certify(owner, member, sloop(designer="François Sergent", series="Grand-Large 7", sail_number="218 C"))
    office.certify(owner, member, sloop(name="Ψυχή", lh=7.5))
    declare(owner, ketch(name="Unvalidated"))


def names(**asked):
    return [entry.name for entry in register.search(**asked)]


def test_search_is_blind_to_case_accents_spaces_and_hyphens(fleet):
    for text in ("eloise", "ÉLOÏSE-ii", "fra1489", "fra 14 89", "jch 2026 0001", "oise", "1489 eloise"):
        assert names(q=text) == ["Éloïse II"], text
    for text in ("francois", "grand large", "218c"):
        assert names(q=text) == ["Moustique"], text
    assert names(q="ΨΥΧΗ") == ["Ψυχή"]
    for text in ("unvalidated", "%", "_", "\0", "ownername", "iifra"):
        assert names(q=text) == [], text


def test_filter_sort_and_page(fleet, client):
    assert names() == ["Éloïse II", "Moustique", "Ψυχή"]
    assert names(sort="-length") == ["Éloïse II", "Ψυχή", "Moustique"]
    assert names(rig="gaff_ketch") == names(built_max=1950) == names(rating_max=0.73) == ["Éloïse II"]
    page = client.get(reverse("register"), {"length_min": "7,2", "hull": "modern_2", "page": "99"}).context["page"]
    assert [entry.name for entry in page] == ["Ψυχή"]
    assert "is not a number" in client.get(reverse("register"), {"length_min": "long"}).text


@pytest.fixture
def server_zone(request):
    before = os.environ["TZ"]
    os.environ["TZ"] = request.param
    time.tzset()
    yield
    os.environ["TZ"] = before
    time.tzset()


@pytest.mark.parametrize("server_zone", ["UTC", "Pacific/Kiritimati", "America/Los_Angeles"], indirect=True)
def test_it_expires_after_the_last_second_of_1_march(certificate, clock, client, server_zone):
    def status():
        return client.get(f"/api/v1/certificates/{certificate.number}").json()["status"], names()

    clock("2027-03-01 23:59:59")
    assert status() == ("valid", ["Éloïse II"])
    clock("2027-03-02 00:00:00")
    assert status() == ("expired", [])
    assert [
        bool(names(on=day)) for day in (date(2026, 6, 9), date(2026, 6, 10), date(2027, 3, 1), date(2027, 3, 2))
    ] == [False, True, True, False]


def test_the_page_shows_every_value_and_step(clock, owner, member, client):
    certificate = office.certify(owner, member, ketch(design_year=None, displacement=12))
    page = client.get(certificate.get_absolute_url()).text
    assert all(step["clause"] in page for step in certificate.rating["steps"])
    assert all(
        part in page for part in ("1932 (estimated)", "12.00", "Three fixed blades", "Schematic", "eligible", "6.39")
    )
    assert "three_blade" not in page


@pytest.mark.parametrize(("rows", "pages"), [(0, 1), (3, 1), (4, 2), (7, 3)])
def test_the_first_page_knows_how_many_follow(rf, rows, pages):
    page = page_of(rf.get("/"), range(rows), size=3)
    assert (list(page), page.paginator.count, page.paginator.num_pages) == ([0, 1, 2][:rows], rows, pages)
    assert page.has_next() == (pages > 1)


@pytest.mark.parametrize("few", [1, 2, 3])
def test_several_words_find_every_boat_however_many_match(fleet, owner, member, monkeypatch, few):
    monkeypatch.setattr(register, "_FEW", few)
    office.certify(owner, member, sloop(name="Second", series="Grand Large 7"))
    assert names(q="grand large") == ["Moustique", "Second"]


def test_busy_pages_take_few_queries(fleet, certificate, client, django_assert_num_queries):
    client.get(certificate.get_absolute_url())
    with django_assert_num_queries(2):
        assert "valid today" in client.get(certificate.get_absolute_url()).text
    with django_assert_num_queries(1):
        assert "3 valid certificates" in client.get(reverse("register")).text
