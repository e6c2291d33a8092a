"""The council withdraws an ending, and an owner can ask it to."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.calendar import day_of, today
from accounts.errors import Refusal
from accounts.models import User
from accounts.people import council_grant
from boats.ownership import ownerships_of
from certificates import register
from certificates.falls.outstanding import outstanding
from certificates.falls.undoing import appeal_open, fall_withdraw
from certificates.models import Entry, Fall
from certificates.previews import edition_publish
from certificates.seasons import season_open
from certificates.standing import decisive_ending
from jauge import auditing, jobs
from jauge.demo.cast import validate
from jauge.waiting import waiting
from regattas.services import ratings_freeze
from rules.drafting import edition_draft
from tests.support.moves import (
    also_under,
    fresh,
    invalidate,
    report_altered,
    sell,
    undo,
)
from tests.support.office import change, entry, inbox, person, regatta_of

pytestmark = pytest.mark.usefixtures("every_rule")


def held_on(*days):
    return [[e.number for e in register.search(on=date.fromisoformat(day))] for day in days]


ENDINGS = {
    "non_compliance": lambda owner, member, certificate: invalidate(member, certificate, today()),
    "alteration": lambda owner, member, certificate: report_altered(owner, certificate),
    "sale": lambda owner, member, certificate: sell(owner, certificate, person("buyer")),
}


@pytest.mark.parametrize("cause", ENDINGS)
def test_each_ending_can_be_withdrawn_and_all_know_of_it(
    certificate, owner, member, outsider, client, clock, signing_key, cause
):
    ratings_freeze(actor=outsider, regatta=regatta_of(outsider, "FRA 1489", date(2026, 7, 1), date(2026, 7, 1)))
    clock("2026-07-01 10:00")
    ENDINGS[cause](owner, member, certificate)
    clock("2026-08-01 10:00")
    undo(member)
    assert (held_on("2026-07-15"), certificate.boat.current_ownership().owner) == ([[certificate.number]], owner)
    assert "On 1 August 2026 the council withdrew this ending" in client.get(certificate.get_absolute_url()).text
    reply = client.get(f"/api/v1/certificates/{certificate}").json()
    assert (reply["status"], reply["ending"], reply["withdrawn_endings"][0]["cause"]) == ("valid", None, cause)
    assert ["counts again from 1 July 2026" in mail.body for mail in inbox(outsider)] == [False, True]
    assert "Wrong boat" in inbox(owner)[-1].body
    assert "Wrong boat" not in client.get(certificate.get_absolute_url()).text + str(reply)
    assert list(auditing.faults()) == []
    with pytest.raises(Refusal, match="already been withdrawn"):
        undo(member)


def test_audit_finds_an_ending_that_was_dropped_with_no_withdrawal(certificate, member, signing_key):
    invalidate(member, certificate)
    Entry.objects.update(was_restored=True)
    assert "wrong was_restored" in "".join(auditing.faults())


def test_she_gets_back_only_the_time_that_no_later_certificate_covers(certificate, owner, member, clock):
    clock("2026-07-01 10:00")
    invalidate(member, certificate)
    clock("2026-08-01 10:00")
    later = validate(member, change(owner, certificate))
    undo(member)
    assert held_on("2026-07-15", "2026-08-01") == [[certificate.number], [later.number]]
    assert (entry(certificate).standing, entry(certificate).is_void) == ("superseded", False)


def test_a_missed_renewal_follows(certificate, member, clock):
    invalidate(member, certificate)
    clock("2027-04-01 10:00")
    undo(member)
    assert (register.search().get().certificate.reason, register.search().get().season) == ("renewal", 2027)


@pytest.mark.parametrize("is_open", [False, True])
def test_but_not_before_the_season_opens(certificate, member, clock, is_open):
    invalidate(member, certificate)
    clock("2027-02-14 10:00")
    if is_open:
        season_open(actor=member, year=2027)
    undo(member)
    assert register.search().get().season == 2026 + is_open


def test_a_missed_edition_follows(certificate, member):
    invalidate(member, certificate)
    draft = edition_draft(actor=member, base=certificate.rule.editions[-1], name="new", first_season=2026)
    edition_publish(actor=member, draft=draft, revision=1)
    jobs.daily()
    undo(member)
    assert (register.search().get().edition, certificate.next.reason) == ("new", "reissue")


def test_another_ending_still_holds(certificate, owner, member, outsider, clock):
    clock("2026-07-01 10:00")
    invalidate(member, certificate)
    clock("2026-08-01 10:00")
    sell(owner, certificate, outsider)
    undo(member, Fall.objects.earliest("pk"))
    assert held_on("2026-07-31", "2026-08-01") == [[certificate.number], []]
    assert decisive_ending(entry(certificate)).cause == "sale"
    assert "withdrawn an ending" in inbox(outsider)[-1].subject
    assert "Wrong boat" not in inbox(outsider)[-1].body


def test_withdrawing_a_report_frees_the_waiting_declaration(certificate, owner, member):
    renamed = change(owner, certificate, name="Renamed")
    report_altered(owner, certificate)
    undo(member)
    assert validate(member, renamed).reason == "details"


def test_a_report_can_be_withdrawn_under_one_rule(certificate, owner, member, measurer):
    validate(member, also_under("sns15", certificate, owner, member, measurer))
    report_altered(owner, certificate)
    with pytest.raises(Refusal, match="at least one"):
        undo(member, rule_keys=["off_soundings"])
    undo(member, rule_keys=["jch"])
    assert [e.rule_key for e in register.search()] == ["jch"]
    assert (undo(member).rule_keys, register.search().count()) == (["sns15"], 2)


def test_a_withdrawn_sale_gives_back_the_boat_and_her_draft(certificate, owner, member, outsider):
    hers = change(owner, certificate, name="Renamed")
    sell(owner, certificate, outsider)
    his = change(outsider, certificate)
    undo(member, rule_keys=[])
    assert (fresh(hers).status, fresh(his).status, ownerships_of(outsider).count()) == ("draft", "withdrawn", 0)
    assert ("withdrawn an ending" in inbox(outsider)[-1].subject, entry(certificate).is_valid) == (True, True)


def test_but_not_a_draft_that_a_later_certificate_has_overtaken(certificate, owner, member, outsider):
    hers = change(owner, certificate, name="Renamed")
    sell(owner, certificate, outsider)
    validate(member, change(outsider, certificate))
    undo(member)
    assert fresh(hers).status == "withdrawn"


def test_sales_are_withdrawn_from_the_last_one_back(certificate, owner, member, outsider):
    sell(owner, certificate, outsider)
    sell(outsider, certificate, person("third"))
    first, second = Fall.objects.order_by("pk")
    with pytest.raises(Refusal, match="sold again"):
        undo(member, first)
    undo(member, second)
    undo(member, first)
    assert certificate.boat.current_ownership().owner == owner


@pytest.mark.parametrize("right_day", [date(2026, 6, 20), date(2026, 7, 20)])
def test_a_sale_with_the_wrong_date_is_recorded_again(certificate, owner, member, outsider, clock, right_day):
    clock("2026-08-01 10:00")
    bought = sell(owner, certificate, outsider, on=date(2026, 7, 1))
    his = validate(member, change(outsider, certificate))
    for day, refusal in ((date(2026, 7, 1), "Nothing has changed"), (date(2026, 8, 2), "future")):
        with pytest.raises(Refusal, match=refusal):
            undo(member, right_day=day)
    undo(member, right_day=right_day)
    assert (day_of(entry(certificate).ends_at), entry(his).is_valid) == (right_day, True)
    assert list(certificate.boat.ownerships.order_by("pk").values_list("since", "until")) == [
        (None, right_day),
        (right_day, None),
    ]
    assert (certificate.boat.current_ownership(), outstanding(certificate.boat_id, certificate.rule)) == (bought, [])


def test_a_sale_cannot_be_moved_to_before_the_one_before(certificate, owner, member, outsider, clock):
    clock("2026-08-01 10:00")
    sell(owner, certificate, outsider, on=date(2026, 7, 1))
    sell(outsider, certificate, owner, on=date(2026, 7, 10))
    with pytest.raises(Refusal, match="before the last sale"):
        undo(member, right_day=date(2026, 6, 30))
    undo(member, right_day=date(2026, 7, 1))


def test_a_declared_alteration_with_the_wrong_date_stays_declared(certificate, owner, member, clock):
    clock("2026-08-01 10:00")
    declared = change(owner, certificate, on=date(2026, 6, 14), propeller="none")
    undo(member, right_day=date(2026, 7, 14))
    assert (held_on("2026-07-13", "2026-07-14"), fresh(declared).altered_on) == (
        [[certificate.number], []],
        date(2026, 7, 14),
    )
    again = Fall.objects.latest("pk")
    assert (again.actor, again.declarations, again.outdated) == (
        member,
        [str(declared.pk)],
        {"jch": [certificate.data]},
    )
    assert validate(member, declared).reason == "minor"


def test_an_owner_asks_and_the_council_answers(certificate, owner, member, outsider, as_user):
    sell(owner, certificate, outsider)
    seller, council, url = as_user(owner), as_user(member), Fall.objects.get().get_absolute_url()
    assert url in seller.get(reverse("my_boats")).text
    seller.post(url, {"message": "I chose the wrong boat"})
    assert "already has your request" in seller.post(url, {"message": "Again"}).text
    assert "asks to undo" in inbox(member)[-1].subject
    assert url in council.get(reverse("council_home")).text
    assert "I chose the wrong boat" not in as_user(outsider).get(url).text
    council.post(url, {"reason": "Send the deed", "refuse": ""})
    assert "Send the deed" in inbox(owner)[-1].body
    assert "already been decided" in council.post(url, {"reason": "No", "refuse": ""}).text
    seller.post(url, {"message": "Here it is"})
    page = council.post(url, {"reason": "Seen"})
    assert (f"{certificate} will be valid again" in page.text, entry(certificate).is_valid) == (True, False)
    council.post(url, {"reason": "Seen", "confirmed": page.context["confirmation"].token})
    assert (entry(certificate).is_valid, waiting()) == (True, [])
    assert list(owner.appeals.order_by("pk").values_list("granted", flat=True)) == [False, True]


def test_who_may_ask_and_who_may_withdraw(certificate, owner, member, outsider):
    sell(owner, certificate, person("buyer"))
    fall = Fall.objects.get()
    with pytest.raises(PermissionDenied):
        appeal_open(actor=outsider, fall=fall, message="Mine")
    with pytest.raises(PermissionDenied):
        undo(outsider)
    with pytest.raises(Refusal, match="reason"):
        fall_withdraw(actor=member, fall=fall, reason=" ")
    council_grant(actor=member, user=owner)
    with pytest.raises(Refusal, match="own boat"):
        undo(User.objects.get(pk=owner.pk))
