"""A merged boat has one history, and one owner."""

from datetime import date

import pytest
from django.urls import reverse

from accounts.calendar import day_of
from boats.models import Boat
from boats.ownership import boat_create, invitation_accept, ownerships_of
from boats.thread.posting import post_write
from certificates import register
from certificates.changes import minor_changes_left
from certificates.models import Fall
from certificates.reviewing import review_of
from certificates.submitting import declaration_begin
from jauge import auditing, jobs
from jauge.demo.cast import validate
from regattas.matching import matches
from regattas.services import ratings_freeze
from tests.support.cases import sloop
from tests.support.moves import (
    JCH,
    WORD,
    by_post,
    confirm,
    fresh,
    invalidate,
    merge,
    report_altered,
    sell,
    sell_at_the_desk,
    undo,
    update,
    validate_all,
)
from tests.support.office import certify, change, draft_change, entry, regatta_of
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "signing_key")


@pytest.fixture
def twice(owner, member, clock):
    records = certify(owner, member, sloop()), certify(owner, member, sloop(name="Mosquito"))
    clock("2026-07-01 10:00")
    return records


@pytest.mark.parametrize("cause", ["alteration", "non_compliance"])
def test_a_fall_on_the_other_record_ends_the_one_that_is_kept(twice, owner, member, clock, cause):
    kept, double = twice
    report_altered(owner, double) if cause == "alteration" else invalidate(member, double)
    clock("2026-08-01 10:00")
    merge(member, kept.boat, double.boat)
    assert (entry(kept).standing, day_of(entry(kept).ends_at)) == ("invalidated", date(2026, 7, 1))
    assert review_of(change(owner, kept, propeller="none")).falls[0].cause == cause
    clock("2027-02-15 08:00")
    assert (jobs.daily(), list(auditing.faults())) == ({}, [])


def test_the_page_says_so_first_and_one_withdrawal_undoes_it(twice, member, as_user, clock):
    kept, double = twice
    invalidate(member, double)
    clock("2026-08-01 10:00")
    desk, typed = as_user(member), {"double": double.boat_id, "reason": "Twice"}
    url = reverse("desk_merge", args=[kept.boat_id]) + "?q=Mosquito"
    assert f"Certificate {kept.number} will be invalid from 1 July 2026" in desk.post(url, typed).text
    assert Fall.objects.get().get_absolute_url() in confirm(desk, url, typed).text
    undo(member)
    assert ([valid.number for valid in register.search()], list(auditing.faults())) == ([kept.number], [])


def test_a_date_that_is_put_right_moves_on_both_records(twice, member, clock):
    kept, double = twice
    invalidate(member, double)
    merge(member, kept.boat, double.boat)
    clock("2026-08-01 10:00")
    undo(member, right_day=date(2026, 6, 20))
    assert {day_of(entry(each).ends_at) for each in twice} == {date(2026, 6, 20)}


def test_a_fall_that_is_recorded_after_the_merge_reaches_back_into_the_other_record(twice, member, clock):
    kept, double = twice
    merge(member, kept.boat, double.boat)
    clock("2026-08-01 10:00")
    invalidate(member, kept, since=date(2026, 6, 20))
    assert not register.search(on=date(2026, 6, 25)).exists()


@pytest.mark.parametrize(("figures", "standing"), [({}, "invalidated"), ({"bh": 2.3}, "valid")])
def test_declaring_her_again_as_a_new_boat_answers_a_fall_only_with_new_figures(
    owner, member, clock, figures, standing
):
    invalidate(member, double := certify(owner, member, sloop()))
    clock("2026-07-01 10:00")
    kept = certify(owner, member, sloop(**figures))
    merge(member, kept.boat, double.boat)
    assert entry(kept).standing == standing


def test_the_record_that_answered_a_fall_is_the_one_to_keep(twice, owner, member, clock):
    stale, altered = twice
    answer = validate(member, change(owner, altered, propeller="none"))
    clock("2026-08-01 10:00")
    with refused("other way round"):
        merge(member, stale.boat, altered.boat)
    merge(member, altered.boat, stale.boat)
    assert [valid.number for valid in register.search(on=date(2026, 7, 15))] == [answer.number]


def test_a_sale_on_the_other_record_ends_an_import_that_had_no_owner(owner, member, outsider, clock, as_user):
    validate_all(member, update(member, sloop(name="Mosquito")))
    kept, double = register.search().get().certificate, certify(owner, member, sloop())
    post_write(actor=member, ownership=kept.declaration.ownership, text="For the seller")
    clock("2026-07-01 10:00")
    sell(owner, double, outsider)
    merge(member, kept.boat, double.boat)
    assert (entry(kept).standing, ownerships_of(outsider).get().boat) == ("invalidated", kept.boat)
    assert "For the seller" not in as_user(outsider).get(reverse("thread", args=[kept.boat_id])).text


def test_the_buyer_s_own_certificate_stands(owner, member, outsider, clock):
    double = certify(owner, member, sloop())
    clock("2026-07-01 10:00")
    sell(owner, double, outsider, on=date(2026, 6, 20))
    kept = certify(outsider, member, sloop())
    merge(member, kept.boat, double.boat)
    assert entry(kept).is_valid


def test_her_changes_are_counted_on_both_records(twice, owner, member):
    kept, double = (validate(member, change(owner, each, work="none", propeller="none")) for each in twice)
    merge(member, kept.boat, double.boat)
    assert minor_changes_left(kept) == 0
    with refused("all her minor changes"):
        change(owner, kept, propeller="folding")


def test_she_keeps_her_standing_in_a_past_regatta(owner, member, outsider, clock):
    double = certify(owner, member, sloop())
    regatta = regatta_of(outsider, "Boat\nMoustique", date(2026, 6, 12), date(2026, 6, 13))
    ratings_freeze(actor=outsider, regatta=regatta)
    clock("2026-07-01 10:00")
    merge(member, certify(owner, member, sloop()).boat, double.boat)
    [match] = matches(regatta)
    assert (match.check, match.entry.number, match.has_moved) == ("valid", double.number, False)


@pytest.mark.parametrize("seller", [{}, {"email": "seller@test.example"}])
def test_a_seller_with_no_account_is_not_the_buyer(outsider, member, seller):
    records = by_post(member, **seller).boat, certify(outsider, member, sloop()).boat
    for kept, double in (records, records[::-1]):
        with refused("different owners"):
            merge(member, kept, double)


@pytest.mark.parametrize("email", ["", "buyer@test.example"])
def test_the_seller_does_not_get_the_boat_from_a_buyer_with_no_account(twice, member, email):
    sellers, sold = twice
    sell_at_the_desk(member, sold, email)
    with refused("different owners"):
        merge(member, sellers.boat, sold.boat)


def test_a_record_with_no_owner_brings_nothing_private_to_a_buyer(certificate, member, outsider, as_user, clock):
    stub = boat_create(actor=member, owner=None, name="Stub")
    post_write(actor=member, ownership=stub, text="For the seller")
    clock("2026-07-01 10:00")
    invitation_accept(actor=outsider, ownership=sell_at_the_desk(member, certificate, outsider.email))
    merge(member, certificate.boat, stub.boat)
    assert fresh(stub.boat).merged_into == Boat.objects.get(is_removed=False)
    assert "For the seller" not in as_user(outsider).get(reverse("thread", args=[certificate.boat_id])).text


def imported_late(member, clock, **row):
    clock("2026-08-01 10:00")
    validate_all(member, update(member, sloop(name="Mosquito", attested_year=2024, **row)))
    return register.search().get(name="Mosquito").certificate


def test_an_old_row_that_came_in_after_the_sale_is_still_the_seller_s(member, clock):
    double = by_post(member)
    clock("2026-07-01 10:00")
    sell_at_the_desk(member, double, contact_name="Test buyer")
    merge(member, imported_late(member, clock, owner_name="Test buyer").boat, double.boat)
    assert not register.search().exists()


def test_an_old_row_does_not_undo_an_alteration_that_was_declared(owner, member, clock):
    first = certify(owner, member, sloop(propeller="folding"))
    clock("2026-07-01 10:00")
    validate(member, change(owner, first, propeller="none"))
    kept = imported_late(member, clock, propeller="folding")
    with refused("other way round"):
        merge(member, kept.boat, first.boat)


def test_a_withdrawn_sale_gives_a_merged_boat_s_draft_back(twice, owner, member, outsider):
    kept, double = twice
    merge(member, kept.boat, double.boat)
    draft = draft_change(owner, kept, club="Test club")
    sell(owner, kept, outsider)
    undo(member)
    assert fresh(draft).status == "draft"


def test_a_renewal_that_the_closed_record_missed_is_made_up(owner, member, clock):
    invalidate(member, double := certify(owner, member, sloop()))
    clock("2027-02-15 08:00")
    jobs.daily()
    clock("2027-06-01 10:00")
    kept = certify(owner, member, sloop(bh=2.3))
    clock("2027-06-10 10:00")
    merge(member, kept.boat, double.boat)
    undo(member)
    held = [register.search(on=day).get().certificate.data["bh"] for day in (date(2027, 4, 15), date(2027, 6, 5))]
    assert (held, list(auditing.faults())) == ([2.49, 2.3], [])


@pytest.mark.parametrize("is_kept", [True, False])
def test_a_word_on_a_record_that_names_nobody_does_not_pass_to_the_other_s_owner(outsider, member, clock, is_kept):
    records = [imported_late(member, clock).boat, certify(outsider, member, sloop()).boat]
    declaration_begin(actor=member, ownership=records[0].current_ownership(), rule=JCH, word=WORD)
    merge(member, *(records if is_kept else records[::-1]))
    held = ownerships_of(outsider).get()
    assert [each.instructions.count() for each in (held, *held.merged.all())] == [0, 0][: 1 + is_kept]


def test_a_buyer_is_not_asked_for_the_certificate_that_a_merge_gives_her(member, clock):
    double = by_post(member, contact_name="Test seller")
    clock("2026-07-01 10:00")
    sell_at_the_desk(member, double, contact_name="Test buyer")
    kept = by_post(member, contact_name="Test buyer")
    merge(member, kept.boat, double.boat)
    waiting = kept.boat.current_ownership().notices.filter(is_to_print=True)
    assert [letter.subject for letter in waiting] == ["Moustique: her certificate is issued"]


def test_the_seller_gets_her_back_if_the_sale_that_a_merge_carried_is_withdrawn(owner, member, outsider, clock):
    double = certify(owner, member, sloop())
    kept = imported_late(member, clock)
    sell(owner, double, outsider)
    merge(member, kept.boat, double.boat)
    undo(member, kept.boat.falls.get())
    assert (ownerships_of(owner).get().boat, entry(kept).is_valid, list(auditing.faults())) == (kept.boat, True, [])
