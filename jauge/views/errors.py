import sys

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from accounts.typing import unsent
from jauge.upkeep.full_disk import is_caused_by_it


def _notice(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    return render(request, "notice.html", {"title": title, "text": text}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Without the request: what was wrong with it could fail again here.
    context = {"title": _("This request could not be read"), "text": _("Go back, and try again.")}
    return HttpResponse(render_to_string("bare_notice.html", context), status=400)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _notice(
        request, 403, _("This page is not yours to open"), _("Check that you are logged in to the right account.")
    )


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _notice(request, 404, _("There is no such page"), _("Check the address, or search the register."))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    # Logging in again, in another tab, changes the token.
    if settings.CSRF_COOKIE_NAME in request.COOKIES and unsent.keep(request):
        return redirect(request.get_full_path())
    return _notice(
        request, 403, _("This form has expired"), _("Go back, reload the page and try again. Cookies must be allowed.")
    )


def server_error(request: HttpRequest) -> HttpResponse:
    if is_caused_by_it(sys.exception()):
        text = _(
            "Its disk seems to be full, so what you just sent was not saved. Try again later. If you are on the "
            "council, ask the server’s host for more disk space."
        )
        context = {"title": _("The office cannot save anything just now"), "text": text}
        return HttpResponse(render_to_string("bare_notice.html", context), status=503)
    context = {"title": _("Something went wrong on our side"), "text": _("Go back, and try again.")}
    return HttpResponse(render_to_string("bare_notice.html", context), status=500)
