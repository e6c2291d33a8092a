from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.shortcuts import render
from django.utils.translation import gettext as _
from whitenoise.middleware import WhiteNoiseMiddleware

from accounts.errors import Refusal
from boats.uploads import MOST_BYTES

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; worker-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
MOST_REQUEST_BYTES = MOST_BYTES + 1024 * 1024


class GuardMiddleware:
    """Turns away oversized requests unread, shows a refusal as a page, and sets the headers that every reply needs."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isascii() and length.isdigit() and int(length[:18]) > MOST_REQUEST_BYTES:
            text = _("This is too large. Send at most %(most)s MB.") % {"most": MOST_BYTES // 2**20}
            response = render(request, "notice.html", {"title": _("Too large"), "text": text}, status=413)
        else:
            response = self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        # A certificate can fall at any moment, so no cache may answer without asking first.
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        context = {"title": _("That cannot be done now"), "text": str(error)}
        return render(request, "notice.html", context, status=error.status)


class CompressionMiddleware(GZipMiddleware):
    """Text only: PDFs, pictures and fonts are compressed already."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_text = response.get("Content-Type", "").startswith(("text/", "application/json", "image/svg"))
        return super().process_response(request, response) if is_text and response.status_code != 206 else response


class StaticFilesMiddleware(WhiteNoiseMiddleware):  # type: ignore[misc]
    """Also serves each file straight under /static/, its released address."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        super().__init__(get_response)
        for url, file in list(self.files.items()):
            self.files[url.replace(self.static_prefix, "/static/")] = file

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # Only a page kept since an earlier release asks for a script there. Its worker would store ours over its own,
        # and turns to its copy only after a server error.
        is_from_our_page = request.headers.get("Referer", "").startswith(f"{settings.JAUGE_BASE_URL}/")
        if is_from_our_page and request.path.startswith("/static/js/"):
            return HttpResponse(status=503)
        response: HttpResponseBase = super().__call__(request)
        return response
