import sqlite3
from contextlib import closing
from email import message_from_bytes
from smtplib import SMTPServerDisconnected

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from accounts.mail import mail_deliver_due, mail_store
from accounts.models import OutgoingMail, RefusedAddress
from accounts.outbox import delivery
from jauge import environment
from tests.operations.mail_servers import expired_tls, logging_in
from tests.support.processes import Office, wait_for


def try_now():
    OutgoingMail.objects.exclude(due_at=None).update(due_at=timezone.now())
    return mail_deliver_due()


@pytest.fixture
def send(db, fussy, settings, through):
    settings.JAUGE_BASE_URL = "https://office.test.example"
    through(fussy)
    mail_store(to="owner@test.example", subject="Test", body="Test")
    return try_now


@pytest.mark.parametrize(
    ("stage", "reply", "is_her_address"),
    [
        ("to_recipient", "550 5.1.1 No such user", True),
        ("to_recipient", "550 5.1.10 Recipient not found by SMTP address lookup", True),
        ("to_recipient", "550 5.2.1 This account is disabled", True),
        ("to_recipient", "550 Unrouteable address", True),
        ("to_recipient", "550 Requested action not taken: mailbox unavailable", True),
        ("to_recipient", "550 5.7.1 No such user!", True),
        ("to_recipient", "550 5.1.0 <owner@test.example>: Recipient address rejected: User unknown", True),
        ("to_recipient", "550 5.5.0 Requested action not taken: mailbox unavailable", True),
        ("to_recipient", "550 No mailbox here by that name", True),
        ("to_recipient", "550 Mailbox unavailable: your IP address is block listed", False),
        ("to_recipient", "550 Reverse DNS not found for your host", False),
        ("to_recipient", "554 Client host [unknown] blocked", False),
        ("to_recipient", "550 From address does not exist", False),
        ("to_recipient", "550 User unknown in relay recipient table", True),
        ("to_recipient", "550 5.1.1 Relaying mail to test.example is not allowed", False),
        ("to_recipient", "525 5.7.13 User account disabled", False),
        ("to_recipient", "550 5.7.1 Account disabled", False),
        ("to_recipient", "550 Mailbox unavailable. Reject due to policy restrictions", False),
        ("to_recipient", "550 5.2.1 The user is receiving mail at a rate that prevents delivery", False),
        ("to_recipient", "550 Route not found", False),
        ("to_data", "550 5.1.1 No such user", False),
        ("to_recipient", "550 5.4.5 Daily sending quota exceeded", False),
        ("to_recipient", "550 Too many messages for today", False),
        ("to_recipient", "550 5.1.0 <jauge@localhost>: Sender address rejected: User unknown", False),
        ("to_recipient", "550 Sender verify failed: unrouteable address", False),
        ("to_recipient", "554 5.7.1 <owner@test.example>: Recipient address rejected: Access denied", False),
        ("to_recipient", "554 5.7.1 Relay access denied", False),
        ("to_recipient", "552 5.2.2 Mailbox full", False),
        ("to_recipient", "450 4.1.1 User unknown for now", False),
        ("to_data", "550 5.4.5 Daily sending quota exceeded", False),
        ("to_data", "554 Rejected", False),
        ("to_data", "451 Try later", False),
    ],
)
def test_only_a_refusal_of_the_recipient_marks_her_address(send, fussy, stage, reply, is_her_address):
    setattr(fussy, stage, reply)
    assert send() == 0
    assert list(RefusedAddress.objects.values_list("reply", flat=True)) == [reply] * is_her_address
    setattr(fussy, stage, "250 OK")
    assert send() == (not is_her_address)


def test_an_expired_certificate_on_the_server_costs_no_mail(db, through, settings, mail_server, tmp_path, monkeypatch):
    mail_server.start(tls_context=expired_tls(tmp_path))
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "server.pem"))
    through(mail_server)
    settings.EMAIL_USE_TLS = True
    mail_store(to="owner@test.example", subject="Test", body="Test")
    assert (try_now(), RefusedAddress.objects.count()) == (0, 0)
    assert "expired" in OutgoingMail.objects.get().last_error
    settings.EMAIL_USE_TLS = False
    assert try_now() == 1


@pytest.mark.parametrize("not_offered", ["PLAIN", "LOGIN"])
def test_an_accented_password_works(db, through, settings, mail_server, not_offered):
    mail_server.start(**logging_in("éloïse", "marée haute"), auth_exclude_mechanism=[not_offered])
    through(mail_server)
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "éloïse", "marée basse"
    mail_store(to="owner@test.example", subject="Test", body="Test")
    assert (try_now(), RefusedAddress.objects.count()) == (0, 0)
    settings.EMAIL_HOST_PASSWORD = "marée haute"
    assert try_now() == 1


def test_a_sender_that_cannot_be_written_is_our_fault_and_a_recipient_hers(send, settings):
    settings.DEFAULT_FROM_EMAIL = "a@b@c d"
    assert (send(), RefusedAddress.objects.count()) == (0, 0)
    settings.DEFAULT_FROM_EMAIL = "office@test.example"
    mail_store(to="a@b@c d", subject="Test", body="Test")
    assert (send(), [refused.address for refused in RefusedAddress.objects.all()]) == (1, ["a@b@c d"])


def test_after_five_days_of_excuses_a_mail_is_kept_and_no_address_is_marked(clock, send, fussy):
    fussy.to_data = "451 Try later"
    clock("2026-06-16 12:00")
    send()
    assert OutgoingMail.objects.get().due_at
    send()
    assert list(OutgoingMail.objects.values_list("due_at", "body")) == [(None, "Test")]
    assert not RefusedAddress.objects.exists()


def test_it_speaks_as_the_office_and_keeps_one_message_id(send, fussy):
    fussy.to_data = "451 Try later"
    send()
    send()
    [only] = {message_from_bytes(envelope.content)["Message-ID"].strip() for envelope in fussy.received}
    assert (len(fussy.received), fussy.greeted_as, only.partition("@")[2]) == (
        2,
        "office.test.example",
        "office.test.example>",
    )


@pytest.mark.process
def test_a_slow_server_gets_its_mail_once_and_holds_up_no_pdf(tmp_path, fussy):
    fussy.seconds = 25
    with Office(tmp_path, EMAIL_URL=fussy.url) as office:
        office.run("init")
        office.python("from accounts.mail import mail_store; mail_store(to='slow@test.example', subject='S', body='B')")
        office.start("worker")
        wait_for(lambda: fussy.received)
        fussy.seconds = 0
        office.python("certify(person('owner'), person('member', is_council=True))")
        with closing(sqlite3.connect(office.data / "jauge.sqlite3")) as database:

            def count(rows):
                return database.execute(f"SELECT COUNT(*) FROM {rows}").fetchone()[0]

            wait_for(lambda: count("certificates_signedpdf"))
            assert len(fussy.received) == 1
            wait_for(lambda: not count("accounts_outgoingmail WHERE due_at IS NOT NULL"))
    assert [envelope.rcpt_tos for envelope in fussy.received].count(["slow@test.example"]) == 1


@pytest.mark.parametrize(
    ("url", "port", "kind"),
    [
        ("smtp://h", 25, None),
        ("smtp+tls://h", 587, "TLS"),
        ("smtp+ssl://h", 465, "SSL"),
        ("smtps://h:465", 465, "SSL"),
        ("smtps://h:587", 587, "TLS"),
        ("smtp+tls://h:465", 465, "SSL"),
    ],
)
def test_each_address_means_what_its_user_means(monkeypatch, url, port, kind):
    monkeypatch.setenv("EMAIL_URL", url.replace("//", "//me%40x:a%23b+c@"))
    read = environment.mail(True)
    assert (read["EMAIL_HOST"], read["EMAIL_PORT"], read["EMAIL_HOST_USER"], read["EMAIL_HOST_PASSWORD"]) == (
        "h",
        port,
        "me@x",
        "a#b+c",
    )
    assert [name for name in ("TLS", "SSL") if read[f"EMAIL_USE_{name}"]] == [kind] * bool(kind)


@pytest.mark.parametrize(
    ("url", "hint"), [("smtp+tls://me:12#b@h", "%23"), ("smtp://me:a/b@h", "%2F"), ("smtp+ssl://h:587", "smtp.tls")]
)
def test_one_that_would_be_misread_stops_the_start(monkeypatch, url, hint):
    monkeypatch.setenv("EMAIL_URL", url)
    with pytest.raises(ImproperlyConfigured, match=hint):
        environment.mail(True)


def test_a_mail_that_is_given_up_while_the_server_thinks_stays_so(send, monkeypatch):
    def overtaken(mail):
        delivery.mail_empty(OutgoingMail.objects.all())
        raise TimeoutError

    monkeypatch.setattr(delivery, "send", overtaken)
    assert (send(), OutgoingMail.unsent().count()) == (0, 0)


def test_a_mail_on_which_the_server_hangs_up_holds_up_no_other(send, monkeypatch):
    def hang_up_on_one(mail, deliver=delivery.send):
        if mail.to == "owner@test.example":
            raise SMTPServerDisconnected
        deliver(mail)

    monkeypatch.setattr(delivery, "send", hang_up_on_one)
    mail_store(to="next@test.example", subject="Test", body="Test")
    assert (mail_deliver_due(), mail_deliver_due()) == (0, 1)


def test_a_server_that_hangs_up_on_a_wrong_password_is_not_called_unreachable(db, through, settings, mail_server):
    def refuse(server, *_login):
        server.loop.call_soon(server.transport.close)
        return AuthResult(success=False, handled=False)

    mail_server.start(authenticator=refuse, auth_require_tls=False)
    through(mail_server)
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "jauge", "wrong"
    for name in ("first", "second"):
        mail_store(to=f"{name}@test.example", subject="Test", body="Test")
    try_now()
    assert [mail.trouble for mail in OutgoingMail.objects.all()] == ["login", "login"]
