from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.mail import council, notify
from accounts.models import User
from boats.letters.telling import tell
from boats.models import Ownership, Post
from boats.ownership import ownership_lock


def may_read(user: User, ownership: Ownership) -> bool:
    return user.is_council or ownership.is_managed_by(user)


@transaction.atomic
def post_write(*, actor: User, ownership: Ownership, text: str) -> None:
    ownership = ownership_lock(ownership)
    require(may_read(actor, ownership) and ownership.until is None)
    is_from_council, last = not ownership.is_managed_by(actor), ownership.posts.last()
    if last and (last.author_id, last.text) == (actor.pk, text):
        return
    if is_from_council:
        ownership.posts.update(is_waiting=False)
    ownership.posts.create(
        author=actor,
        text=text,
        is_from_council=is_from_council,
        is_waiting=not is_from_council,
        is_unread=is_from_council,
    )
    audit(actor, gettext_noop("Wrote a message"), ownership.boat, boat_id=ownership.boat_id)
    mail = (
        gettext_noop("%(boat)s: a new message"),
        gettext_noop("%(author)s writes:\n\n%(words)s"),
        reverse("thread", args=[ownership.boat_id]),
    )
    if is_from_council:
        tell(ownership, *mail, even_if_retired=True, boat=ownership.boat, author=actor, words=text)
    else:
        notify(
            [member for member in council() if member != actor], *mail, boat=ownership.boat, author=actor, words=text
        )


@transaction.atomic
def thread_settle(*, actor: User, ownership: Ownership) -> None:
    require(actor.is_council)
    ownership.posts.update(is_waiting=False)


def thread_read(*, actor: User, ownership: Ownership, posts: list[Post]) -> None:
    """Only those that were on her page: another may have come since."""
    require(ownership.is_managed_by(actor))
    if unread := [post.pk for post in posts if post.is_unread]:
        ownership.posts.filter(pk__in=unread).update(is_unread=False)


def unanswered() -> QuerySet[Post]:
    return Post.objects.filter(is_waiting=True, ownership__until=None).order_by("pk")
