"""A page about a boat is about her owner of that moment. What was typed for him must not reach the next."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from boats.models import Ownership

FIELD = "drawn_for_owner"


def _boat_named(request: HttpRequest, url_values: dict[str, Any]) -> Q | None:
    if "boat_id" in url_values:
        return Q(boat=url_values["boat_id"])
    if "number" in url_values:
        return Q(boat__certificates__number=url_values["number"])
    with suppress(ValueError):
        return Q(boat=UUID(request.GET.get("boat", "")))
    return None


def _present_owner(boat: Q) -> str:
    held = Ownership.objects.filter(boat, until=None, boat__merged_into=None)
    return str(held.values_list("pk", flat=True).first() or "")


class ChangedHandsMiddleware:
    """For each page whose address names a boat or a certificate. `_drawn_with.html` puts `present_owner` in its form,
    and `bind` refuses a form that is `overtaken`."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: Any, view: object, args: object, url_values: dict[str, Any]) -> None:
        if boat := _boat_named(request, url_values):
            request.present_owner = partial(_present_owner, boat)
            if FIELD in request.POST and request.POST[FIELD] != request.present_owner():
                request.overtaken = _(
                    "She has changed hands, or her record was merged, since this page was opened. Nothing is saved. "
                    "If this is meant for her present owner, open her page again."
                )
