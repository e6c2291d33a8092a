"""Accounts and their roles."""

from datetime import date

from allauth.account.models import EmailAddress
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import Appointment, User


@transaction.atomic
def user_create(*, email: str, name: str, password: str | None, language: str = "en", is_council: bool = False) -> User:
    """An account whose address needs no verifying: the first council member, or the demo's people."""
    user = User(email=email.lower(), name=name, language=language, is_council=is_council)
    user.set_password(password)
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, primary=True, verified=True)
    return user


def user_with_verified(email: str) -> User:
    address = EmailAddress.objects.filter(email=email.lower(), verified=True, user__is_active=True).first()
    if address is None:
        raise Refusal(_("No verified account has this address. Ask them to sign up first."), "email")
    return User.objects.get(pk=address.user_id)


def require_another_council_member(user: User) -> None:
    # Locking them all stops two members from removing each other at the same moment.
    members = list(User.objects.select_for_update(no_key=True).filter(is_council=True, is_active=True).order_by("pk"))
    if members == [user]:
        raise Refusal(_("The council must keep at least one member. Add another first."))


@transaction.atomic
def council_grant(*, actor: User, user: User) -> None:
    require_council(actor)
    if User.objects.filter(pk=user.pk, is_council=False).update(is_council=True):
        audit(actor, gettext_noop("Added a council member"), person=user)
        subject = gettext_noop("You are now a council member")
        notify([user], subject, gettext_noop("You can now review declarations."), reverse("council_home"))


@transaction.atomic
def council_remove(*, actor: User, user: User) -> None:
    require_council(actor)
    require_another_council_member(user)
    if User.objects.filter(pk=user.pk, is_council=True).update(is_council=False):
        audit(actor, gettext_noop("Removed a council member"), person=user)


@transaction.atomic
def measurer_appoint(*, actor: User, user: User, area: str, starts_on: date, ends_on: date) -> Appointment:
    require_council(actor)
    if ends_on < starts_on:
        raise Refusal(_("The end cannot be before the start."), "ends_on")
    appointment = Appointment.objects.create(user=user, area=area, starts_on=starts_on, ends_on=ends_on)
    audit(actor, gettext_noop("Appointed a measurer"), area, person=user)
    text = gettext_noop("The council has appointed you measurer for %(area)s, until %(day)s.")
    notify([user], gettext_noop("You are now a measurer"), text, reverse("measurer_list"), area=area, day=ends_on)
    return appointment


@transaction.atomic
def measurer_revoke(*, actor: User, appointment: Appointment) -> None:
    require_council(actor)
    if Appointment.objects.filter(pk=appointment.pk, revoked=False).update(revoked=True):
        audit(actor, gettext_noop("Ended a measurer’s term"), appointment.area, person=appointment.user)
