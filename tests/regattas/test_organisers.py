import re

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from jauge import privacy
from regattas import services
from regattas.models import OrganiserInvitation
from regattas.organisers.inviting import lapsed_invitations_sweep, organiser_invitation_answer, organiser_invite
from tests.support.office import inbox, person, regatta_of


@pytest.fixture
def cup(outsider, clock):
    return regatta_of(outsider, "Boat\nA")


def invite(cup, email, by=None):
    organiser_invite(actor=by or cup.committee, regatta=cup, email=email)
    return cup.invitations.get(email=email)


def answer(client, invitation, word):
    return client.post(reverse("organiser_answer", args=[invitation.pk]), {"answer": word})


def test_the_page_answers_the_same_whether_or_not_the_address_has_an_account(owner, outsider, clock, as_user):
    def page_after_adding(email):
        url = reverse("organisers", args=[regatta_of(outsider, "Boat\nA").pk])
        text = as_user(outsider).post(url, {"email": email}, follow=True).text
        return re.sub(r'(value|href|action)="[^"]*"', "", text).replace(email, "ADDRESS")

    known = page_after_adding(owner.email)
    assert owner.name not in known
    assert known == page_after_adding("nobody@test.example")
    assert "ADDRESS" in known


def test_a_newcomer_has_no_power_and_shows_no_name_until_she_accepts(cup, as_user):
    invitation, page = invite(cup, "helper@test.example"), reverse("organisers", args=[cup.pk])
    assert reverse("regattas") in inbox("helper@test.example")[0].body
    hers = as_user(person("helper"))
    assert hers.get(cup.get_absolute_url()).status_code == 403
    assert "Test helper" not in as_user(cup.committee).get(page).text
    assert "Test cup" in hers.get(reverse("regattas")).text
    assert hers.get(answer(hers, invitation, "accept").url).status_code == 200
    assert "Test helper" in as_user(cup.committee).get(page).text
    assert not cup.invitations.exists()


def test_she_can_decline(cup, owner, as_user):
    answer(as_user(owner), invite(cup, owner.email), "decline")
    assert (cup.is_run_by(owner), cup.invitations.exists()) == (False, False)


def test_only_an_organiser_invites_and_only_the_invited_answers(cup, owner, member):
    with pytest.raises(PermissionDenied):
        invite(cup, owner.email, by=owner)
    with pytest.raises(PermissionDenied):
        organiser_invitation_answer(actor=member, invitation=invite(cup, owner.email), accepts=True)


def test_an_invitation_is_mailed_once_and_lapses(cup, owner, as_user, clock):
    invite(cup, owner.email)
    invitation = invite(cup, owner.email)
    assert len(inbox(owner)) == 1
    clock("2026-07-11 12:00")
    assert answer(as_user(owner), invitation, "accept").status_code == 403
    answer(as_user(owner), invite(cup, owner.email), "accept")
    assert cup.is_run_by(owner)


def test_a_lapsed_invitation_s_address_is_forgotten(cup, clock):
    invite(cup, "old@test.example")
    clock("2026-07-11 12:00")
    recent = invite(cup, "recent@test.example")
    lapsed_invitations_sweep()
    assert list(cup.invitations.all()) == [recent]


def test_an_invitation_can_be_withdrawn(cup, owner, as_user):
    as_user(cup.committee).post(reverse("organisers", args=[cup.pk]), {"withdraw": invite(cup, owner.email).pk})
    assert not cup.invitations.exists()


def test_an_invitation_ends_with_its_sender_s_role(cup, owner):
    services.organiser_add(actor=cup.committee, regatta=cup, user=owner)
    invite(cup, "friend@test.example", by=owner)
    services.organiser_remove(actor=cup.committee, regatta=cup, user=owner)
    assert not cup.invitations.exists()


def test_a_deleted_account_leaves_no_invitation(cup, owner):
    services.organiser_add(actor=cup.committee, regatta=cup, user=owner)
    invite(cup, "friend@test.example", by=owner)
    invite(regatta_of(cup.committee, "Boat\nB"), owner.email)
    privacy.account_delete(actor=owner)
    assert not OrganiserInvitation.objects.exists()


def test_invitations_are_no_way_to_send_mail_in_bulk(cup, as_user):
    client, url = as_user(cup.committee), reverse("organisers", args=[cup.pk])
    assert [client.post(url, {"email": f"{n}@test.example"}).status_code for n in range(31)] == [302] * 30 + [429]
