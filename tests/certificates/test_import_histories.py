"""Fleet files that are sent twice, returned, refused or broken."""

import pytest
from django.urls import reverse

from boats.models import Declaration, Ownership
from certificates.fleet import checking, importing
from certificates.models import FleetFile, FleetRow
from certificates.reviewing import declaration_refuse, declaration_return
from jauge import jobs
from jauge.demo.cast import validate
from jauge.demo.measured import fill_in_and_sign
from jauge.privacy import account_delete
from measurers.visits import measurement_start, open_visits
from rules.catalogue import RULES
from rules.forms import WholeForm
from tests.support.cases import ketch, measured_boat, sloop
from tests.support.moves import (
    bring_in,
    decide,
    invite,
    receive,
    settle,
)
from tests.support.office import inbox


def test_a_deleted_account_leaves_no_address_in_any_file(clock, member, owner):
    address = owner.email.upper()
    bring_in(member, ketch())
    settle(receive(member, ketch(owner_email=address), sloop(owner_email=address), sloop(lh=address)))
    receive(member, sloop(owner_email=address))
    account_delete(actor=owner)
    stored = repr([*FleetRow.objects.values(), *(bytes(file.content) for file in FleetFile.objects.all())])
    assert address.lower() not in stored.lower()


def test_the_council_mends_a_returned_import_that_has_no_owner(clock, member, as_user):
    bring_in(member, ketch(bh=3.3))
    returned, council = decide(declaration_return, member), as_user(member)
    assert reverse("declaration", args=[returned.pk]) in council.get(reverse("council_home")).text
    typed = {field.name: field.value() for field in WholeForm(rule=returned.rule, values=ketch()) if field.value()}
    council.post(reverse("declaration_mend", args=[returned.pk]), {**typed, "reason": "From her plans", "revision": 2})
    assert validate(member, returned).rating["values"]["ftc"] == 0.7294


def test_a_returned_sns_import_goes_to_the_measurers(clock, member, measurer, settings):
    settings.JAUGE_RULES = list(RULES)
    boat = {**measured_boat("sns15"), "measured_on": "2026-06-01", "weighed_on": "2026-06-01"}
    bring_in(member, boat)
    returned = decide(declaration_return, member)
    taken = measurement_start(actor=measurer, visit=open_visits().get())
    assert taken == returned
    assert validate(member, fill_in_and_sign(measurer, taken, boat)).measurer_name == measurer.name
    assert not open_visits().exists()


@pytest.mark.parametrize("first", [{}, {"owner_email": "mistyped@test.example"}])
def test_a_second_file_brings_the_addresses_of_known_boats(clock, member, owner, first):
    bring_in(member, ketch(**first))
    invite(member, bring_in(member, ketch(owner_email=owner.email)))
    assert (len(inbox(owner)), Ownership.objects.get().invited_email) == (1, owner.email)


def test_a_repeated_row_brings_its_address_too(clock, member, owner):
    invite(member, bring_in(member, ketch(), ketch(owner_email=owner.email)))
    assert len(inbox(owner)) == 1


def test_an_address_that_is_not_used_is_said(clock, member, owner, as_user):
    bring_in(member, ketch())
    Ownership.objects.update(owner=owner)
    file = bring_in(member, ketch(owner_email="another@test.example"))
    assert "address is not used" in as_user(member).get(file.get_absolute_url()).text
    assert Ownership.objects.get().invited_email == ""


def test_the_owner_of_a_refused_row_is_not_invited(clock, member, owner):
    file = bring_in(member, ketch(owner_email=owner.email))
    decide(declaration_refuse, member)
    invite(member, file)
    assert inbox(owner) == []


def test_one_broken_file_holds_up_no_other(clock, member, monkeypatch, as_user):
    real = checking.fingerprint
    monkeypatch.setattr(checking, "fingerprint", lambda rule, data: real(rule, data) if data["lh"] < 10 else 1 / 0)
    broken, sound = receive(member, ketch()), receive(member, sloop())
    jobs.sweep()
    assert [FleetFile.objects.get(pk=file.pk).stage for file in (broken, sound)] == ["refused", "ready"]
    assert "unexpected fault" in as_user(member).get(broken.get_absolute_url()).text


def test_an_import_that_breaks_halfway_is_shown_and_can_be_tried_again(clock, member, monkeypatch, as_user):
    with monkeypatch.context() as patch:
        patch.setattr(importing, "imported_already", lambda _: 1 / 0)
        importing.fleet_import(actor=member, file=(file := settle(receive(member, ketch()))))
        jobs.sweep()
    assert file.get_absolute_url() in as_user(member).get(reverse("council_home")).text
    as_user(member).post(reverse("fleet_retry", args=[file.pk]))
    assert (settle(file).stage, Declaration.objects.get().status) == ("imported", "submitted")


def test_a_failing_job_stops_no_other_and_the_council_sees_it(clock, member, monkeypatch, as_user):
    from certificates import seasons

    file = receive(member, ketch())
    seasons.season_open(actor=member, year=2026)
    with monkeypatch.context() as patch:
        patch.setattr(seasons, "season_renew", lambda: 1 / 0)
        assert not jobs.sweep()
    assert FleetFile.objects.get(pk=file.pk).stage == "ready"
    assert "Renewing the fleet" in as_user(member).get(reverse("council_home")).text
    assert jobs.sweep()
    assert "Renewing the fleet" not in as_user(member).get(reverse("council_home")).text
