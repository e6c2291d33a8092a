"""The outbox. A mail is written in the transaction of its cause, so a failure to send undoes nothing."""

import logging
from collections.abc import Iterable
from datetime import date, timedelta
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import formats, timezone, translation
from django.utils.translation import gettext

from accounts.models import OutgoingMail, User

logger = logging.getLogger(__name__)
LEASE = timedelta(seconds=60)
LONGEST_WAIT = timedelta(minutes=15)


def mail_store(*, to: str, subject: str, body: str, once: str | None = None) -> None:
    """A mail with a `once` key is stored one time, however often this is called."""
    mail = OutgoingMail(to=to, subject=" ".join(subject.split()), body=body, once=once)
    OutgoingMail.objects.bulk_create([mail], ignore_conflicts=True)
    if settings.JAUGE_MAIL_AT_ONCE:
        transaction.on_commit(lambda: mail_deliver_due(most=5), robust=True)


def notify(people: Iterable[User], subject: str, text: str, path: str, *, once: str = "", **params: object) -> None:
    """`subject` and `text` are untranslated; they and lazy `params` are put into each person's language."""
    for person in people:
        with translation.override(person.language):
            shown = {key: formats.date_format(v) if isinstance(v, date) else str(v) for key, v in params.items()}
            paragraphs = (
                gettext("Hello %(name)s,") % {"name": person.name} if person.name else gettext("Hello,"),
                (gettext(text) % shown).strip(),
                settings.JAUGE_BASE_URL + path,
                settings.JAUGE_AUTHORITY,
            )
            mail_store(
                to=person.email,
                subject=f"[{settings.JAUGE_AUTHORITY}] {gettext(subject) % shown}",
                body="\n\n".join(paragraphs),
                once=f"{once}:{person.pk}" if once else None,
            )


def addressee(email: str, language: str) -> User:
    """The account with this address or, if there is none, a stand-in to write to."""
    return User.objects.filter(email=email, is_active=True).first() or User(email=email, language=language)


def council() -> list[User]:
    return list(User.objects.filter(is_council=True, is_active=True))


def mail_deliver_due(most: int = 100) -> int:
    sent = 0
    for mail in OutgoingMail.objects.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")[:most]:
        row = OutgoingMail.objects.filter(pk=mail.pk)
        # The lease keeps other workers off, and runs out if this one is killed.
        if not row.filter(due_at=mail.due_at).update(due_at=timezone.now() + LEASE, attempts=mail.attempts + 1):
            continue
        try:
            EmailMessage(mail.subject, mail.body, to=[mail.to]).send()
        except Exception as error:
            wait = min(timedelta(seconds=2 ** min(mail.attempts + 1, 12)), LONGEST_WAIT)
            row.update(due_at=timezone.now() + wait, last_error=repr(error))
            logger.warning("Mail %s was not sent, and will be tried again: %r", mail.pk, error)
            if isinstance(error, SMTPRecipientsRefused | ValueError):
                continue
            break
        # Sent mail keeps only its key: it may hold a reset link or a private message.
        row.update(due_at=None, to="", subject="", body="", last_error="")
        sent += 1
    return sent
