"""A browser that signed up, or gave the right password since, need not give it again to confirm the address."""

from django.http import HttpRequest

from accounts.models import User

_KEY, _WHOSE = "knows_password", "knows_password_of"


def remember_password_known(request: HttpRequest, user: User) -> None:
    request.session[_KEY] = user.get_session_auth_hash()
    request.session[_WHOSE] = user.pk


def knows_password(request: HttpRequest, user: User) -> bool:
    return bool(request.session.get(_KEY) == user.get_session_auth_hash())


def signing_up(request: HttpRequest) -> User | None:
    """The account whose address this browser was asked to prove, while it still has the password given here."""
    user = User.objects.filter(pk=request.session.get(_WHOSE, 0), is_active=True).first()
    return user if user and knows_password(request, user) else None
