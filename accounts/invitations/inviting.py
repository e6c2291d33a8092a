from datetime import date, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import people
from accounts.access import require_council
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import addressee, notify, whom_to_ask
from accounts.models import RoleInvitation, User

LASTS = timedelta(days=30)


def pending() -> QuerySet[RoleInvitation]:
    """One lapses with its sender's own seat."""
    return RoleInvitation.objects.filter(created_at__gt=timezone.now() - LASTS, invited_by__is_council=True)


def _grant(invitation: RoleInvitation, user: User) -> None:
    if invitation.starts_on and invitation.ends_on:
        term = {"starts_on": invitation.starts_on, "ends_on": invitation.ends_on}
        people.measurer_appoint(actor=invitation.invited_by, user=user, area=invitation.area, **term)
    else:
        people.council_grant(actor=invitation.invited_by, user=user)


@transaction.atomic
def role_offer(
    *, actor: User, email: str, area: str = "", starts_on: date | None = None, ends_on: date | None = None
) -> bool:
    """With a term, as a measurer. Says whether it had to be an invitation, for want of an account."""
    require_council(actor)
    if starts_on and ends_on and ends_on < starts_on:
        raise Refusal(_("The end cannot be before the start."), "ends_on")
    invitation = RoleInvitation(email=email, invited_by=actor, area=area, starts_on=starts_on, ends_on=ends_on)
    if known := User.objects.filter(emailaddress__email=email, emailaddress__verified=True, is_active=True).first():
        _grant(invitation, known)
        return False
    RoleInvitation.objects.filter(email=email, starts_on__isnull=starts_on is None).delete()
    invitation.save()
    audit(actor, gettext_noop("Invited a colleague"), area)
    notify(
        [addressee(email, actor.language)],
        gettext_noop("%(name)s invites you to be a measurer")
        if area
        else gettext_noop("%(name)s invites you to join the council"),
        gettext_noop(
            "%(office)s keeps the rating certificates of classic yachts, and %(name)s would like your help. "
            "To accept, sign up with this email address within 30 days.\n\n%(ask)s"
        ),
        reverse("account_signup"),
        name=actor.name,
        office=settings.JAUGE_AUTHORITY,
        ask=lazy(whom_to_ask, str)(),
    )
    return True


@transaction.atomic
def invitation_cancel(*, actor: User, invitation: RoleInvitation) -> None:
    require_council(actor)
    invitation.delete()
    audit(actor, gettext_noop("Withdrew an invitation"), invitation.area)


def address_saved(instance: Any, **_signal: Any) -> None:
    if instance.verified:
        for invitation in pending().filter(email=instance.email.lower()):
            _grant(invitation, User.objects.get(pk=instance.user_id))
            invitation.delete()
