from datetime import date
from unittest.mock import Mock

import pytest
from django.db import OperationalError
from django.urls import reverse

from accounts.calendar import day_of
from certificates import register, seasons
from certificates.amending import certificate_invalidate
from certificates.models import Certificate, Entry, ReissueOwed, Season, SeasonNote
from certificates.submitting import declaration_begin
from jauge import jobs
from jauge.demo.cast import declare, submit, validate
from rules.models import PublishedEdition
from tests.support.cases import ketch, sloop
from tests.support.moves import JCH, also_under, by_post, correct, invalidate, publish, undo
from tests.support.office import at_once, certify, change, inbox
from tests.support.traces import Record, refused, traces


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


def test_a_season_is_opened_once_and_in_its_own_year(clock, member):
    with refused("its own year"):
        seasons.season_open(actor=member, year=2027)
    with traces() as left:
        opened = [seasons.season_open(actor=member, year=2026) for _twice in range(2)]
    assert (opened[0].opened_by, left.audit) == (member, [Record(member, "Opened the season", "2026", None)])


def test_the_council_hears_once_how_the_renewal_went(certificate, owner, member, clock, monkeypatch):
    by_post(member, "Posted")
    by_post(member, "Also posted")
    real, broken = seasons.tell_issued, certify(owner, member, sloop(name="Broken"))
    monkeypatch.setattr(seasons, "tell_issued", lambda new: 1 / 0 if new.previous == broken else real(new))
    for year in (2027, 2028):
        clock(f"{year}-02-15 08:00")
        with traces() as left:
            seasons.season_renew()
            correct(member, certificate.boat.certificates.latest("pk"), bh=3 + year % 10 / 100)
            seasons.season_renew()
        counts = (
            "Renewed: 3. Renewed late, with a gap: 0. Could not be rated: 1. Owners who could not be told by email: 2."
        )
        assert [mail for mail in left.mail if mail.to == member.email] == [
            (member.email, f"The {year} season is open", counts, reverse("season"))
        ]
    assert "unexpected fault" in str(SeasonNote.objects.get(season=2028).problems)
    assert day_of(Season.objects.get(year=2027).finished_at) == date(2027, 2, 15)
    monkeypatch.undo()
    seasons.season_renew()
    assert list(SeasonNote.objects.filter(gap_from=None).values_list("season", flat=True)) == [2027]


def test_a_renewal_with_nothing_to_note_is_reported_and_an_empty_one_is_not(clock, owner, member):
    with traces() as left:
        seasons.season_renew()
    certify(owner, member)
    clock("2027-03-02 00:00")
    certify(owner, member, sloop())
    assert (left.mail, seasons.season_renew()) == ([], {"issued": 1})
    assert "Renewed: 1." in inbox(member)[-1].body


def test_a_boat_that_a_new_edition_bars_keeps_her_certificate_and_is_noted(
    certificate, owner, member, measurer, clock, every_rule
):
    sns = validate(member, also_under("sns15", certificate, owner, member, measurer))
    last = sns.rule.editions[-1]
    stricter = {**last.constants, "limit.rating": last.constants["limit.rating"] - 0.2}
    PublishedEdition.objects.create(
        rule="sns15", name="strict", first_season=2026, constants=stricter, published_by=member
    )
    assert (seasons.editions_reissue(), register.search(rule="sns15").get().number) == ({"failed": 1}, sns.number)
    assert "unexpected" not in str(SeasonNote.objects.get().problems) and SeasonNote.objects.get().problems


def test_a_lost_database_stops_the_run_and_blames_no_boat(certificate, clock, monkeypatch):
    clock("2027-02-15 08:00")
    monkeypatch.setattr(seasons, "boat_lock", Mock(side_effect=OperationalError))
    with pytest.raises(OperationalError):
        seasons.season_renew()
    assert not SeasonNote.objects.exists()


def test_an_edition_reissues_its_own_rule_and_is_then_no_longer_owed(certificate, owner, member, measurer, every_rule):
    validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    publish(member)
    assert (seasons.editions_reissue(), ReissueOwed.objects.count()) == ({"issued": 1}, 0)
    assert (certificate.next.reason, certificate.next.edition, certificate.next.season) == ("reissue", "new", 2026)


def test_only_a_rule_that_renews_is_renewed(certificate, owner, member, measurer, clock, every_rule):
    validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    clock("2027-02-15 08:00")
    assert seasons.season_renew() == {"issued": 1}


def test_a_withdrawal_on_the_opening_day_renews_her(certificate, member, clock):
    invalidate(member, certificate)
    clock("2027-02-15 00:00")
    undo(member)
    assert seasons_held(certificate) == [2026, 2027]


def test_who_is_reminded_and_when(certificate, owner, member, measurer, clock, every_rule):
    validate(member, also_under("sns15", certificate, owner, member, measurer))
    for year in (2027, 2028, 2029):
        clock(f"{year}-02-15 08:00")
        seasons.season_renew()
        assert not seasons.on_last_renewal(JCH, register.search()).exists() or year == 2029
    newer = certify(owner, member, sloop())
    assert [line.boat for line in seasons.on_last_renewal(JCH, register.search())] == [certificate.boat] != [newer.boat]
    reminders = []
    for day in ("2030-01-01", "2030-02-14", "2030-02-15", "2030-02-16", "2031-01-01"):
        clock(f"{day} 08:00")
        with traces() as left:
            seasons.owners_remind()
        reminders.append(left.mail)
    assert not seasons.awaiting_confirmation(JCH, 2031).exists()
    assert list(map(len, reminders)) == [1, 0, 1, 0, 0]
    [mail] = reminders[0]
    assert (mail.subject, "1 March 2030" in mail.text) == ("Éloïse II: please confirm her declaration", True)


def test_a_renewal_finishes_its_own_season_alone(certificate, member, clock):
    seasons.season_open(actor=member, year=2026)
    clock("2027-02-15 08:00")
    seasons.season_renew()
    assert list(Season.objects.filter(finished_at=None).values_list("year", flat=True)) == [2026]


def test_a_last_renewal_is_counted_under_its_own_rule(certificate, owner, member, measurer, every_rule):
    other = validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    Entry.objects.filter(certificate=other).update(season=2026 + JCH.policy.renewals)
    assert not seasons.on_last_renewal(JCH, Entry.objects.all()).exists()
