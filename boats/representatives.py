"""Tying a representative to one account, so that she keeps the boat and her old address does not."""

from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.mail import notify
from accounts.models import User
from boats.models import Ownership


def representative_tie(ownership: Ownership, user: User) -> None:
    waiting = Ownership.objects.filter(pk=ownership.pk, representative=None, representative_email=user.email)
    if not waiting.update(representative=user):
        return
    boat = ownership.boat
    audit(user, gettext_noop("Became a representative"), boat, boat_id=boat.pk)
    notify(
        [ownership.owner] if ownership.owner else [],
        gettext_noop("%(boat)s: your representative can now act"),
        gettext_noop("The account of %(email)s now looks after her declarations. You can remove it on her page."),
        reverse("my_boat", args=[boat.pk]),
        boat=boat,
        email=user.email,
    )


def address_saved(instance: Any, **_signal: Any) -> None:
    """Proving that the invited address is hers is how a newcomer accepts."""
    if instance.verified and instance.primary:
        user = User.objects.get(pk=instance.user_id)
        user.email = instance.email
        for ownership in Ownership.objects.filter(representative=None, representative_email=user.email, until=None):
            representative_tie(ownership, user)


@transaction.atomic
def representative_resign(*, actor: User, ownership: Ownership) -> None:
    require(
        Ownership.objects.filter(pk=ownership.pk, representative=actor, until=None).update(
            representative=None, representative_email=""
        )
    )
    boat = ownership.boat
    audit(actor, gettext_noop("Removed a representative"), boat, boat_id=boat.pk)
    notify(
        [ownership.owner] if ownership.owner else [],
        gettext_noop("%(boat)s: your representative has stepped down"),
        gettext_noop("You can name another on her page."),
        reverse("my_boat", args=[boat.pk]),
        boat=boat,
    )
