from datetime import date, time

import pytest
from django.urls import reverse

from accounts.errors import Refusal
from certificates.amending import certificate_invalidate
from jauge import jobs
from jauge.demo.cast import declare, validate
from regattas import matching, results, services
from regattas.entry_lists import read_entry_list
from regattas.models import Race
from tests.support.cases import ketch, sloop
from tests.support.office import certify, change, inbox, regatta_of
from tests.support.sheets import as_csv, as_xlsx


def checks(regatta):
    return [match.check for match in matching.matches(regatta)]


@pytest.mark.parametrize(
    "content",
    [
        "Éloïse II, FRA 1489".encode(),
        "FRA 1489\tÉloïse II\n".encode("utf-16"),
        as_csv(
            [["Inscrits"], ["Nom", "Bateau", "N° de voile", "Téléphone"], ["A Person", "Éloïse II", "FRA 1489", "0"]],
            "cp1252",
            ";",
        ),
        as_xlsx([["Nombre", "Número de vela"], ["Éloïse II", "FRA 1489"]]),
    ],
    ids=["pasted", "tabs", "french", "xlsx"],
)
def test_entry_lists_read_alike_and_keep_no_persons_details(content):
    assert read_entry_list(content) == [{"name": "Éloïse II", "sail_number": "FRA 1489"}]


def test_each_entry_is_matched_or_asked_about(certificate, owner, member, outsider, as_user):
    certify(owner, member, sloop(name="Twin", sail_number="1"))
    second = certify(owner, member, sloop(name="Twin", sail_number="2"))
    certificate_invalidate(actor=member, certificate=certify(owner, member, sloop(name="Fallen")), reason="Test")
    declare(owner, sloop(name="Newcomer", sail_number="SECRET 9"))
    lines = {
        "eloise ii,fra-1489": "valid",
        "Twin,2": "valid",
        "Twin,": "ambiguous",
        "Éloïse II,2": "ambiguous",
        "Éloïse II,FRA 9": "ambiguous",
        ",1489": "ambiguous",
        "Fallen,": "invalid",
        "Newcomer,": "pending",
        "Nobody,77777": "unknown",
    }
    regatta = regatta_of(outsider, "\n".join(["Boat,Sail number", *lines]))
    assert checks(regatta) == list(lines.values())
    client = as_user(outsider)
    assert "SECRET" not in client.get(regatta.get_absolute_url()).text
    twin, clash = regatta.entrants.all()[2:4]
    client.post(reverse("entrant_settle", args=[twin.pk]), {"boat": second.boat_id})
    client.post(reverse("entrant_settle", args=[clash.pk]))
    assert checks(regatta)[2:4] == ["valid", "unknown"]
    assert "entered more than once" in client.get(regatta.get_absolute_url()).text
    assert services.entrants_add(actor=outsider, regatta=regatta, content=b"Boat\nfallen\nAnother") == 1


def test_it_is_checked_for_the_race_dates(certificate, outsider, clock):
    events = [
        regatta_of(outsider, "Éloïse II", date(2027, *first), date(2027, *last))
        for first, last in (((2, 28), (3, 1)), ((3, 1), (3, 2)), ((3, 2), (3, 3)))
    ]
    assert [checks(regatta) for regatta in events] == [["valid"], ["expiring"], ["invalid"]]
    clock("2027-02-15 08:00")
    jobs.daily()
    assert [checks(regatta) for regatta in events] == [["valid"]] * 3


def test_a_frozen_rating_stays_and_the_committee_is_told(certificate, owner, member, outsider, as_user, clock):
    regatta = regatta_of(outsider, "Éloïse II", date(2026, 7, 1), date(2026, 7, 2))
    services.ratings_freeze(actor=outsider, regatta=regatta)
    later = validate(member, change(owner, certificate, work="none", propeller="none"))
    assert "A newer certificate replaced it" in inbox(outsider)[0].body
    regatta.refresh_from_db()
    assert results.rating_list(regatta)[0].entry.number == certificate.number
    as_user(outsider).post(reverse("entrant_refreeze", args=[regatta.entrants.get().pk]))
    assert results.rating_list(regatta)[0].entry.number == later.number
    assert as_user(outsider).get(reverse("visit_ask", args=[certificate.boat_id, "jch"])).status_code == 200
    clock("2026-08-01 10:00")
    latest = validate(member, change(owner, later, work="none", propeller="folding"))
    assert len(inbox(outsider)) == 1
    certificate_invalidate(actor=member, certificate=latest, reason="Private", since=date(2026, 6, 20))
    assert "did not match" in inbox(outsider)[1].body
    assert "Private" not in inbox(outsider)[1].body


@pytest.fixture
def frozen(certificate, owner, member, outsider):
    for data in (sloop(name="=Łódź"), ketch(name="Sister", sail_number=None), sloop(name="Retired")):
        certify(owner, member, data)
    regatta = regatta_of(outsider, "Boat;Club\nÉloïse II;SNT\n=Łódź\nSister\nRetired")
    services.ratings_freeze(actor=outsider, regatta=regatta)
    regatta.refresh_from_db()
    return regatta


@pytest.mark.parametrize(
    ("details", "expected"),
    [
        # 10800 × 0.7294 = 7877.52, and 10020 × 0.7861 = 7876.72
        ({"method": "time"}, [(1, "2:11:17"), (2, "2:11:18"), (2, "2:11:18")]),
        # 10800 − 10 × (672 / 0.7294 − 600) = 7586.9, and 10020 − 10 × (672 / 0.7861 − 600) = 7471.5
        ({"method": "distance", "miles": 10.0}, [(1, "2:04:31"), (2, "2:06:27"), (2, "2:06:27")]),
    ],
)
def test_results_are_public(frozen, outsider, as_user, client, details, expected):
    race = services.race_save(
        actor=outsider, race=Race(regatta=frozen), name="Night", day=date(2026, 6, 10), start=time(22), **details
    )
    typed = dict(
        zip((f"boat_{e.pk}" for e in frozen.entrants.all()), ("01:00:00", "0:47:00", "+1 1:00:00", "dnf"), strict=True)
    )
    url = reverse("race_times", args=[race.pk])
    assert "is not a time" in as_user(outsider).post(url, {**typed, next(iter(typed)): "1:00"}).text
    as_user(outsider).post(url, typed)
    rows = client.get(race.get_absolute_url()).context["results"]
    assert [(row.place, row.corrected or row.code) for row in rows] == [*expected, (None, "DNF")]
    services.race_save(actor=outsider, race=race, start=time(23))
    assert results.results(race)[1].elapsed == "2:00:00"
    with pytest.raises(Refusal, match="change their meaning"):
        services.race_save(actor=outsider, race=race, start=None)


def test_the_rating_list_and_the_exports(frozen, outsider, as_user):
    client = as_user(outsider)
    assert all(figure in client.get(reverse("rating_list", args=[frozen.pk])).text for figure in ("279.8", "321.3"))

    def lines(program, encoding):
        return client.get(reverse("scoring_export", args=[frozen.pk, program])).content.decode(encoding).splitlines()

    assert lines("sailwave", "utf-8-sig")[:2] == [
        "Boat,SailNo,Class,Club,Fleet,Rating",
        "'=Łódź,,Bermudan sloop,,JCH,0.7861",
    ]
    assert lines("sailwave-1252", "cp1252")[1::2] == [
        "'=?ódz,,Bermudan sloop,,JCH,0.7861",
        "Éloïse II,FRA 1489,Gaff ketch,SNT,JCH,0.7294",
    ]
    assert lines("halsail", "utf-8")[::3] == [
        "Sail Number,Boat name,Type,Class,Handicap",
        "FRA 1489,Éloïse II,Gaff ketch,JCH,0.7294",
    ]
