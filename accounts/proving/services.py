from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import translation

from accounts.access import require
from accounts.models import User


def is_proved(user: User) -> bool:
    return bool(EmailAddress.objects.filter(user=user, verified=True).exists())


def _locked(user: User) -> User:
    return User.objects.select_for_update(no_key=True).get(pk=user.pk)


def _void(user: User, address: str, password_hash: str) -> None:
    """A new password ends every session, and every link to reset the old one."""
    user.name, user.language, user.password = "", translation.get_language(), password_hash
    user.save(update_fields=["name", "language", "password"])
    Authenticator.objects.filter(user=user).delete()
    EmailAddress.objects.filter(user=user).exclude(email=address).delete()


@transaction.atomic
def address_saving(instance: Any, **_signal: Any) -> None:
    """Every way of proving an address saves it. An account's first voids its sign-up, unless that is vouched for."""
    if not (instance.pk and instance.verified):
        return
    stored = _locked(instance.user)
    is_vouched_for = getattr(instance, "vouched_password", None) == stored.password
    if not is_proved(stored) and not is_vouched_for:
        _void(instance.user, instance.email, make_password(None))


def sign_up_vouch(address: Any) -> None:
    """For when the person who is about to prove this address has shown that she knows the account's password."""
    address.vouched_password = address.user.password


@transaction.atomic
def password_was_reset(user: User, **_signal: Any) -> None:
    """The link proves the address, and the new password is the holder's own."""
    if is_proved(_locked(user)):
        return
    _void(user, user.email, user.password)
    address, _is_new = EmailAddress.objects.get_or_create(user=user, email=user.email)
    address.user, address.verified, address.primary = user, True, True
    sign_up_vouch(address)
    address.save()


@transaction.atomic
def sign_up_replace(*, email: str, name: str, password: str) -> User | None:
    """A sign-up that was never proved gives way to the next. The row stays, so that links already sent still work."""
    user = User.objects.select_for_update(no_key=True).filter(email=email, is_active=True).first()
    # With no password, it has just been voided and its proof is being saved.
    if user is None or is_proved(user) or not user.has_usable_password():
        return None
    user.name, user.language = " ".join(name.split()), translation.get_language()
    user.set_password(password)
    user.save()
    return user


def account_finish(*, actor: User, name: str, password: str = "") -> None:
    """She gives the name and the password that were voided."""
    require(not actor.name)
    actor.name = " ".join(name.split())
    if not actor.has_usable_password():
        actor.set_password(password or None)
    actor.save(update_fields=["name", "password"])
