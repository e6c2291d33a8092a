import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from certificates.amending import certificate_invalidate
from regattas import matching, services
from regattas.entry_lists import read_entry_list
from regattas.forms import TimesForm
from regattas.models import Entrant, Race, Regatta
from tests.support.cases import FOLDER, sloop
from tests.support.office import certify, regatta_of

EXPECTED = json.loads((FOLDER / "entry-lists/expected.json").read_text())


@pytest.fixture
def empty(outsider, clock):
    dates = {"starts_on": date(2026, 6, 10), "ends_on": date(2026, 6, 10)}
    return services.regatta_save(
        actor=outsider, regatta=Regatta(committee=outsider, rule_key="jch"), name="Cup", **dates
    )


@pytest.mark.parametrize("name", EXPECTED["files"])
def test_each_sample_list(name, empty, owner, member, outsider, as_user, signing_key):
    case, content = EXPECTED["files"][name], (FOLDER / "entry-lists" / name).read_bytes()
    if "entries" in case:
        lines = read_entry_list(content)
        assert [
            {key: line.get(key) for key in want} for line, want in zip(lines, case["entries"], strict=True)
        ] == case["entries"]
    for boat in EXPECTED["register"] if case.keys() & {"matches", "starters"} else ():
        certify(owner, member, sloop(name=boat["name"], sail_number=boat["sail_number"] or None))
    reply = as_user(outsider).post(
        reverse("entrants_add", args=[empty.pk]), {"file": SimpleUploadedFile(name, content)}
    )
    assert reply.url == empty.get_absolute_url()
    stored = f"{list(Entrant.objects.values())} {list(Regatta.objects.values())}"
    assert not any(text in stored for text in case.get("never", ()))
    if "matches" in case:
        assert [m.boat.name if m.boat else "ask" if m.candidates else None for m in matching.matches(empty)] == case[
            "matches"
        ]
    services.ratings_freeze(actor=outsider, regatta=empty)
    empty.refresh_from_db()
    for fleet, count in case.get("starters", {}).items():
        assert len(TimesForm(race=Race(regatta=empty, fleet=fleet)).fields) == count


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Boat,Sail No.\nFleet Wing,\nTotal Eclipse,\nTotal,2", ["Fleet Wing", "Total Eclipse"]),
        ("Sail Away\nClub Sandwich", ["Sail Away", "Club Sandwich"]),
        ("1,Brume,FRA 12\n2,Galet,FRA 13", ["Brume", "Galet"]),
        ("Nombre del barco;Nº de vela;Patrón\nBrisa;ESP 1;Alguien", ["Brisa"]),
        ("Certificate,Boat\nJCH-2026-0001,Brume\nTotal: 1 boat,", ["Brume"]),
        ("Voile;Bateau\nFRA 1;Brume\nTotal;1 bateau", ["Brume"]),
        ("Boat,Sail number\nBrume,FRA 1\nTotal,1 boat", ["Brume"]),
        ("Vela;Barco\nESP 1;Brisa\n1 barco inscrito;", ["Brisa"]),
        ("Voile;Bateau\nFRA 1;Brume\nNombre d’inscrits : 1;", ["Brume"]),
        ("Sail number,Boat\nFRA 1,Brume\nTotal entries,1", ["Brume"]),
        ("Voile;Bateau\nFRA 1;Brume\nNombre d’inscrits;1", ["Brume"]),
        ("Boat,Sail number\n3 Voiliers,12", ["3 Voiliers"]),
        ("Club,Boat,Sail number\nNB Yacht,Brume,12", ["Brume"]),
        ("Fleet,Boat\n12 Yachts,Brume", ["Brume"]),
        ("Brume\n-----\nGalet", ["Brume", "Galet"]),
        ("Brume\nGalet\n2 voiliers engagés", ["Brume", "Galet"]),
        ("Boat,Sail number\nTotal,FRA 12\nSuma 2,K/7/b\n3 Frères,", ["Total", "Suma 2", "3 Frères"]),
    ],
)
def test_boats_are_told_from_headings_captions_and_totals(text, names):
    assert [line["name"] for line in read_entry_list(text.encode())] == names


def test_she_is_told_what_was_read_and_can_read_it_another_way(empty, outsider, as_user):
    client, url, pasted = (
        as_user(outsider),
        reverse("entrants_add", args=[empty.pk]),
        "Boat,Group,Pontoon\nBrume,1,North",
    )
    assert "Not read, and not kept: Pontoon" in client.post(url, {"pasted": pasted}, follow=True).text
    client.post(reverse("list_undo", args=[empty.pk]))
    carried = client.post(url, {"pasted": pasted, "asks": "on"}).context["carried"]
    client.post(url, {"carried": carried, "column_0": "name", "column_1": "", "column_2": "fleet"})
    assert empty.entrants.values_list("name", "fleet").get() == ("Brume", "North")


@pytest.mark.parametrize(
    "pasted", ["Boat,Segel\nBrume,GER 12", "Nom;Prénom;Unité\nUntel;Alpha;Brume", "Boat,Yacht\nA,B"]
)
def test_a_doubtful_list_is_asked_about(empty, outsider, as_user, pasted):
    assert "carried" in as_user(outsider).post(reverse("entrants_add", args=[empty.pk]), {"pasted": pasted}).context
    assert not empty.entrants.exists()


def test_next_season_says_who_will_renew(certificate, owner, member, outsider, as_user):
    certificate_invalidate(actor=member, certificate=certify(owner, member, sloop(name="Fallen")), reason="Test")
    for year, shown in ((2027, ["Will be renewed", "Invalid"]), (2030, ["Invalid", "Invalid"])):
        regatta = regatta_of(outsider, "Éloïse II\nFallen", date(year, 7, 1), date(year, 7, 2))
        assert [match.shown[1] for match in matching.matches(regatta)] == shown


@pytest.mark.parametrize("now", ["2026-06-10 18:00", "2026-07-01 10:00"])
def test_a_certificate_issued_during_the_event_says_so(certificate, outsider, clock, now):
    regatta = regatta_of(outsider, "Éloïse II", date(2026, 6, 8), date(2026, 6, 12))
    clock(now)
    [match] = matching.matches(regatta)
    assert (match.check, match.since) == ("late", certificate.valid_from)
