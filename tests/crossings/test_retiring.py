"""A retired boat, an owner who has died, and the one file on which the council acts."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.errors import Refusal
from boats.acting.co_owners import co_owner_save
from boats.acting.instructions import contact_correct
from boats.models import Notice, Ownership
from boats.thread.posting import post_write
from certificates.desk.listing import owned_boats
from certificates.desk.writing import owners_write
from certificates.models import Certificate, Fall
from certificates.retiring.services import boat_bring_back, boat_retire, death_note
from certificates.seasons import owners_remind, season_renew
from certificates.submitting import declaration_begin
from jauge import privacy
from jauge.demo.cast import submit, validate
from regattas.matching import matches
from regattas.services import regatta_save
from tests.support import office
from tests.support.cases import sloop
from tests.support.moves import (
    JCH,
    WORD,
    by_post,
    confirm,
    fresh,
    invalidate,
    invite,
    merge,
    publish,
    sell,
    sell_at_the_desk,
    undo,
    update,
)
from tests.support.traces import refused, traces

pytestmark = pytest.mark.usefixtures("clock", "db")


def held(certificate):
    return certificate.boat.current_ownership()


def retire(member, certificate):
    boat_retire(actor=member, ownership=held(certificate), reason="Lost off Ushant")


def test_she_is_not_renewed_until_she_is_brought_back(certificate, member, clock):
    retire(member, certificate)
    assert (fresh(certificate).entry.is_valid, owned_boats(state="retired").count()) == (True, 1)
    clock("2027-04-01 12:00")
    assert not season_renew()
    boat_bring_back(actor=member, ownership=held(certificate))
    renewed = Certificate.objects.get(season=2027)
    assert renewed.valid_from.date() == date(2027, 4, 1)
    with refused("already been decided"):
        boat_bring_back(actor=member, ownership=held(certificate))


def test_only_a_member_s_own_message_reaches_her_owner(certificate, member, clock):
    other = office.certify(certificate.declaration.ownership.owner, member, sloop())
    retire(member, certificate)
    with traces() as left:
        publish(member)
        owners_write(actor=member, ownerships=owned_boats(), texts={"en": ("Dinner", "For {boat}")}, topic="t")
        invalidate(member, Certificate.objects.filter(boat=certificate.boat).latest("pk"))
        post_write(actor=member, ownership=held(certificate), text="Is she afloat?")
    assert [mail.subject for mail in left.mail if other.boat.name not in mail.subject + mail.text] == [
        f"{certificate.boat}: a new message"
    ]
    assert "For Moustique" in [mail.text for mail in left.mail]


def test_she_is_not_reminded_and_her_letters_leave_the_queue(member, clock):
    certificate = by_post(member)
    assert Notice.objects.filter(is_to_print=True).exists()
    clock("2029-03-01 12:00")
    season_renew()
    retire(member, certificate)
    clock("2030-01-10 12:00")
    owners_remind()
    assert not Notice.objects.filter(is_to_print=True).exists()
    assert not owned_boats(state="confirm").exists()


def test_nothing_is_declared_for_her_by_any_door(certificate, owner, member):
    submitted = office.change(owner, certificate, work="none", propeller="none")
    with refused("a declaration with the council"):
        retire(member, certificate)
    type(submitted).objects.filter(pk=submitted.pk).update(status="draft")
    retire(member, certificate)
    with refused("She is retired"):
        submit(owner, fresh(submitted), work="none")
    type(submitted).objects.filter(pk=submitted.pk).update(status="withdrawn")
    with refused("She is retired"):
        declaration_begin(actor=owner, ownership=held(certificate), rule=JCH)
    row = update(member, {"certificate": certificate.number, "propeller": "none"}).rows.get()
    assert (row.declaration, "retired" in str(row.notes)) == (None, True)


def test_a_buyer_starts_afresh_and_a_withdrawn_sale_retires_her_again(certificate, owner, member, outsider):
    with pytest.raises(Refusal, match="reason"):
        boat_retire(actor=member, ownership=held(certificate), reason=" ")
    retire(member, certificate)
    with refused("already been decided"):
        retire(member, certificate)
    sellers = held(certificate)
    assert sell(owner, certificate, outsider).retired_on is None
    with refused("changed hands"):
        boat_bring_back(actor=member, ownership=sellers)
    undo(member)
    assert held(certificate).retired_on == date(2026, 6, 10)


def test_a_withdrawal_makes_up_no_renewal_that_she_was_retired_for(certificate, member, clock):
    invalidate(member, certificate)
    retire(member, certificate)
    clock("2027-04-01 12:00")
    season_renew()
    undo(member)
    assert Certificate.objects.count() == 1


def test_a_merge_neither_drops_a_retirement_nor_spreads_it(member):
    kept, double = by_post(member), by_post(member)
    retire(member, double)
    with refused("is retired, and the other is not"):
        merge(member, kept.boat, double.boat)


def test_a_death_recalls_her_letters_and_outlasts_a_mended_name(member):
    certificate = by_post(member)
    death_note(actor=member, ownership=held(certificate))
    assert not Notice.objects.filter(is_to_print=True).exists()
    contact_correct(actor=member, ownership=held(certificate), word=WORD, email="", contact_name="Test caler")
    assert held(certificate).has_died


def test_she_stays_retired_when_her_owner_deletes_her_account(certificate, owner, member, clock):
    retire(member, certificate)
    privacy.account_delete(actor=owner)
    clock("2027-04-01 12:00")
    assert not season_renew()


def test_a_death_holds_where_he_is_a_second_owner_or_comes_in_later_and_not_for_his_club(member):
    elder = {"owner_name": "Test elder", "owner_email": "club@test.example"}
    first = update(member, sloop(name="One", **elder), sloop(name="Club", **elder | {"owner_name": "Test other"}))
    death_note(actor=member, ownership=Ownership.objects.get(boat__name="One"))
    second_owner = {"owner_name": "Ann Trial ; Test elder", "owner_email": "ann@test.example ; club@test.example"}
    later = update(member, sloop(name="Two", **elder), sloop(name="Three", **second_owner))
    with traces() as left:
        invite(member, first)
        invite(member, later)
    assert [(mail.to, mail.subject[:5]) for mail in left.mail] == [
        ("club@test.example", "Club:"),
        ("ann@test.example", "Three"),
    ]


def test_a_race_committee_is_not_promised_her_renewal(certificate, member, outsider):
    regatta = office.regatta_of(outsider, certificate.number)
    day = date(2027, 7, 1)
    regatta_save(actor=outsider, regatta=regatta, name="Test", starts_on=day, ends_on=day)
    assert matches(fresh(regatta))[0].will_renew
    retire(member, certificate)
    assert not matches(fresh(regatta))[0].will_renew


@pytest.mark.parametrize("service", [boat_bring_back, death_note])
def test_they_are_the_council_s_acts(certificate, owner, service):
    with pytest.raises(PermissionDenied):
        service(actor=owner, ownership=held(certificate))


def test_nothing_is_sent_to_an_owner_who_has_died_about_any_boat(certificate, owner, member, clock, as_user):
    second = office.certify(owner, member, sloop())
    partner = {"name": "Test partner", "email": "partner@test.example", "language": "en"}
    co_owner_save(actor=member, ownership=held(second), word=WORD, **partner)
    death_note(actor=member, ownership=held(certificate))
    clock("2027-02-20 12:00")
    with traces() as left:
        season_renew()
    assert {mail.to for mail in left.mail} == {"partner@test.example", member.email}
    letter = Notice.objects.get(is_to_print=True)
    assert (letter.ownership, owner.name in letter.letter) == (held(certificate), False)
    assert "To the heirs of" in as_user(member).get(reverse("letters")).text
    death_note(actor=member, ownership=held(second), has_died=False)
    assert not held(certificate).has_died


def test_she_is_not_invited_but_her_heir_is(member):
    file = update(member, sloop(owner_name="Test elder", owner_email="elder@test.example"))
    ownership = file.rows.get().declaration.ownership
    death_note(actor=member, ownership=ownership)
    hers = {"actor": member, "ownership": ownership, "word": WORD, "sends_invitation": True}
    with traces() as left:
        invite(member, file)
        with refused("has died"):
            contact_correct(**hers, email="elder@test.example", contact_name="Test elder")
        contact_correct(**hers, email="heir@test.example", contact_name="Test heir")
    assert [mail.to for mail in left.mail] == ["heir@test.example"]


def test_her_file_has_her_rating_her_numbers_and_each_act_once(member, as_user):
    certificate = by_post(member)
    boat, number = [certificate.boat_id], [certificate.number]
    page = as_user(member).get(reverse("desk_boat", args=boat)).text
    assert "0.7861" in page
    for name in ("certificate_invalidate", "certificate_correct"):
        assert reverse(name, args=number) in page
    assert reverse("desk_retire", args=boat) in page
    assert (reverse("desk_alteration", args=boat) in page, reverse("desk_write") in page) == (False, False)


def test_one_page_takes_an_owner_s_news_with_figures_or_without(certificate, member, as_user):
    client, url = as_user(member), reverse("desk_declare", args=[certificate.boat_id, "jch"])
    word = {"given_by": "Test caller", "means": "telephone", "way": "no_figures"}
    assert set(client.post(url, word).context["form"].errors) == {"altered_on", "reason"}
    confirm(client, url, {**word, "altered_on": "2026-06-10", "reason": "A longer boom"})
    assert Fall.objects.get().cause == "alteration"
    assert "/declarations/" in client.post(url, {**word, "way": "figures"}).url


def test_a_letter_comes_with_her_valid_certificate_but_not_a_former_owner_s(member, as_user, clock):
    certificate, client = by_post(member), as_user(member)
    assert certificate.public_url in client.get(reverse("letters")).text.partition("Rating certificate")[2]
    sellers = held(certificate)
    bought = sell_at_the_desk(member, certificate, contact_name="Test buyer")
    office_copy = declaration_begin(actor=member, ownership=bought, rule=JCH, word=WORD)
    from_now = validate(member, submit(member, office_copy))
    Notice.objects.exclude(ownership=sellers).delete()
    assert from_now.number not in client.get(reverse("letters")).text
