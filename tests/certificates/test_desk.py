import re

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import RefusedAddress, User
from accounts.people import user_create
from boats.acting.instructions import contact_correct
from boats.models import Declaration, Notice
from boats.ownership import boat_create, ownerships_of
from certificates.desk import listing
from certificates.reviewing import review_of
from certificates.sales import sale_record
from certificates.submitting import alteration_report, declaration_begin
from jauge import auditing, jobs
from jauge.about.editing import letterhead_save
from jauge.demo.cast import declare, validate
from tests.support.cases import ketch, sloop
from tests.support.moves import (
    JCH,
    WORD,
    by_post,
    confirm,
)
from tests.support.office import certify, entry, inbox, person, picture

ASKED = {"given_by": "Test caller", "means": "letter"}


@pytest.fixture(autouse=True)
def office(clock, signing_key):
    pass


def test_a_change_by_telephone_is_the_owner_s_and_another_member_validates_it(certificate, owner, member, as_user):
    colleague, desk = person("colleague", is_council=True), as_user(member)
    url = reverse("desk_declare", args=[certificate.boat_id, "jch"])
    review = desk.post(url, {**ASKED, "words": "Of 3 June", "file": picture()}).url
    draft = Declaration.objects.get(status="draft")
    desk.post(
        reverse("declaration_step", args=[draft.pk, "rig"]), {"sail_material": 2, "propeller": "none", "winches": "no"}
    )
    draft.refresh_from_db()
    desk.post(review, {"attest_all": "on", "work": "none", "revision": draft.revision})
    assert "No fixed propeller" in inbox(owner)[-1].body
    with pytest.raises(Refusal, match="another member"):
        validate(member, draft)
    page = as_user(colleague).get(reverse("review", args=[draft.pk])).text
    assert all(text in page for text in ("acted for Test caller", "Of 3 June", "/scans/"))
    assert validate(colleague, draft).minor_change == 1


def test_a_lone_member_validates_her_own_typing_and_the_record_says_so(member, as_user):
    story = as_user(member).get(reverse("desk_boat", args=[by_post(member).boat_id])).text
    assert "being the council’s only member" in story


def test_only_the_council_acts_on_a_word(certificate, outsider):
    acting = {"actor": outsider, "ownership": certificate.declaration.ownership, "word": WORD}
    for act in (
        lambda: declaration_begin(rule=JCH, **acting),
        lambda: sale_record(sold_on=today(), email="", **acting),
        lambda: alteration_report(rule=JCH, altered_on=today(), reason="x", **acting),
        lambda: contact_correct(email="thief@test.example", **acting),
    ):
        with pytest.raises(PermissionDenied):
            act()


def test_the_council_adds_a_boat_and_records_a_sale(member, as_user):
    desk, typed = (
        as_user(member),
        {**ASKED, "name": "Moustique", "contact_name": "Test caller", "contact_language": "fr"},
    )
    sold = by_post(member)
    assert "already has Moustique" in desk.post(reverse("desk_add"), typed).text
    assert confirm(desk, reverse("desk_add"), typed).context["step"] == "Name and rig"
    page = confirm(
        desk, reverse("desk_sale", args=[sold.boat_id]), {**ASKED, "sold_on": today(), "email": "b@test.example"}
    )
    assert not entry(sold).is_valid
    assert "has not been told" in page.text


def test_a_new_address_moves_the_boat_and_tells_the_old_account(certificate, owner, member):
    letterhead_save(actor=member, contact_name="Test secretary", contact_email="council@test.example")
    contact_correct(actor=member, ownership=certificate.declaration.ownership, word=WORD, email="new@test.example")
    assert not ownerships_of(owner)
    assert "left this account" in inbox(owner)[-1].subject
    [invitation] = inbox("new@test.example")
    assert all(text in invitation.body for text in ("Jauge keeps", "Éloïse II (FRA 1489)", "Test secretary"))
    assert invitation.reply_to == ["council@test.example"]


def test_a_renewal_counts_who_was_told_and_prints_letters_for_the_rest(certificate, member, as_user, clock):
    by_post(member, "Posted", contact_address="1 Test quay", contact_language="fr")
    by_post(member, "Mailed", email="mailed@test.example")
    by_post(member, "Bounced", email="gone@test.example")
    inbox(member)
    RefusedAddress.objects.create(address="gone@test.example", reply="550 no such user")
    clock("2027-02-15 08:00")
    jobs.daily()
    desk = as_user(member)
    assert "by email: 2. With no working address: 2." in desk.get(reverse("season")).text
    assert "renewed" in inbox("mailed@test.example")[-1].subject
    letters = desk.get(reverse("letters"), {"topic": "renewal:2027"})
    assert all(text in letters.text for text in ("1 Test quay", "Bonjour Test caller", "Bounced"))
    desk.post(reverse("letters"), {"letter": [letter.pk for letter in letters.context["letters"]]})
    assert not Notice.objects.filter(topic="renewal:2027", is_to_print=True)
    assert "550 no such user" in desk.get(reverse("desk"), {"contact": "bounced"}).text
    for day in ("2028-02-15", "2029-02-15", "2030-01-10", "2030-01-11"):
        clock(f"{day} 08:00")
        jobs.daily()
    assert Notice.objects.filter(topic="confirm:2030").count() == 4
    assert [line.must_confirm for line in listing.lines(listing.owned_boats(state="confirm"))] == [True] * 4


def test_the_list_filters_and_exports_in_a_fixed_number_of_queries(certificate, member, as_user):
    desk = as_user(member)

    def queries():
        with CaptureQueriesContext(connection) as made:
            desk.get(reverse("desk"))
        return len(made)

    by_post(member, "Posted", contact_telephone="06 07")
    few = queries()
    by_post(member, "Mailed", email="mailed@test.example")
    boat_create(actor=member, owner=None, name="Blank")
    assert queries() == few
    for asked, names in (
        ({"state": "none"}, ["Blank"]),
        ({"contact": "uninvited"}, ["Mailed"]),
        ({"contact": "none", "state": "valid"}, ["Posted"]),
        ({"contact": "account"}, ["Éloïse II"]),
        ({"q": "06 07"}, ["Posted"]),
        ({"q": certificate.number}, ["Éloïse II"]),
    ):
        assert [held.boat.name for held in listing.owned_boats(**asked)] == names
        assert [line.ownership.boat.name for line in desk.get(reverse("desk"), asked).context["lines"]] == names
    assert [held.boat.name for held in listing.between(listing.owned_boats(), 1, 3)] == ["Éloïse II", "Mailed"]
    assert desk.get(reverse("desk_export", args=["csv"]), {"q": "posted"}).getvalue().count(b"\n") == 2


def test_writing_to_a_list_is_previewed_and_goes_once_in_each_language(owner, member, as_user):
    certify(owner, member, ketch())
    certify(owner, member, sloop())
    by_post(member, "Mailed", email="mailed@test.example", contact_language="fr")
    by_post(member, "Posted")
    typed = {"subject_en": "Dinner", "text_en": "100% for {boat}", "subject_fr": "Dîner", "text_fr": "Pour {boat}"}
    desk, before = as_user(member), len(inbox(owner))
    assert "By email: 2. By a letter for you to print: 1. (Posted)" in desk.post(reverse("desk_write"), typed).text
    assert len(inbox(owner)) == before
    for _ in range(2):
        assert "by email: 2. With no working address: 1." in confirm(desk, reverse("desk_write"), typed).text
    assert ["100% for Éloïse II, Moustique" in mail.body for mail in inbox(owner)[before:]] == [True]
    assert "Pour Mailed" in inbox("mailed@test.example")[-1].body


def test_merged_records_keep_their_links_and_numbers(owner, member, as_user, client, clock):
    double, kept = certify(owner, member, sloop()), by_post(member, contact_name=owner.name)
    typed = {"double": double.boat_id, "reason": "Declared twice"}
    confirm(as_user(member), reverse("desk_merge", args=[kept.boat_id]), typed)
    assert (entry(double).standing, entry(kept).standing) == ("superseded", "valid")
    assert [held.boat_id for held in ownerships_of(owner)] == [kept.boat_id]
    assert kept.number in client.get(double.get_absolute_url()).text
    history = client.get(reverse("boat", args=[double.boat_id]), follow=True).text
    assert double.number in history and kept.number in history
    assert len(client.get(f"/api/v1/boats/{double.boat_id}").json()["certificates"]) == 2
    clock("2027-02-15 08:00")
    assert jobs.daily() == {"issued": 1}
    assert list(auditing.faults()) == []


def test_a_correction_adds_and_removes_sails(owner, member, as_user):
    first, desk = certify(owner, member, sloop()), as_user(member)
    url = reverse("certificate_correct", args=[first.number])
    typed = {field.name: field.value() for field in desk.get(url).context["form"] if field.value()}
    typed |= {"reason": "Misread", "remove_sails": ["2"]}
    assert "sails.3.hlu" in desk.post(url, {**typed, "add_sail": "gennaker"}).context["form"].errors
    desk.post(url, {**typed, "sails.3.kind": "gennaker", "sails.3.hlu": "8", "sails.3.hlp": "4"})
    assert [sail["kind"] for sail in first.next.data["sails"]] == ["bermudan", "headsail", "gennaker"]


def test_validating_leads_on_to_the_next(owner, member, as_user):
    first, second = (declare(owner, sloop(name=name)) for name in ("One", "Two"))
    typed = {"seen": review_of(first).seen, "onward": ""}
    assert as_user(member).post(reverse("review_validate", args=[first.pk]), typed).url == reverse(
        "review", args=[second.pk]
    )


def test_a_colleague_is_invited_by_mail_and_the_first_steps_follow(member, as_user):
    desk = as_user(member)

    def done():
        return [step.is_done for step in desk.get(reverse("council_home")).context["first_steps"]]

    assert done()[:4] == [False] * 4
    desk.post(reverse("test_mail"))
    desk.post(reverse("council_add"), {"email": "new@test.example"})
    desk.post(
        reverse("measurer_add"), {"email": "tape@test.example", "area": "Bay", "starts_on": today(), "ends_on": today()}
    )
    assert re.search("http\\S+signup", inbox("new@test.example")[0].body)
    assert done()[:4] == [False, True, True, False]
    new, tape = (user_create(email=f"{name}@test.example", name=name, password=None) for name in ("new", "tape"))
    assert (User.objects.get(pk=new.pk).is_council, tape.is_measurer, User.objects.get(pk=tape.pk).is_council) == (
        True,
        True,
        False,
    )


def test_an_invitation_lapses(member, as_user, clock):
    as_user(member).post(reverse("council_add"), {"email": "late@test.example"})
    clock("2026-08-01 08:00")
    assert not User.objects.get(pk=user_create(email="late@test.example", name="Late", password=None).pk).is_council
