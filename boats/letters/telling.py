from collections.abc import Iterable, Mapping

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from accounts.access import require_council
from accounts.mail import mail_store, notify, office_contact, worded
from accounts.models import User
from boats.letters.readers import Reader, readers_of
from boats.letters.readers import reachable as reachable
from boats.letters.readers import stand_in as stand_in
from boats.models import Notice, Ownership

WELCOME = "welcome"
"""The topic of what an imported boat's owners first hear."""


def _how_to_answer(may_sign_up: bool) -> str:
    ways = [_("To answer, get in touch with the council: %(contact)s") % {"contact": office_contact()}]
    if may_sign_up:
        ways.append(_("Or sign up with this email address at the link below, and look after her yourself."))
    return "\n\n".join(ways)


def _worded_for(
    reader: Reader, ownership: Ownership, subject: str, text: str, path: str, params: Mapping[str, object]
) -> tuple[str, str]:
    """A text never says how to answer: she is given a page only if she can open it, and otherwise the council."""
    if reader.person.pk or not path or path.startswith("/certificates/"):
        return worded(reader.person, subject, text, path, params)
    is_invited = bool(ownership.invited_at) and ownership.until is None
    may_sign_up = is_invited and reader.is_mailed and reader.co_owner is None
    closing = lazy(_how_to_answer, str)(may_sign_up)
    return worded(reader.person, subject, text, reverse("my_boats") if may_sign_up else "", params, closing)


def _is_anyone(reader: Reader, ownership: Ownership) -> bool:
    return reader.is_mailed or bool(reader.co_owner or ownership.owner_name or ownership.contact_address)


def tell(
    ownership: Ownership,
    subject: str,
    text: str,
    path: str,
    *,
    also: Iterable[User] = (),
    topic: str = "",
    once: str = "",
    enclosure: str = "",
    even_if_former: bool = False,
    even_if_retired: bool = False,
    co_owners_only: bool = False,
    **params: object,
) -> bool:
    """Writes to a boat's owners, each by mail or by letter. Says whether any could be mailed.

    The texts are as for `notify`. `also` are other people to be mailed. An `enclosure` is the number of a
    certificate, whose PDF her owners' mail carries.
    """
    readers = [reader for reader in readers_of(ownership) if reader.co_owner or not co_owners_only]
    if ownership.retired_on and not (ownership.until or even_if_retired):
        readers = []
    if ownership.until:
        readers = [reader for reader in readers if even_if_former and _is_anyone(reader, ownership)]
    mailed = [reader.person for reader in readers if reader.is_mailed]
    others = [person for person in also if person.is_active and person not in mailed]
    notify(others, subject, text, path, once=once, **params)
    if once and Notice.objects.filter(once=once).exists():
        return bool(mailed)
    notices: list[Notice] = []
    for position, reader in enumerate(readers):
        title, body = _worded_for(reader, ownership, subject, text, path, params)
        key = f"{once}/{position}" if once and position else once or None
        notice = Notice(ownership=ownership, topic=topic, once=key, subject=title, is_mailed=reader.is_mailed)
        notice.is_to_print = not reader.is_mailed
        if reader.is_mailed:
            heading = f"[{settings.JAUGE_AUTHORITY}] {title}"
            mail_store(to=reader.person.email, subject=heading, body=body, once=key, enclosure=enclosure)
        else:
            notice.co_owner, notice.letter = reader.co_owner, body
        # Each letter is a notice, and all the mail is one.
        if not (reader.is_mailed and any(earlier.is_mailed for earlier in notices)):
            notices.append(notice)
    Notice.objects.bulk_create(notices, ignore_conflicts=True)
    return bool(mailed)


def letters_recall(letters: QuerySet[Notice]) -> None:
    """Takes those that are not yet printed out of the queue, because they are no longer true."""
    letters.filter(is_to_print=True).update(is_to_print=False, is_recalled=True)


@transaction.atomic
def letters_put_away(*, actor: User, letters: Iterable[int]) -> None:
    require_council(actor)
    Notice.objects.filter(pk__in=list(letters)).update(is_to_print=False)
