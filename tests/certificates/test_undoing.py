"""The council withdraws an ending, and an owner can ask it to."""

from datetime import date
from functools import partial

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.calendar import day_of, today
from accounts.errors import Refusal
from accounts.models import User
from accounts.people import council_grant
from boats.declarations import open_declaration
from boats.models import Declaration, Ownership
from boats.ownership import boat_create, claim_open, invitations_for, ownerships_of
from certificates import register
from certificates.falls.outstanding import outstanding
from certificates.falls.undoing import appeal_open, appeal_refuse, fall_withdraw, may_read, sale_bring_forward
from certificates.models import Entry, Fall, Withdrawal
from certificates.previews import edition_publish
from certificates.sales import claim_decide, sale_record
from certificates.seasons import season_open
from certificates.standing import decisive_ending
from certificates.submitting import alteration_report, declaration_begin
from jauge import auditing, jobs
from jauge.demo.cast import declare, submit, validate
from jauge.waiting import waiting
from regattas.services import ratings_freeze
from rules.drafting import edition_draft
from tests.support.cases import sloop
from tests.support.moves import (
    JCH,
    WORD,
    also_under,
    by_post,
    correct,
    fresh,
    invalidate,
    report_altered,
    sell,
    undo,
    uphold,
)
from tests.support.office import change, entry, inbox, inspect, person, regatta_of
from tests.support.traces import record, refused, traces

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
    assert ("cancelled her sale" in inbox(outsider)[-1].subject, entry(certificate).is_valid) == (True, True)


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


def test_an_appeal_and_its_refusal_are_recorded_and_told(certificate, owner, member, outsider):
    Ownership.objects.update(representative=outsider)
    invalidate(member, certificate)
    fall, boat = Fall.objects.get(), certificate.boat
    with traces() as left:
        assert appeal_open(actor=owner, fall=fall, message="It is spruce").message == "It is spruce"
    assert left.audit == [record(owner, "Asked to undo an ending", boat)]
    asked = "Éloïse II: an owner asks to undo an ending", "It is waiting for a decision."
    assert left.mail == [(member.email, *asked, fall.get_absolute_url())]
    appeal_open(actor=outsider, fall=fall, message="It is")
    with traces() as left:
        appeal_refuse(actor=member, fall=fall, reason="No")
    assert left.audit == [record(member, "Refused to undo an ending", boat, "No")]
    answer = "Éloïse II: the ending stands", "The council writes: No", fall.get_absolute_url()
    assert sorted(left.mail) == [(outsider.email, *answer), (owner.email, *answer)]
    assert [appeal.granted for appeal in fall.appeals.all()] == [False, False]


def test_a_withdrawal_is_recorded_and_told_to_a_former_owner_too(certificate, owner, member, outsider):
    invalidate(member, certificate)
    appeal = appeal_open(actor=owner, fall=(fall := Fall.objects.get()), message="It is spruce")
    sell(owner, certificate, outsider)
    with traces() as left:
        assert undo(member, fall).reason == "Wrong boat"
    assert (left.audit, fresh(appeal).granted) == (
        [record(member, "Withdrew an ending", certificate.boat, "Wrong boat")],
        True,
    )
    subject = "Éloïse II: the council has withdrawn an ending"
    fact = "Her invalidation from 10 June 2026 is withdrawn."
    assert left.mail == [
        (owner.email, subject, f"{fact} The council writes: Wrong boat", reverse("my_boats")),
        (outsider.email, subject, f"{fact} She has no valid certificate.", reverse("my_boats")),
    ]


def test_a_seller_who_never_appealed_is_told_and_a_boat_with_no_account_needs_nobody(
    certificate, owner, member, outsider
):
    invalidate(member, certificate)
    sell(owner, certificate, outsider)
    undo(member, Fall.objects.earliest("pk"))
    assert "withdrawn an ending" in inbox(owner)[-1].subject
    invalidate(member, posted := by_post(member))
    undo(member)
    assert entry(posted).is_valid


def test_who_may_read_a_reason(certificate, owner, member, outsider):
    agent = person("agent")
    Ownership.objects.update(representative=agent)
    invalidate(member, certificate)
    assert [may_read(reader, Fall.objects.get()) for reader in (member, owner, agent, outsider)] == [True] * 3 + [False]
    sell(owner, certificate, outsider)
    assert [may_read(reader, Fall.objects.earliest("pk")) for reader in (owner, agent, outsider)] == [
        True,
        False,
        False,
    ]


def test_a_fall_is_read_again_only_once_her_lock_is_held(certificate, member, monkeypatch):
    """A colleague withdraws it while this member waits for the lock."""
    invalidate(member, certificate)
    fall = Fall.objects.get()
    meanwhile = partial(Withdrawal.objects.create, fall=fall, rule_keys=["jch"], actor=member, reason="First")
    monkeypatch.setattr("certificates.falls.undoing.history_lock", lambda _boat_id: meanwhile())
    with refused("already been withdrawn"):
        undo(member, fall)


def test_a_slip_in_a_withdrawal_is_refused_on_its_field(certificate, owner, member, outsider, clock):
    clock("2026-08-01 10:00")
    invalidate(member, certificate)
    with refused("at least one", "rule_keys"):
        undo(member, rule_keys=[])
    assert undo(member, rule_keys=["jch", "sns15"]).rule_keys == ["jch"]
    sell(owner, certificate, outsider, on=date(2026, 7, 1))
    sell(outsider, certificate, owner, on=date(2026, 7, 10))
    for day, words in (("08-02", "future"), ("07-10", "Nothing has changed"), ("06-30", "before the last sale")):
        with refused(words, "right_day"):
            undo(member, right_day=date.fromisoformat(f"2026-{day}"))


def test_a_later_fall_of_another_kind_does_not_hold_a_sale(certificate, owner, member, outsider):
    sale_record(actor=owner, ownership=certificate.declaration.ownership, sold_on=today(), email=outsider.email)
    bought = certificate.boat.current_ownership()
    alteration_report(actor=member, ownership=bought, rule=JCH, altered_on=today(), reason="A boom", word=WORD)
    undo(member, Fall.objects.earliest("pk"))
    assert (certificate.boat.current_ownership().owner, invitations_for(outsider).count()) == (owner, 0)


def test_a_withdrawn_sale_reopens_a_first_declaration(clock, owner, member, outsider):
    first = declare(owner, sloop())
    sale_record(actor=owner, ownership=first.ownership, sold_on=today(), email="")
    undo(member)
    assert fresh(first).status == "draft"


def test_a_withdrawn_sale_reopens_a_measurement_under_a_rule_that_it_did_not_end(
    certificate, owner, member, measurer, outsider
):
    validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    again = also_under("off_soundings", certificate, owner, member, measurer)
    sell(owner, certificate, outsider)
    undo(member)
    assert fresh(again).status == "draft"


def test_a_claim_moves_no_sale_when_none_is_on_record(certificate, member):
    sale_bring_forward(member, certificate.boat, today())
    assert not Fall.objects.exists()


def test_redating_a_sale_moves_no_other(certificate, owner, member, outsider, clock):
    clock("2026-08-01 10:00")
    sell(owner, certificate, outsider, on=date(2026, 7, 1))
    sell(outsider, certificate, owner, on=date(2026, 7, 1))
    undo(member, right_day=date(2026, 7, 5))
    since = certificate.boat.ownerships.order_by("pk").values_list("since", flat=True)
    assert list(since) == [None, date(2026, 7, 1), date(2026, 7, 5)]


def test_a_redated_fall_is_about_the_same_state(certificate, owner, member, measurer, clock):
    clock("2026-07-01 10:00")
    uphold(member, inspect(measurer, certificate, {"lwl": "9.4"}))
    mended = validate(member, submit(owner, open_declaration(certificate.declaration.ownership, JCH)))
    undo(member, right_day=date(2026, 6, 20))
    first, again = Fall.objects.order_by("pk").values("reason", "latest", "measured")
    assert (again, day_of(entry(certificate).ends_at), entry(mended).is_valid) == (first, date(2026, 6, 20), True)


def test_an_alteration_moved_to_before_a_measurement_spares_it(certificate, owner, member, measurer, clock):
    clock("2026-07-01 10:00")
    measured = validate(member, also_under("off_soundings", certificate, owner, member, measurer))
    report_altered(owner, certificate)
    undo(member, right_day=date(2026, 6, 20))
    assert (entry(certificate).is_valid, entry(measured).is_valid) == (False, True)


def test_only_a_certificate_that_gains_time_is_announced(certificate, owner, member, clock, monkeypatch):
    heard = []
    monkeypatch.setattr("certificates.falls.undoing.restoration_listeners", [heard.append])
    clock("2026-07-01 10:00")
    fallen = correct(member, certificate, bh=3.2)
    invalidate(member, fallen)
    clock("2026-08-01 10:00")
    validate(member, change(owner, fallen))
    undo(member)
    assert [line.number for line in heard] == [fallen.number]
    assert (certificate.endings.count(), fallen.endings.latest("pk").actor) == (1, member)


def test_a_renewal_before_the_sale_does_not_keep_her_draft_closed(certificate, owner, member, outsider, clock):
    hers = change(owner, certificate, name="Renamed")
    clock("2027-02-15 08:00")
    jobs.daily()
    sell(owner, certificate, outsider)
    undo(member)
    assert fresh(hers).status == "draft"


def test_a_request_to_undo_a_sale_follows_it_to_its_new_day(certificate, owner, member, outsider, clock):
    clock("2026-08-01 10:00")
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=date(2026, 7, 1), message="Mine")
    sell(owner, certificate, outsider)
    appeal_open(actor=owner, fall=Fall.objects.get(), message="I never sold her")
    appeal_refuse(actor=member, fall=Fall.objects.get(), reason="Send proof")
    appeal_open(actor=owner, fall=Fall.objects.get(), message="Here it is")
    with traces() as left:
        claim_decide(actor=member, claim=claim, granted=True, reason="The deed")
    first, moved = Fall.objects.order_by("pk")
    assert (first.stands, moved.stands, moved.actor, day_of(moved.effective_at)) == (
        False,
        True,
        member,
        date(2026, 7, 1),
    )
    assert [fall.appeals.get().granted for fall in (first, moved)] == [False, None]
    text = "The council has recorded that she was sold on 1 July 2026. If that is wrong, tell it."
    assert left.mail[0] == (owner.email, "Éloïse II: she has a new owner", text, moved.get_absolute_url())


def test_a_request_that_is_still_open_on_a_withdrawn_fall_can_be_closed(certificate, owner, member, as_user):
    invalidate(member, certificate)
    undo(member)
    fall, council = Fall.objects.get(), as_user(member)
    fall.appeals.create(asked_by=owner, message="It is spruce")
    assert 'name="refuse"' in council.get(fall.get_absolute_url()).text
    council.post(fall.get_absolute_url(), {"reason": "Done already", "refuse": ""})
    assert waiting() == []


def test_nobody_asks_to_undo_what_is_undone(certificate, owner, member):
    invalidate(member, certificate)
    undo(member)
    with refused("already been withdrawn"):
        appeal_open(actor=owner, fall=Fall.objects.get(), message="It is spruce")


def test_a_claim_brings_forward_a_sale_by_someone_with_no_account(clock, member, outsider):
    posted = by_post(member)
    clock("2026-08-01 10:00")
    claim = claim_open(actor=outsider, boat=posted.boat, sold_on=date(2026, 7, 1), message="Mine")
    sale_record(actor=member, ownership=posted.declaration.ownership, sold_on=today(), email="", word=WORD)
    claim_decide(actor=member, claim=claim, granted=True, reason="The deed")
    assert day_of(entry(posted).ends_at) == date(2026, 7, 1)


def test_redating_a_report_from_before_her_first_certificate_spares_it(clock, owner, member):
    held = boat_create(actor=owner, owner=owner, name="Moustique")
    declaration_begin(actor=owner, ownership=held, rule=JCH)
    alteration_report(actor=owner, ownership=held, rule=JCH, altered_on=today(), reason="A boom")
    Declaration.objects.update(draft=sloop())
    first = validate(member, submit(owner, Declaration.objects.get()))
    undo(member, right_day=date(2026, 6, 1))
    assert entry(first).is_valid
