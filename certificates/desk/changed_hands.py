"""A page about a boat is about her owner of that moment. What was typed for him must not reach the next."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from boats.models import Ownership

FIELD = "drawn_for_owner"


def _present_owner(url_values: dict[str, Any]) -> str:
    held = Ownership.objects.filter(until=None)
    if "boat_id" in url_values:
        held = held.filter(boat=url_values["boat_id"])
    else:
        held = held.filter(boat__certificates__number=url_values["number"])
    return str(held.values_list("pk", flat=True).first() or "")


class ChangedHandsMiddleware:
    """For each page whose address names a boat or a certificate. `_errors.html` puts `present_owner` in its form,
    and `bind` refuses a form that is `overtaken`."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: Any, view: object, args: object, url_values: dict[str, Any]) -> None:
        if url_values.keys() & {"boat_id", "number"}:
            request.present_owner = partial(_present_owner, url_values)
            if FIELD in request.POST and request.POST[FIELD] != request.present_owner():
                request.overtaken = _(
                    "She has changed hands since this page was opened, so nothing is saved. If this is meant for "
                    "her new owner, open the page again."
                )
