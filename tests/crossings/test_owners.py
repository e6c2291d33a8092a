"""An owner is the office's own record, whoever typed her in and whether or not she has an account."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.calendar import today
from accounts.people import council_remove, measurer_revoke
from boats.acting.co_owners import co_owner_save
from boats.acting.instructions import contact_correct
from boats.letters.telling import reachable
from boats.models import Notice, Ownership
from boats.ownership import claim_open, invitation_resend
from boats.thread.posting import post_write
from certificates.desk.writing import owners_write
from certificates.fleet import importing
from certificates.reviewing import review_of
from certificates.sales import claim_decide, sale_record
from certificates.submitting import declaration_begin
from jauge import jobs
from jauge.about.editing import letterhead_save
from jauge.demo.cast import submit, validate
from jauge.privacy import account_delete
from measurers import visits
from tests.support.cases import sloop
from tests.support.moves import (
    JCH,
    WORD,
    by_post,
    confirm,
    fresh,
    invalidate,
    invite,
    sell,
    sell_at_the_desk,
    settle,
    undo,
    update,
    validate_all,
)
from tests.support.office import inbox, person
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "signing_key")
ASKED = {"given_by": "Test caller", "means": "letter"}
HERS = "hers@test.example"


@pytest.fixture
def secretary(member):
    return person("secretary", is_council=True, language="es")


def letters(desk):
    return [f"{letter.subject}\n{letter.letter}" for letter in desk.get(reverse("letters")).context["letters"]]


@pytest.mark.parametrize("leaving", ["removed", "deleted"])
def test_owners_are_still_mailed_after_the_secretary_has_left(member, secretary, clock, leaving):
    invite(secretary, validate_all(secretary, update(secretary, sloop(owner_email=HERS))))
    council_remove(actor=member, user=secretary) if leaving == "removed" else account_delete(actor=secretary)
    clock("2027-02-15 08:00")
    jobs.daily()
    assert ("renewed" in inbox(HERS)[-1].subject, Notice.objects.filter(is_to_print=True).count()) == (True, 0)


def test_a_secretary_who_has_left_reads_no_address_and_gives_no_boat_away(member, secretary, as_user):
    invite(secretary, validate_all(secretary, update(secretary, sloop(owner_email=HERS))))
    imported = Ownership.objects.get()
    bought = sell_at_the_desk(secretary, imported.declarations.get().certificates.get(), "buyer@test.example")
    council_remove(actor=member, user=secretary)
    client = as_user(secretary)
    assert "buyer@test.example" not in client.get(reverse("my_boats")).text
    assert client.get(reverse("invitation_resend", args=[bought.boat_id])).status_code == 403
    with pytest.raises(PermissionDenied):
        invitation_resend(actor=fresh(secretary), ownership=bought, email="friend@test.example")


def test_a_file_stops_inviting_when_its_sender_leaves(member, secretary):
    file = update(secretary, sloop(owner_email=HERS))
    importing.fleet_invite(actor=secretary, file=file)
    council_remove(actor=member, user=secretary)
    assert (settle(file).stage, inbox(HERS), importing.awaiting_invitation(file).count()) == ("imported", [], 1)


def test_a_measurer_s_powers_end_with_her_term_and_her_owner_is_still_mailed(member, measurer, as_user):
    measuring = visits.new_boat_measure(actor=measurer, rule=JCH, name="New", sail_number="", email=HERS)
    measurer_revoke(actor=member, appointment=measurer.appointments.get())
    assert [reader.email for reader in reachable(fresh(measuring.ownership))] == [HERS]
    for url in (reverse("invitation_resend", args=[measuring.boat_id]), reverse("declaration", args=[measuring.pk])):
        assert as_user(measurer).get(url).status_code == 403


def test_a_request_for_a_measurer_outlives_the_member_who_made_it(certificate, member, secretary, measurer):
    held = certificate.declaration.ownership
    visit = visits.visit_ask(actor=secretary, ownership=held, rule=JCH, message="Please", purpose="measure")
    council_remove(actor=member, user=secretary)
    assert visits.measurement_start(actor=measurer, visit=fresh(visit)).measurer == measurer


def test_a_seller_s_word_is_not_the_office_s_even_if_he_joins_the_council(certificate, owner, member):
    bought = sale_record(actor=owner, ownership=certificate.declaration.ownership, sold_on=today(), email=HERS)
    type(owner).objects.filter(pk=owner.pk).update(is_council=True)
    assert reachable(fresh(bought)) == []


def test_a_seller_cannot_redirect_a_buyer_whom_the_office_has_recorded(certificate, owner, member):
    bought = sale_record(actor=owner, ownership=certificate.declaration.ownership, sold_on=today(), email=HERS)
    contact_correct(actor=member, ownership=bought, word=WORD, email=HERS, contact_telephone="06 07")
    with pytest.raises(PermissionDenied):
        invitation_resend(actor=owner, ownership=bought, email="friend@test.example")


def test_an_owner_with_no_account_is_mailed_of_a_withdrawal(member):
    invalidate(member, by_post(member, email=HERS))
    undo(member)
    assert "withdrawn an ending" in inbox(HERS)[-1].subject
    assert "Wrong boat" in inbox(HERS)[-1].body


def test_a_letter_that_a_withdrawal_makes_untrue_leaves_the_queue(member, as_user):
    invalidate(member, by_post(member))
    undo(member)
    waiting = letters(as_user(member))
    assert [("invalidated" in text, "withdrawn an ending" in text) for text in waiting] == [
        (False, False),
        (False, True),
    ]


def test_a_withdrawn_sale_is_told_to_a_seller_and_a_buyer_with_no_account(member):
    sell_at_the_desk(member, by_post(member, email=HERS), "buyer@test.example")
    undo(member)
    seller, buyer = inbox(HERS)[-1], inbox("buyer@test.example")[-1]
    assert "in your name again. Certificate JCH-2026-0001 is valid." in seller.body
    assert "is cancelled. She is no longer in your name." in buyer.body
    assert ["Wrong boat" in mail.body for mail in (seller, buyer)] == [True, False]


def test_her_pdf_and_her_invitation_are_in_her_own_language(member, secretary, settings):
    settings.LANGUAGE_CODE = "fr"
    rows = sloop(owner_email=HERS), sloop(name="Other", owner_language="en")
    invite(secretary, validate_all(secretary, update(secretary, *rows)))
    issued = {held.boat.name: held.boat.certificates.get().language for held in Ownership.objects.all()}
    assert issued == {"Moustique": "fr", "Other": "en"}
    assert inbox(HERS)[-1].body.startswith("Bonjour")


def test_a_buyer_recorded_at_the_desk_is_told_that_she_needs_a_certificate(certificate, member):
    sell_at_the_desk(member, certificate, HERS)
    [invitation] = inbox(HERS)
    assert ("needs a certificate" in invitation.body, "need do nothing" in invitation.body) == (True, False)


@pytest.mark.parametrize(("email", "is_invited"), [("", False), (HERS, False), (HERS, True)])
def test_she_is_only_sent_where_she_can_go(member, clock, as_user, email, is_invited):
    letterhead_save(actor=member, contact_name="Test secretary", telephone="01 02")
    by_post(member, email=email, sends_invitation=is_invited)
    for year in range(2027, 2031):
        clock(f"{year}-02-15 08:00")
        jobs.daily()
    text = inbox(HERS)[-1].body if email else letters(as_user(member))[-1]
    assert "confirm that her figures are still right" in text
    assert ("/my/" in text, "sign up" in text, "online" in text) == (is_invited, is_invited, False)
    assert "Test secretary, 01 02" in text


def test_a_letter_promises_no_email_and_a_reminder_goes_once_she_has_confirmed(member, as_user, clock):
    held = by_post(member).declaration.ownership
    for year in range(2027, 2031):
        clock(f"{year}-02-15 08:00")
        jobs.daily()
    confirming = declaration_begin(actor=member, ownership=held, rule=JCH, word=WORD)
    validate(member, submit(member, confirming, sends_receipt=True))
    waiting = "\n".join(letters(as_user(member)))
    assert ("we have your declaration" in waiting, "email" in waiting, "please confirm" in waiting) == (
        True,
        False,
        False,
    )


def test_the_desk_records_a_buyer_who_has_only_a_postal_address(certificate, member, as_user):
    desk = as_user(member)
    buyer = {"contact_name": "Test buyer", "contact_address": "2 Test quay", "contact_language": "fr"}
    confirm(desk, reverse("desk_sale", args=[certificate.boat_id]), {**ASKED, "sold_on": today(), **buyer})
    page = desk.get(reverse("letters")).text
    assert all(text in page for text in ("2 Test quay", "Bonjour Test buyer"))
    assert "/my/" not in "".join(letters(desk))


def test_two_owners_are_each_written_to_in_their_own_way(certificate, owner, member, as_user, clock):
    desk, url = as_user(member), reverse("desk_co_owner_add", args=[certificate.boat_id])
    desk.post(url, {**ASKED, "name": "Test mailed", "email": HERS, "language": "es"})
    desk.post(url, {**ASKED, "name": "Test posted", "address": "3 Test quay", "language": "fr"})
    clock("2027-02-15 08:00")
    jobs.daily()
    desk = as_user(member)
    assert ("renewed" in inbox(owner)[-1].subject, inbox(HERS)[-1].body[:16]) == (True, "Hola, Test maile")
    assert all(text in desk.get(reverse("letters")).text for text in ("3 Test quay", "Bonjour Test posted"))
    assert HERS in desk.get(reverse("desk_export", args=["csv"]), {"q": "Test mailed"}).getvalue().decode()


def test_a_second_owner_judges_nothing_and_does_not_pass_to_a_buyer(certificate, member, secretary, as_user):
    typed = {**ASKED, "name": "Test secretary", "email": secretary.email, "language": "en"}
    as_user(member).post(reverse("desk_co_owner_add", args=[certificate.boat_id]), typed)
    with refused("own boat"):
        invalidate(secretary, certificate)
    bought = sell_at_the_desk(member, certificate, HERS)
    assert [reader.email for reader in reachable(fresh(bought))] == [HERS]


def test_a_claimant_does_not_inherit_another_person_s_details(member, outsider):
    certificate = by_post(member, contact_telephone="06 07")
    claim = claim_open(actor=outsider, boat=certificate.boat, sold_on=None, message="Mine")
    claim_decide(actor=member, claim=claim, granted=True, reason="Checked")
    held = certificate.boat.current_ownership()
    assert (held.owner, held.contact_telephone, held.instructions.count()) == (outsider, "", 0)
    assert review_of(certificate.declaration).falls == []


@pytest.mark.parametrize(("ticked", "telephone"), [({"is_on_record": "on"}, "06 07"), ({}, "")])
def test_the_council_says_whether_the_claimant_is_the_owner_on_record(member, outsider, as_user, ticked, telephone):
    boat = by_post(member, contact_name="", email=HERS, contact_telephone="06 07").boat
    claim = claim_open(actor=outsider, boat=boat, sold_on=None, message="Mine")
    desk, url = as_user(member), reverse("claim_decide", args=[claim.pk])
    typed = {"granted": "yes", "reason": "Checked", **ticked}
    desk.post(url, typed) if ticked else confirm(desk, url, typed)
    assert (boat.current_ownership().owner, boat.current_ownership().contact_telephone) == (outsider, telephone)


def test_a_seller_cannot_hand_on_what_the_office_has_filed_for_the_buyer(certificate, owner, member):
    bought = sale_record(actor=owner, ownership=certificate.declaration.ownership, sold_on=today(), email=HERS)
    post_write(actor=member, ownership=bought, text="For the buyer")
    with pytest.raises(PermissionDenied):
        invitation_resend(actor=owner, ownership=bought, email="friend@test.example")


def test_a_corrected_date_keeps_the_letter_and_follows_it_with_another(member, as_user, clock):
    first = by_post(member)
    clock("2026-07-01 10:00")
    invalidate(member, first)
    undo(member, right_day=date(2026, 6, 25))
    invalidated, corrected = letters(as_user(member))[1:]
    assert "A carbon mast" in invalidated
    assert "now runs from 25 June 2026, and not from 1 July 2026. She has no valid certificate." in corrected
    undo(member)
    assert not any("A carbon mast" in letter for letter in letters(as_user(member)))


def test_another_owner_keeps_her_language_and_her_letters(certificate, owner, member, as_user):
    held = certificate.declaration.ownership
    co_owner_save(actor=member, ownership=held, word=WORD, name="Test second", address="3 Test quay", language="fr")
    owners_write(actor=member, ownerships=[held], texts={"en": ("Dinner", "Come"), "fr": ("Dîner", "Venez")}, topic="t")
    assert "Come" in inbox(owner)[-1].body
    account_delete(actor=owner)
    assert ["Venez" in letter for letter in letters(as_user(member))] == [True]


def test_the_buyer_s_word_is_not_filed_under_the_seller_s_name(member):
    with refused("seller’s name", "given_by"):
        sell_at_the_desk(member, by_post(member), HERS, is_buyers_word=True)


def test_withdrawing_a_sale_says_first_who_gets_her_and_what_stays_valid(certificate, owner, member, outsider, as_user):
    bought = sell(owner, certificate, outsider)
    theirs = validate(member, submit(outsider, declaration_begin(actor=outsider, ownership=bought, rule=JCH)))
    account_delete(actor=owner)
    page = as_user(member).post(certificate.boat.falls.get().get_absolute_url(), {"reason": "No sale"}).text
    assert all(text in page for text in ("no owner on record", f"{theirs.number} will stay valid"))


@pytest.mark.parametrize("email", ["", "outsider@test.example"])
def test_the_owner_on_record_who_gives_the_date_of_her_purchase_keeps_her_certificate(member, outsider, as_user, email):
    held = by_post(member, email=email, contact_telephone="06 07")
    claim = claim_open(actor=outsider, boat=held.boat, sold_on=date(2015, 5, 1), message="Mine since 2015")
    typed = {"granted": "yes", "reason": "Checked", "is_on_record": "on"}
    as_user(member).post(reverse("claim_decide", args=[claim.pk]), typed)
    assert (fresh(held.declaration.ownership).owner, fresh(held.entry).is_valid) == (outsider, True)


def test_a_buyer_s_word_cannot_sell_a_boat_that_has_changed_hands_since(certificate, member):
    held = certificate.declaration.ownership
    sell_at_the_desk(member, certificate)
    with refused("changed hands"):
        sale_record(actor=member, ownership=held, sold_on=today(), email="", word=WORD, is_buyers_word=True)
