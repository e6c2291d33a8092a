from datetime import date

import pytest
from django.urls import reverse

from certificates import register, seasons
from certificates.amending import certificate_invalidate
from certificates.models import Certificate, SeasonNote
from certificates.submitting import declaration_begin
from jauge import jobs
from jauge.demo.cast import declare, submit, validate
from tests.support.cases import ketch, sloop
from tests.support.office import at_once, certify, change, inbox


def seasons_held(certificate):
    return list(certificate.boat.certificates.order_by("pk").values_list("season", flat=True))


def test_the_council_opens_the_season_after_a_preview(clock, owner, member, as_user):
    certificate = certify(owner, member, sloop(design_year=2015, build_year=2015, mast_change_year=2026))
    clock("2027-01-01 00:00")
    assert not jobs.daily()
    client = as_user(member)
    [move] = client.get(reverse("season")).context["effects"][0]["largest"]
    client.post(reverse("season"))
    jobs._asked_by_the_council()
    renewed = register.search().get()
    assert (renewed.season, renewed.values["ftc"], str(renewed.valid_until)) == (2027, move.after, "2028-03-01")
    assert renewed.certificate.validator_name == certificate.validator_name
    assert f"The passing year (2026 → 2027): −{-move.change:.4f}" in inbox(owner)[-1].body


def test_it_opens_by_itself_on_15_february(certificate, clock):
    clock("2027-02-14 23:59")
    assert not jobs.daily()
    clock("2027-02-15 00:00")
    assert (jobs.daily(), jobs.daily()) == ({"issued": 1}, {})


def test_after_three_renewals_the_owner_is_reminded_and_confirms(certificate, owner, member, clock):
    for year in range(2027, 2031):
        clock(f"{year}-02-15 08:00")
        jobs.daily()
        jobs.daily()
    assert seasons_held(certificate) == [2026, 2027, 2028, 2029]
    assert sum("please confirm" in message.subject for message in inbox(owner)) == 1
    prefilled = declaration_begin(actor=owner, ownership=certificate.declaration.ownership, rule=certificate.rule)
    confirmed = validate(member, submit(owner, prefilled))
    assert (confirmed.reason, confirmed.attested_year, confirmed.data) == ("confirmed", 2030, certificate.data)


def test_a_late_run_does_not_backdate_and_reports_the_gap(certificate, member, clock, as_user):
    clock("2027-04-02 09:00")
    assert jobs.daily() == {"late": 1}
    assert [register.search(on=day).count() for day in (date(2027, 3, 1), date(2027, 4, 1), date(2027, 4, 2))] == [
        1,
        0,
        1,
    ]
    assert "no certificate from 2 March 2027 to 2 April 2027" in as_user(member).get(reverse("season")).text
    assert "with a gap: 1" in inbox(member)[-1].body


def test_a_pending_change_holds_up_nothing_and_an_invalid_certificate_is_not_renewed(certificate, owner, member, clock):
    change(owner, certificate, work="planned", propeller="none")
    fallen = certify(owner, member, sloop())
    certificate_invalidate(actor=member, certificate=fallen, reason="Test")
    clock("2027-02-15 08:00")
    jobs.daily()
    assert (seasons_held(certificate), seasons_held(fallen)) == ([2026, 2027], [2026])


@pytest.mark.parametrize("fault", [ValueError, KeyboardInterrupt])
def test_a_fault_stops_no_other_boat_and_a_second_run_finishes(clock, owner, member, monkeypatch, fault):
    fleet = [certify(owner, member, ketch(name=name)) for name in "ABC"]
    clock("2027-02-15 08:00")

    def fail_after_issuing(certificate):
        if certificate.data["name"] == "B":
            raise fault

    with monkeypatch.context() as patch:
        patch.setattr(seasons, "tell_issued", fail_after_issuing)
        if fault is KeyboardInterrupt:
            with pytest.raises(fault):
                jobs.daily()
        else:
            assert jobs.daily() == {"issued": 2, "failed": 1}
            assert SeasonNote.objects.get().certificate == fleet[1]
    jobs.daily()
    assert [seasons_held(certificate) for certificate in fleet] == [[2026, 2027]] * 3
    assert not SeasonNote.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_runs_at_once_renew_each_boat_once(clock, owner, member):
    for name in "ABCDEF":
        certify(owner, member, ketch(name=name))
    clock("2027-02-15 08:00")
    assert sum(outcome["issued"] for outcome in at_once(jobs.daily, jobs.daily, jobs.daily)) == 6
    assert sorted(Certificate.objects.filter(season=2027).values_list("number", flat=True)) == [
        f"JCH-2027-000{n}" for n in range(1, 7)
    ]


def test_the_council_is_reminded_each_week_that_something_waits(clock, owner, member, as_user):
    declare(owner, ketch())
    counts = []
    for day in (16, 17, 17, 20, 24):
        clock(f"2026-06-{day} 13:00")
        jobs.daily()
        counts.append(sum("waited" in message.subject for message in inbox(member)))
    assert counts == [0, 1, 1, 1, 2]
    assert "14 days" in as_user(member).get(reverse("council_home")).text
