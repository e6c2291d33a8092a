"""RFC 5321: wait long for a reply (4.5.3.2), and try again for some days (4.5.4.1). A mail is emptied only once it has
gone: until then the council can have it sent again."""

import hashlib
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from email.utils import format_datetime

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.message import sanitize_address
from django.db import DatabaseError, connection
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import MailServer, OutgoingMail, RefusedAddress
from accounts.outbox.server import connected, councils_server, sender_for
from accounts.outbox.smtp import office_domain
from accounts.outbox.troubles import BadAddress, Failure, Trouble, failure_of
from letterhead.models import Letterhead

logger = logging.getLogger(__name__)
LEASE = timedelta(seconds=60)
LONGEST_WAIT = timedelta(minutes=15)
GIVE_UP_AFTER = timedelta(days=5)
REFUSED_KEPT_FOR = timedelta(days=30)
MOST_ENCLOSURES_IN_A_ROW = 10

enclosure_finders: list[Callable[[str], bytes | None]] = []
"""The PDF with that number, if it can be had. A mail goes without it rather than wait: it has the link."""


@contextmanager
def _lease_kept(mail: OutgoingMail) -> Iterator[None]:
    """The lease keeps other workers off. It is renewed while the server thinks, and runs out if we are killed."""
    is_over = threading.Event()

    def renew() -> None:
        while not is_over.wait(LEASE.total_seconds() / 3):
            with suppress(DatabaseError):
                OutgoingMail.objects.filter(pk=mail.pk).exclude(due_at=None).update(due_at=timezone.now() + LEASE)
            connection.close()

    keeper = threading.Thread(target=renew, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        is_over.set()
        keeper.join()


def send_through(server: MailServer | None, mail: OutgoingMail, timeout: int) -> None:
    try:
        sanitize_address(mail.to, "utf-8")
    except ValueError as error:
        raise BadAddress from error
    council = Letterhead.current().contact_email
    message = EmailMessage(
        mail.subject, mail.body, sender_for(server), [mail.to], reply_to=[council] if council else []
    )
    for finder in enclosure_finders if mail.enclosure else ():
        if content := finder(mail.enclosure):
            message.attach(f"{mail.enclosure}.pdf", content, "application/pdf")
    # The same at each try, so that a mailbox that got it twice shows it once, and a late one says when it was true.
    digest = hashlib.sha256(f"{mail.pk} {mail.created_at.timestamp()} {mail.to}".encode()).hexdigest()[:32]
    message.extra_headers = {
        "Message-ID": f"<{digest}@{office_domain()}>",
        "Date": format_datetime(mail.created_at),
        "Auto-Submitted": "auto-generated",
    }
    with connected(server, timeout) as backend:
        backend.send_messages([message])


def send(mail: OutgoingMail) -> None:
    send_through(councils_server(), mail, settings.EMAIL_TIMEOUT)


def mail_empty(mails: QuerySet[OutgoingMail], why_unsent: str = "") -> int:
    """Finished mail keeps only its key: it may hold a reset link or a private message."""
    return mails.update(due_at=None, failed_at=None, to="", subject="", body="", last_error=why_unsent, trouble="")


def refused_mail_sweep() -> None:
    """Not while no later mail has gone, since the refusal may then be of the office after all."""
    refused = OutgoingMail.objects.filter(trouble=Trouble.ADDRESS, pk__lt=OutgoingMail.last_gone())
    mail_empty(refused.filter(failed_at__lt=timezone.now() - REFUSED_KEPT_FOR), "Refused")


def _put_off(mail: OutgoingMail, failure: Failure) -> None:
    now = timezone.now()
    logger.warning("Mail %s was not sent, and is kept: %s", mail.pk, failure.reply or failure.trouble)
    if failure.trouble == Trouble.ADDRESS:
        RefusedAddress.objects.update_or_create(address=mail.to.lower(), defaults={"reply": failure.reply, "at": now})
    # The council may have given it up while the server was thinking.
    row = OutgoingMail.objects.filter(pk=mail.pk).exclude(to="")
    may_be_this_mail = failure.code and failure.trouble in (Trouble.MAILBOX, Trouble.OTHER)
    # Twice running, since its days may have gone by while the server was down.
    is_hopeless = may_be_this_mail and mail.trouble == failure.trouble and now > mail.created_at + GIVE_UP_AFTER
    if failure.trouble == Trouble.ADDRESS or is_hopeless:
        row.update(due_at=None, failed_at=now, last_error=failure.reply, trouble=failure.trouble)
        return
    wait = timedelta(seconds=2 ** min(mail.attempts + 1, 12))
    # A server that has said 5xx is asked only about once an hour.
    due_at = now + (wait if failure.code >= 500 else min(wait, LONGEST_WAIT))
    if failure.trouble in (Trouble.LOGIN, Trouble.SENDER, Trouble.QUOTA) and not failure.code:
        # The others wait with it: a login for each would get the office banned.
        row |= OutgoingMail.objects.filter(due_at__lte=now)
    row.update(due_at=due_at, last_error=failure.reply, trouble=failure.trouble)


def _due(most: int) -> list[OutgoingMail]:
    """Each address gets its mail in order. But a login code must not wait while a whole season's PDFs are made."""
    due = OutgoingMail.objects.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")
    mails = list(due[:most])
    enclosing = [mail for mail in mails if mail.enclosure]
    if len(enclosing) <= MOST_ENCLOSURES_IN_A_ROW:
        return mails
    hurried = list(due.filter(to__in=due.filter(enclosure="").values("to"))[:most])
    return hurried or enclosing[:MOST_ENCLOSURES_IN_A_ROW]


def mail_deliver_due(most: int = 100) -> int:
    sent = 0
    for mail in _due(most):
        row = OutgoingMail.objects.filter(pk=mail.pk)
        if not row.filter(due_at=mail.due_at).update(due_at=timezone.now() + LEASE, attempts=mail.attempts + 1):
            continue
        try:
            with _lease_kept(mail):
                send(mail)
        except Exception as error:
            failure = failure_of(error)
            _put_off(mail, failure)
            if failure.code:
                continue
            break
        mail_empty(row)
        RefusedAddress.objects.filter(address=mail.to.lower()).delete()
        sent += 1
    return sent
