from pathlib import Path

from django.conf import settings
from django.http import HttpRequest, HttpResponse


def service_worker(request: HttpRequest) -> HttpResponse:
    """A service worker only sees pages below its own address, so it cannot be served from /static/."""
    return HttpResponse((Path(settings.ASSETS_DIR) / "static/js/sheet-worker.js").read_bytes(), "text/javascript")
