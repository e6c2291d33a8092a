"""RFC 5321: wait long for a reply (4.5.3.2), try again after a 4xx and never after a 5xx (4.2.1), and give up after
some days (4.5.4.1)."""

import hashlib
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.core.mail import EmailMessage, get_connection
from django.db import DatabaseError, connection
from django.utils import timezone

from accounts.models import OutgoingMail, RefusedAddress
from accounts.outbox.smtp import office_domain
from letterhead.models import Letterhead

logger = logging.getLogger(__name__)
LEASE = timedelta(seconds=60)
LONGEST_WAIT = timedelta(minutes=15)
GIVE_UP_AFTER = timedelta(days=5)
# The server's objection is to the office, not to the recipient, so the operator can mend it.
_NOT_LOGGED_IN = ("5.7.0", "5.7.1", "5.7.8", "relay", "authenticat")


@contextmanager
def _lease_kept(mail: OutgoingMail) -> Iterator[None]:
    """The lease keeps other workers off. It is renewed while the server thinks, and runs out if we are killed."""
    is_over = threading.Event()

    def renew() -> None:
        while not is_over.wait(LEASE.total_seconds() / 3):
            with suppress(DatabaseError):
                OutgoingMail.objects.filter(pk=mail.pk).update(due_at=timezone.now() + LEASE)
            connection.close()

    keeper = threading.Thread(target=renew, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        is_over.set()
        keeper.join()


def send(mail: OutgoingMail) -> None:
    # The same at each try, so that a mailbox that got it twice shows it once.
    digest = hashlib.sha256(f"{mail.pk} {mail.created_at.timestamp()} {mail.to}".encode()).hexdigest()[:32]
    headers = {"Message-ID": f"<{digest}@{office_domain()}>", "Auto-Submitted": "auto-generated"}
    council = Letterhead.current().contact_email
    server = get_connection()
    try:
        server.open()
        message = EmailMessage(mail.subject, mail.body, to=[mail.to], reply_to=[council] if council else None)
        message.extra_headers = headers
        server.send_messages([message])
    finally:
        # A failure to say goodbye is no reason to send it again.
        with suppress(OSError):
            server.close()


def _reply(error: Exception) -> tuple[int, str]:
    """What the server said of this mail. Code 0 means that the fault is not the mail's own."""
    if isinstance(error, SMTPRecipientsRefused):
        code, words = next(iter(error.recipients.values()))
    elif isinstance(error, SMTPDataError):
        code, words = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        return (553, str(error)) if isinstance(error, ValueError) else (0, repr(error))
    text = words.decode(errors="replace") if isinstance(words, bytes) else str(words)
    is_ours = code == 530 or (
        isinstance(error, SMTPRecipientsRefused) and any(w in text.lower() for w in _NOT_LOGGED_IN)
    )
    # 4.5.3.1.10: a 552 to a recipient means "too many", and is temporary.
    return 0 if is_ours else 452 if code == 552 and isinstance(error, SMTPRecipientsRefused) else code, f"{code} {text}"


def _close(mail: OutgoingMail, error: str = "") -> None:
    """Finished mail keeps only its key: it may hold a reset link or a private message."""
    OutgoingMail.objects.filter(pk=mail.pk).update(due_at=None, to="", subject="", body="", last_error=error)


def mail_deliver_due(most: int = 100) -> int:
    sent = 0
    for mail in OutgoingMail.objects.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")[:most]:
        row = OutgoingMail.objects.filter(pk=mail.pk)
        if not row.filter(due_at=mail.due_at).update(due_at=timezone.now() + LEASE, attempts=mail.attempts + 1):
            continue
        try:
            with _lease_kept(mail):
                send(mail)
        except Exception as error:
            code, text = _reply(error)
            if code >= 500 or (code and timezone.now() > mail.created_at + GIVE_UP_AFTER):
                RefusedAddress.objects.update_or_create(
                    address=mail.to.lower(), defaults={"reply": text[:300], "at": timezone.now()}
                )
                _close(mail, f"Refused: {code}")
                logger.warning("Mail %s was refused for good: %s", mail.pk, text)
                continue
            wait = min(timedelta(seconds=2 ** min(mail.attempts + 1, 12)), LONGEST_WAIT)
            row.update(due_at=timezone.now() + wait, last_error=text)
            logger.warning("Mail %s was not sent, and will be tried again: %s", mail.pk, text)
            if code:
                continue
            break
        _close(mail)
        RefusedAddress.objects.filter(address=mail.to.lower()).delete()
        sent += 1
    return sent
