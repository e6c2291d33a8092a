import mimetypes
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from certificates import register
from certificates.models import SigningCertificate
from rules.office import offered_rules


def office_context(request: HttpRequest) -> dict[str, Any]:
    return {
        "office": {
            "name": settings.JAUGE_AUTHORITY,
            "is_demo": settings.JAUGE_DEMO,
            "has_logo": bool(settings.JAUGE_LOGO),
            "languages": settings.LANGUAGES,
            "rules": list(offered_rules().values()),
            "has_several_rules": len(settings.JAUGE_RULES) > 1,
        }
    }


def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"entries": register.search(sort="newest")[:5]})


def logo(request: HttpRequest) -> HttpResponse:
    if not settings.JAUGE_LOGO:
        raise Http404
    content_type = mimetypes.guess_type(settings.JAUGE_LOGO)[0]
    return HttpResponse(settings.JAUGE_LOGO.read_bytes(), content_type, headers={"Cache-Control": "max-age=3600"})


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        is_ready = SigningCertificate.objects.exists()
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "database unavailable"}, status=503)
    return JsonResponse({"status": "ok" if is_ready else "not set up"}, status=200 if is_ready else 503)
