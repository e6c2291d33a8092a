from collections.abc import Iterable

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from accounts.access import require_council
from accounts.mail import mail_store, notify, worded
from accounts.models import RefusedAddress, User
from boats.models import Notice, Ownership


def stand_in(ownership: Ownership) -> User:
    return ownership.owner or User(email=ownership.email, name=ownership.contact_name, language=ownership.language)


def reachable(ownership: Ownership) -> list[User]:
    """An address that only a seller has given may be anyone's, so nothing private goes to it. Nor is an imported
    one used before her boat is validated."""
    people = ownership.people()
    giver = ownership.invited_by if ownership.owner_id is None else None
    is_vouched_for = giver.is_council or giver.is_measurer if giver else ownership.owner_id or ownership.boat.is_public
    if ownership.owner is None and ownership.invited_email and ownership.until is None and is_vouched_for:
        people.append(stand_in(ownership))
    refused = RefusedAddress.objects.filter(address__in=[person.email for person in people])
    dead = set(refused.values_list("address", flat=True)) if people else set()
    return [person for person in people if person.email not in dead]


def tell(
    ownership: Ownership,
    subject: str,
    text: str,
    path: str,
    *,
    also: Iterable[User] = (),
    topic: str = "",
    once: str = "",
    **params: object,
) -> bool:
    """Like `notify`, for a boat's people. Says whether any of them could be mailed. `also` are others to be told."""
    readers = reachable(ownership)
    notify([person for person in also if person not in readers], subject, text, path, once=once, **params)
    if ownership.until or (once and Notice.objects.filter(once=once).exists()):
        return bool(readers)
    title = body = ""
    for person in readers or [stand_in(ownership)]:
        # Without an account, she could not open a private page.
        is_open_to_her = person.pk is not None or path.startswith("/certificates/") or path == reverse("my_boats")
        title, body = worded(person, subject, text, path if is_open_to_her else "", params)
        if readers:
            key = f"{once}:{person.pk}" if once else None
            mail_store(to=person.email, subject=f"[{settings.JAUGE_AUTHORITY}] {title}", body=body, once=key)
    notice = Notice(ownership=ownership, topic=topic, once=once or None, subject=title)
    notice.is_mailed, notice.is_to_print, notice.letter = bool(readers), not readers, "" if readers else body
    Notice.objects.bulk_create([notice], ignore_conflicts=True)
    return bool(readers)


@transaction.atomic
def letters_put_away(*, actor: User, letters: Iterable[int]) -> None:
    require_council(actor)
    Notice.objects.filter(pk__in=list(letters)).update(is_to_print=False)
