"""Who may do what. Services call `require`; views add a decorator, so that a visitor is sent to log in."""

from functools import wraps
from typing import Any

from allauth.account.decorators import reauthentication_required
from allauth.core.exceptions import ReauthenticationRequired
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.limits import View
from accounts.models import User
from accounts.typing import unsent


class UserRequest(HttpRequest):
    """A request that has passed `login_required`."""

    user: User


def require(allowed: object) -> None:
    if not allowed:
        raise PermissionDenied


def require_council(actor: User) -> None:
    require(actor.is_active and actor.is_council)


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise Refusal(_("Give a reason."), "reason")


def _role_required(view: View, role: str) -> View:
    @wraps(view)
    def guarded(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require(getattr(request.user, role))
        return view(request, *args, **kwargs)

    return login_required(guarded)


def council_required(view: View) -> View:
    return _role_required(view, "is_council")


def measurer_required(view: View) -> View:
    return _role_required(view, "is_measurer")


def fresh_login_required(view: View) -> View:
    """She proves again who she is. allauth would keep a form that comes too late in the session, passwords and all."""
    guarded = reauthentication_required(view)

    @wraps(view)
    def asking_again(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            response: HttpResponseBase = guarded(request, *args, **kwargs)
        except ReauthenticationRequired:
            if request.method != "POST":
                raise
            unsent.keep(request)
            return redirect(request.path)
        return response

    return asking_again
