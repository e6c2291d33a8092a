"""A boat's public page links only to results that the council has recognised, as they were when it did."""

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError
from django.test import Client
from django.urls import reverse

from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import AuditRecord
from regattas import services
from regattas.models import Race, Regatta
from regattas.recognition.services import recognition_withdraw, regatta_recognise
from tests.support.office import inbox, regatta_of


@pytest.fixture
def cup(certificate, outsider):
    regatta = regatta_of(outsider, f"Certificate\n{certificate.number}")
    services.ratings_freeze(actor=outsider, regatta=regatta)
    race = services.race_save(actor=outsider, race=Race(regatta=regatta), name="Race", day=today(), method="time")
    services.finishes_save(actor=outsider, race=race, typed={regatta.entrants.get().pk: "1:00:00"})
    return declare(regatta, is_final=True)


def declare(regatta, is_final):
    services.results_declare(actor=regatta.committee, regatta=regatta, is_final=is_final)
    return Regatta.objects.get()


def is_linked(certificate):
    return "/results/" in Client().get(reverse("boat", args=[certificate.boat_id])).text


def test_any_account_s_regatta_is_not_on_her_page(cup, certificate):
    assert not is_linked(certificate)


def test_the_council_recognises_and_withdraws_and_the_organiser_knows(cup, certificate, member, as_user):
    council, organiser = as_user(member), as_user(cup.committee)
    assert reverse("council_regattas") in council.get(reverse("council_home")).text
    assert str(cup.revision) in council.get(reverse("council_regattas")).text
    assert "has not recognised" in organiser.get(cup.get_absolute_url()).text
    council.post(reverse("regatta_recognise", args=[cup.pk]), {"seen": cup.revision})
    assert is_linked(certificate)
    assert "has recognised" in organiser.get(cup.get_absolute_url()).text
    assert "ends the council’s recognition" in organiser.get(reverse("results_final", args=[cup.pk])).text
    council.post(reverse("recognition_withdraw", args=[cup.pk]), {"reason": "Only a trial"})
    assert not is_linked(certificate)
    recognised, withdrawn = inbox(cup.committee)
    assert ("recognised" in recognised.subject, "Only a trial" in withdrawn.body) == (True, True)
    assert AuditRecord.objects.filter(actor=member, subject="Test cup").count() == 2


def test_a_recognised_regatta_cannot_be_changed_and_stay_so(cup, certificate, member):
    def rename():
        services.regatta_save(actor=cup.committee, regatta=cup, name="Rude", starts_on=today(), ends_on=today())

    regatta_recognise(actor=member, regatta=cup, seen=str(cup.revision))
    with pytest.raises(Refusal, match="final"):
        rename()
    declare(cup, is_final=True)
    assert is_linked(certificate)
    declare(cup, is_final=False)
    rename()
    declare(cup, is_final=True)
    assert not is_linked(certificate)


def test_the_council_recognises_only_what_it_saw(cup, certificate, member, as_user):
    reopened = declare(cup, is_final=False)
    with pytest.raises(Refusal, match="not final"):
        regatta_recognise(actor=member, regatta=cup, seen=str(reopened.revision))
    declare(cup, is_final=True)
    reply = as_user(member).post(reverse("regatta_recognise", args=[cup.pk]), {"seen": cup.revision}, follow=True)
    assert "has changed" in reply.text
    assert not is_linked(certificate)


def test_only_the_council_decides_and_only_once(cup, member):
    with pytest.raises(PermissionDenied):
        regatta_recognise(actor=cup.committee, regatta=cup, seen=str(cup.revision))
    with pytest.raises(Refusal, match="not recognised"):
        recognition_withdraw(actor=member, regatta=cup, reason="Why")
    for _ in range(2):
        regatta_recognise(actor=member, regatta=cup, seen=str(cup.revision))
    assert len(inbox(cup.committee)) == 1
    with pytest.raises(PermissionDenied):
        recognition_withdraw(actor=cup.committee, regatta=cup, reason="Why")
    with pytest.raises(Refusal, match="reason"):
        recognition_withdraw(actor=member, regatta=cup, reason=" ")


def test_the_database_refuses_a_recognised_regatta_that_is_open(cup, member):
    regatta_recognise(actor=member, regatta=cup, seen=str(cup.revision))
    with pytest.raises(IntegrityError):
        Regatta.objects.update(final_at=None)
