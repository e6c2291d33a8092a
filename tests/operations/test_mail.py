import asyncio
import sqlite3
from contextlib import closing
from email import message_from_bytes

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from accounts.mail import mail_deliver_due, mail_store
from accounts.models import OutgoingMail, RefusedAddress
from jauge import environment
from tests.operations.conftest import MailServer
from tests.support.processes import Office, wait_for


class Fussy(MailServer):
    to_recipient = to_data = "250 OK"
    seconds, greeted_as = 0, ""

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.greeted_as = session.host_name
        envelope.rcpt_tos.append(address)
        return self.to_recipient

    async def handle_DATA(self, server, session, envelope):
        self.received.append(envelope)
        await asyncio.sleep(self.seconds)
        return self.to_data


@pytest.fixture
def fussy():
    server = Fussy()
    server.start()
    yield server
    server.stop()


@pytest.fixture
def send(db, fussy, settings):
    settings.EMAIL_BACKEND, settings.JAUGE_BASE_URL = "accounts.outbox.smtp.EmailBackend", "https://office.test.example"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", fussy.port
    mail_store(to="owner@test.example", subject="Test", body="Test")

    def try_now():
        OutgoingMail.objects.exclude(due_at=None).update(due_at=timezone.now())
        return mail_deliver_due()

    return try_now


@pytest.mark.parametrize(
    ("stage", "reply", "is_for_good"),
    [
        ("to_recipient", "550 5.1.1 No such user", True),
        ("to_data", "554 Rejected", True),
        ("to_recipient", "450 Greylisted", False),
        ("to_data", "451 Try later", False),
        ("to_recipient", "554 5.7.1 Relay access denied", False),
    ],
)
def test_only_a_permanent_refusal_stops_the_retries(send, fussy, stage, reply, is_for_good):
    setattr(fussy, stage, reply)
    assert send() == 0
    assert list(RefusedAddress.objects.values_list("reply", flat=True)) == [reply] * is_for_good
    setattr(fussy, stage, "250 OK")
    assert send() == (not is_for_good)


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
