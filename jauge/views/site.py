import mimetypes
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from certificates import register
from certificates.portraits.drawing import portraits_of
from jauge import __version__
from jauge.upkeep.views import healthz as healthz
from letterhead.logo import logo_path
from rules import display
from rules.office import offered_rules


def office_context(request: HttpRequest) -> dict[str, Any]:
    logo = logo_path()
    return {
        "office": {
            "name": settings.JAUGE_AUTHORITY,
            "is_demo": settings.JAUGE_DEMO,
            "has_logo": bool(logo),
            # In its address, so that browsers fetch a new one at once.
            "logo_stamp": logo.stat().st_mtime_ns if logo else 0,
            "version": __version__,
            "languages": settings.LANGUAGES,
            "rules": list(offered_rules().values()),
            "guided_rule": next((rule for rule in offered_rules().values() if rule.opening), None),
            "has_several_rules": len(settings.JAUGE_RULES) > 1,
        }
    }


def home(request: HttpRequest) -> HttpResponse:
    """The first rule's newest boats: ratings under different rules do not compare."""
    rule = next(iter(offered_rules().values()))
    entries = list(register.search(sort="newest", rule=rule.key)[:4])
    fallback = display.picture(rule, "rig", "gaff_cutter")
    context = {"rule": rule, "entries": entries, "portraits": portraits_of(entries), "flagship": fallback}
    return render(request, "home.html", context)


def logo(request: HttpRequest) -> HttpResponse:
    if (path := logo_path()) is None:
        raise Http404
    return HttpResponse(path.read_bytes(), mimetypes.guess_type(path)[0], headers={"Cache-Control": "max-age=3600"})
