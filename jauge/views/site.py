import mimetypes
from typing import Any

from django.conf import settings
from django.core.cache import caches
from django.db import DatabaseError, InterfaceError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from certificates import register
from certificates.models import Entry, SigningCertificate
from jauge.upkeep import trials
from rules import display
from rules.core.sketch import profile_svg
from rules.office import offered_rules


def office_context(request: HttpRequest) -> dict[str, Any]:
    return {
        "office": {
            "name": settings.JAUGE_AUTHORITY,
            "is_demo": settings.JAUGE_DEMO,
            "has_logo": bool(settings.JAUGE_LOGO),
            "languages": settings.LANGUAGES,
            "rules": list(offered_rules().values()),
            "guided_rule": next((rule for rule in offered_rules().values() if rule.opening), None),
            "has_several_rules": len(settings.JAUGE_RULES) > 1,
        }
    }


def home(request: HttpRequest) -> HttpResponse:
    """The first rule's newest boats: ratings under different rules do not compare."""
    rule = next(iter(offered_rules().values()))
    entries = list(register.search(sort="newest", rule=rule.key).select_related("certificate")[:4])
    boats = [(entry, _drawn(entry)) for entry in entries]
    fallback = display.picture(rule, "rig", "gaff_cutter")
    return render(request, "home.html", {"rule": rule, "entries": entries, "boats": boats, "flagship": fallback})


def _drawn(entry: Entry) -> str:
    return mark_safe(profile_svg([entry.rule.sketch(entry.certificate.data)], "", 240))


def logo(request: HttpRequest) -> HttpResponse:
    if not settings.JAUGE_LOGO:
        raise Http404
    content_type = mimetypes.guess_type(settings.JAUGE_LOGO)[0]
    return HttpResponse(settings.JAUGE_LOGO.read_bytes(), content_type, headers={"Cache-Control": "max-age=3600"})


def _storage_works() -> bool:
    """A success is remembered for a minute, since anyone may ask."""
    kept = caches["template_fragments"]
    if not kept.get("storage-works"):
        try:
            trials.storage()
        except Exception:
            return False
        kept.set("storage-works", True, 60)
    return True


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        is_set_up = SigningCertificate.objects.exists()
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "database unavailable"}, status=503)
    status = "not set up" if not is_set_up else "ok" if _storage_works() else "storage unavailable"
    return JsonResponse(
        {"status": status}, status=200 if status == "ok" else 503, headers={"X-Jauge-Office": trials.office_mark()}
    )
