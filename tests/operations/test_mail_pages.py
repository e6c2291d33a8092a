"""The council mends the office's mail from its own pages."""

from email import message_from_bytes

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.mail import mail_deliver_due, mail_store
from accounts.models import MailServer, OutgoingMail, RefusedAddress
from accounts.outbox import mending
from accounts.outbox.delivery import refused_mail_sweep
from boats.acting.instructions import contact_correct
from boats.ownership import boat_create
from certificates.documents.keys import key_renew
from jauge.handover.keeping import keepers_save
from tests.operations.mail_servers import logging_in
from tests.support import moves, office
from tests.support.office import logged_in_afresh

SERVER, SECRET = reverse("mail_server"), "marée $haute"


@pytest.fixture
def desk(member):
    return logged_in_afresh(member, headers={"Origin": "http://testserver"})


@pytest.fixture
def typed(mail_server, settings):
    """In production, with no server in the environment."""
    settings.EMAIL_BACKEND = "accounts.outbox.smtp.NoBackend"
    mail_server.start(**logging_in("jauge", SECRET))
    place = {"host": "127.0.0.1", "port": mail_server.port, "encryption": "none"}
    return {**place, "user": "jauge", "password": SECRET, "sender": "office@test.example"}


def test_mail_waits_for_a_server_which_is_saved_only_once_its_test_has_gone(desk, typed, mail_server):
    office.person("colleague", is_council=True)
    mail_store(to="owner@test.example", subject="Test", body="Test")
    assert mail_deliver_due() == 0
    assert "No mail server is set" in desk.get(reverse("council_home")).text + desk.get(reverse("mail")).text
    wrong = desk.post(SERVER, {**typed, "password": "basse mer"}).text
    assert ("Check the user name" in wrong, "basse mer" in wrong, MailServer.objects.exists()) == (True, False, False)
    assert "wrong. Ask its provider" in desk.post(SERVER, {**typed, "encryption": "starttls"}).text
    desk.post(SERVER, typed)
    assert mail_deliver_due() == 2
    assert [each.rcpt_tos[0].partition("@")[0] for each in mail_server.received] == ["member", "owner", "colleague"]
    assert message_from_bytes(mail_server.received[1].content)["From"] == "office@test.example"
    assert all(
        "haute" not in desk.get(reverse(name)).text for name in ("mail", "mail_server", "handover", "audit_trail")
    )


def test_the_saved_password_goes_to_no_other_place(desk, typed, fussy):
    desk.post(SERVER, typed)
    assert desk.post(SERVER, {**typed, "password": "", "sender": "new@test.example"}).status_code == 302
    assert "Give the password" in desk.post(SERVER, {**typed, "password": "", "port": fussy.port}).text
    assert list(MailServer.objects.values_list("sender", "password")) == [("new@test.example", SECRET)]


def test_it_takes_a_fresh_login_and_keeps_no_password_meanwhile(member, as_user, typed):
    stale = as_user(member)
    page = stale.post(SERVER, {**typed, "_seen": "{}", "_for": member.pk}, HTTP_ORIGIN="http://testserver", follow=True)
    assert (page.request["PATH_INFO"], MailServer.objects.exists()) == (reverse("account_reauthenticate"), False)
    assert "haute" not in str(dict(stale.session))
    stale.post(reverse("account_reauthenticate"), {"password": office.PASSWORD})
    assert "office@test.example" in stale.get(SERVER).text


def test_the_environment_wins_and_the_page_says_so(desk, typed, fussy, through, settings):
    desk.post(SERVER, typed)
    settings.JAUGE_MAIL_FROM = settings.DEFAULT_FROM_EMAIL = "fixed@test.example"
    assert "JAUGE_MAIL_FROM" in desk.get(SERVER).text
    assert "from fixed@test.example" in desk.get(reverse("mail")).text
    through(fussy)
    assert "set by EMAIL_URL" in desk.get(SERVER, follow=True).text
    assert "set by EMAIL_URL" in desk.post(SERVER, typed).text
    assert "The test has gone" in desk.post(reverse("test_mail"), follow=True).text
    assert len(fussy.received) == 1


def test_an_invitation_that_failed_is_not_counted_as_sent_and_can_be_sent_again(clock, member, desk, fussy, through):
    through(fussy)
    held = boat_create(actor=member, owner=None, name="Invited")
    contact_correct(actor=member, ownership=held, word=moves.WORD, email="her@test.example", sends_invitation=True)
    fussy.to_data = "554 Rejected"
    for day in (10, 16, 17):
        clock(f"2026-06-{day} 12:00")
        mail_deliver_due()
    assert len(fussy.received) == 2
    assert "Invitation waiting to go" in desk.get(reverse("desk_boat", args=[held.boat_id])).text
    assert "not reached their readers: 1" in desk.get(reverse("council_home")).text
    page = desk.get(reverse("mail")).text
    assert ("did not take it" in page, "sign up or log in" in page) == (True, False)
    fussy.to_data = "250 OK"
    desk.post(reverse("mail_send_again"))
    assert mail_deliver_due() == 1
    assert "10 Jun 2026" in message_from_bytes(fussy.received[-1].content)["Date"]


def test_a_refused_mail_is_kept_for_a_month_and_its_mark_can_be_cleared(clock, desk, fussy, through):
    through(fussy)
    fussy.to_recipient = "550 5.1.1 No such user"
    for name in ("first", "second", "third"):
        mail_store(to=f"{name}@test.example", subject="Test", body="Test")
    mail_deliver_due()
    first, second, _third = OutgoingMail.objects.order_by("pk")
    fussy.to_recipient = "250 OK"
    desk.post(reverse("mail_send_again"))
    assert mail_deliver_due() == 0
    desk.post(reverse("mail_send_again"), {"mail": first.pk})
    assert "being sent" in desk.post(reverse("mail_give_up", args=[first.pk])).text
    desk.post(reverse("mail_give_up", args=[second.pk]))
    desk.post(reverse("mail_clear_mark"), {"address": second.to})
    assert (mail_deliver_due(), [mark.address for mark in RefusedAddress.objects.all()]) == (1, ["third@test.example"])
    mail_store(to="later@test.example", subject="Test", body="Test")
    mail_deliver_due()
    for day, kept in (("07-09", 1), ("07-11", 0)):
        clock(f"2026-{day} 12:00")
        refused_mail_sweep()
        assert OutgoingMail.objects.exclude(body="").count() == kept


@pytest.mark.parametrize(
    ("reply", "is_doubted"), [("553 [SSL] certificate has expired", True), ("550 No such user", False)]
)
def test_a_mark_that_the_last_release_made_wrongly_is_pointed_out(desk, reply, is_doubted):
    RefusedAddress.objects.create(address="her@test.example", reply=reply)
    assert ("the office’s own" in desk.get(reverse("mail")).text) == is_doubted


@pytest.mark.parametrize(
    ("service", "terms"),
    [
        (mending.mail_test, {"server": None}),
        (mending.mail_server_set, {"server": MailServer(user="jauge")}),
        (mending.mail_send_again, {}),
        (mending.mail_give_up, {"pk": 1}),
        (mending.mark_clear, {"address": ""}),
        (key_renew, {}),
        (keepers_save, {"changed": []}),
    ],
)
def test_only_the_council_may(owner, service, terms):
    with pytest.raises(PermissionDenied):
        service(actor=owner, **terms)
