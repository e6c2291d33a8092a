"""Saving a step as she types. The reply is for static/js/save-as-typed.js."""

from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _


def is_keeping(request: HttpRequest) -> bool:
    return "_keep" in request.POST


def kept(seen: str, is_whole: bool) -> JsonResponse:
    said = _("Saved as you type.") if is_whole else _("Saved, except for what could not be read.")
    return JsonResponse({"seen": seen, "is_whole": is_whole, "said": said})


def not_kept() -> JsonResponse:
    """Where two pages must be reconciled, or an answer thrown away, she is asked first."""
    return JsonResponse({"is_whole": False, "said": _("Not saved yet. Press “Save and continue”.")})
