"""Saving a step as she types, for static/js/save-as-typed.js.

A reply can be lost on a pontoon. So her session notes what each page last saved, and a page never takes its own save
for another tab's.
"""

import json
from contextlib import suppress

from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _

from accounts.typing.tabs import SEEN

_KEEP, _PAGE = "_keep", "_page"
"""How many edits the page has had, and a name that the script has made up for it."""
_SAVES, _MOST_PAGES = "pages_saved", 4


def _last_save(request: HttpRequest) -> dict[str, str]:
    return dict(request.session.get(_SAVES, {}).get(request.POST.get(_PAGE), {}))


def catch_up(request: HttpRequest) -> None:
    """Call it before the form is read."""
    if last := _last_save(request):
        posted = request.POST.copy()
        posted[SEEN] = last["seen"]
        request.POST = posted  # type: ignore[assignment]


def is_keeping(request: HttpRequest) -> bool:
    return _KEEP in request.POST


def is_overtaken(request: HttpRequest) -> bool:
    """A request that was given up for lost may yet arrive, after a later one."""
    edits, last = request.POST[_KEEP], _last_save(request).get("edits", "")
    return edits.zfill(9) < last.zfill(9)


def _first_seen(request: HttpRequest) -> str:
    return _last_save(request).get("first_seen") or request.POST.get(SEEN, "")


def drawn_with(request: HttpRequest) -> dict[str, str]:
    """What a section's inputs held when she opened it."""
    with suppress(ValueError, TypeError):
        return dict(json.loads(_first_seen(request)))
    return {}


def kept(request: HttpRequest, seen: str, is_whole: bool) -> JsonResponse:
    if page := request.POST.get(_PAGE):
        others = [save for save in request.session.get(_SAVES, {}).items() if save[0] != page]
        save = {"seen": seen, "first_seen": _first_seen(request), "edits": request.POST[_KEEP]}
        request.session[_SAVES] = dict([*others, (page, save)][-_MOST_PAGES:])
    said = _("Saved as you type.") if is_whole else _("Saved, except for what could not be read.")
    return JsonResponse({"seen": seen, "is_whole": is_whole, "said": said})


def not_kept(why: str = "") -> JsonResponse:
    """Where two pages must be reconciled, or an answer thrown away, that waits for her button."""
    return JsonResponse({"is_whole": False, "said": why or _("Not saved yet. Press “Save and continue”.")})
