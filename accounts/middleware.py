from collections.abc import Callable

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.typing import unsent

_OPEN_WITHOUT_A_NAME = ("account_finish", "account_logout", "set_language", "logo")


class PersonMiddleware:
    """Speaks the user's language, and holds her until she has a name and, on the council, two-factor login."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        if not request.path.startswith("/api/") and user.is_authenticated:
            translation.activate(user.language)
            if not user.name and request.path not in map(reverse, _OPEN_WITHOUT_A_NAME):
                return redirect(reverse("account_finish", query={"next": request.get_full_path()}))
            held = settings.JAUGE_COUNCIL_TWO_FACTOR and user.is_council
            if held and not request.path.startswith(("/accounts/", "/language/", "/logo")) and not is_mfa_enabled(user):
                messages.warning(request, _("Council members must set up two-factor login first."))
                return redirect("mfa_activate_totp")
        response = self.get_response(request)
        if request.method == "POST" and response.get("Location", "").startswith(reverse("account_login")):
            unsent.keep(request)
        return response
