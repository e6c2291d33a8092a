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


class PersonMiddleware:
    """Speaks the user's language, and holds a council member at the two-factor set-up until it is done."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        if not request.path.startswith("/api/") and user.is_authenticated:
            translation.activate(user.language)
            held = settings.JAUGE_COUNCIL_TWO_FACTOR and user.is_council
            if held and not request.path.startswith(("/accounts/", "/language/", "/logo")) and not is_mfa_enabled(user):
                messages.warning(request, _("Council members must set up two-factor login first."))
                return redirect("mfa_activate_totp")
        response = self.get_response(request)
        if request.method == "POST" and response.get("Location", "").startswith(reverse("account_login")):
            unsent.keep(request)
        return response
