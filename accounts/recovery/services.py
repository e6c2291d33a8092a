from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User


def release_unproved(email: str, claimant: int) -> None:
    """A sign-up that never proved its address gives way to someone who does."""
    for user in User.objects.filter(email=email.lower()).exclude(pk=claimant).exclude(emailaddress__verified=True):
        EmailAddress.objects.filter(user=user).delete()
        User.objects.filter(pk=user.pk).update(email=f"deleted-{user.pk}@deleted.invalid", name="", is_active=False)


@transaction.atomic
def two_factor_reset(*, actor: User | None, user: User, reason: str) -> None:
    """No actor means the operator. She and the whole council are told."""
    if actor:
        require_council(actor)
    require_reason(reason)
    if actor == user:
        raise Refusal(_("Ask another member, or the operator."))
    if not Authenticator.objects.filter(user=user).delete()[0]:
        raise Refusal(_("This account has no two-factor login."))
    audit(actor, gettext_noop("Reset a two-factor login"), person=user, reason=reason)
    notify(
        dict.fromkeys([user, *council()]),
        gettext_noop("The two-factor login of %(name)s has been reset"),
        gettext_noop("It can be set up again at the next login. The reason given: %(reason)s"),
        reverse("mfa_index"),
        name=user,
        reason=reason,
    )
