"""The outbox. A mail is written in the transaction of its cause, so a failure to send undoes nothing."""

import logging
from collections.abc import Iterable, Mapping
from datetime import date

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import formats, translation
from django.utils.translation import gettext

from accounts.models import OutgoingMail, User
from accounts.outbox.delivery import LEASE as LEASE
from accounts.outbox.delivery import LONGEST_WAIT as LONGEST_WAIT
from accounts.outbox.delivery import mail_deliver_due as mail_deliver_due
from accounts.outbox.server import councils_server
from letterhead.models import Letterhead

logger = logging.getLogger(__name__)


def mail_store(*, to: str, subject: str, body: str, once: str | None = None, enclosure: str = "") -> None:
    """A mail with a `once` key is stored one time, however often this is called."""
    mail = OutgoingMail(to=to, subject=" ".join(subject.split()), body=body, once=once, enclosure=enclosure)
    OutgoingMail.objects.bulk_create([mail], ignore_conflicts=True)
    if settings.JAUGE_MAIL_AT_ONCE and not councils_server():
        transaction.on_commit(lambda: mail_deliver_due(most=5), robust=True)


def worded(
    person: User, subject: str, text: str, path: str, params: Mapping[str, object], closing: object = ""
) -> tuple[str, str]:
    """`subject` and `text` are untranslated; they, lazy `params` and a lazy `closing` take the person's language."""
    with translation.override(person.language):
        shown = {key: formats.date_format(v) if isinstance(v, date) else str(v) for key, v in params.items()}
        paragraphs = (
            gettext("Hello %(name)s,") % {"name": person.name} if person.name else gettext("Hello,"),
            (gettext(text) % shown).strip(),
            str(closing),
            path and settings.JAUGE_BASE_URL + path,
            settings.JAUGE_AUTHORITY,
        )
        return gettext(subject) % shown, "\n\n".join(filter(None, paragraphs))


def mail_for(person: User, subject: str, text: str, path: str, params: Mapping[str, object]) -> OutgoingMail:
    """A row that is not yet saved."""
    title, body = worded(person, subject, text, path, params)
    return OutgoingMail(to=person.email, subject=f"[{settings.JAUGE_AUTHORITY}] {title}", body=body)


def notify(people: Iterable[User], subject: str, text: str, path: str, *, once: str = "", **params: object) -> None:
    for person in people:
        mail = mail_for(person, subject, text, path, params)
        mail_store(to=mail.to, subject=mail.subject, body=mail.body, once=f"{once}:{person.pk}" if once else None)


def office_contact() -> str:
    office = Letterhead.current()
    ways = ", ".join(filter(None, [office.contact_name, office.contact_email, office.telephone]))
    return ways or settings.JAUGE_BASE_URL + reverse("about", args=["contact"])


def whom_to_ask() -> str:
    """In the active language, for mail to someone who does not know the office."""
    return gettext("If you have a question, ask: %(contact)s") % {"contact": office_contact()}


def addressee(email: str, language: str) -> User:
    """The account that has proved this address or, if there is none, a stand-in to write to."""
    proved = User.objects.filter(email=email, is_active=True, emailaddress__verified=True)
    return proved.first() or User(email=email, language=language)


def council() -> list[User]:
    return list(User.objects.filter(is_council=True, is_active=True))
