"""A browser that signed up, or gave the right password since, need not give it again to confirm the address."""

from django.http import HttpRequest

from accounts.models import User

_KEY = "knows_password"


def remember_password_known(request: HttpRequest, user: User) -> None:
    request.session[_KEY] = user.get_session_auth_hash()


def knows_password(request: HttpRequest, user: User) -> bool:
    return bool(request.session.get(_KEY) == user.get_session_auth_hash())
