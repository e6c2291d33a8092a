"""The page of a form on which the council acts on someone's word. A scan that was sent with it is never lost."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.pages import bind, form_page
from boats.acting.held_uploads import as_upload, held_upload, upload_hold
from boats.models import HeldUpload, Ownership


def _scan_sent(request: UserRequest) -> HeldUpload | None:
    """Holds a new one or, if none came this time, puts the one that is held back into the request."""
    held = held_upload(request.user, request.POST.get("held_file", ""))
    if upload := request.FILES.get("file"):
        if held:
            held.delete()
        return upload_hold(request.user, upload)
    if held:
        request.FILES["file"] = as_upload(held)
    return held


def word_page(
    request: UserRequest,
    form_class: type[forms.Form],
    act: Callable[..., object],
    initial: dict[str, Any],
    options: dict[str, Any] | None = None,
    **page: Any,
) -> HttpResponse:
    held = _scan_sent(request) if "file" in form_class.base_fields else None
    form = bind(request, form_class, initial=initial, **options or {})
    if request.POST.get("held_file") and not held and not form.has_error("file"):
        form.add_error("file", _("The file was not kept. Choose it again."))

    def act_and_let_go(**values: Any) -> object:
        onward = act(**values)
        if held:
            held.delete()
        return onward

    return form_page(request, form, act_and_let_go, held_file=held, **page)


def boat_word_page(
    request: UserRequest, held: Ownership, form: type[forms.Form], act: Callable[..., object], title: str, **more: Any
) -> HttpResponse:
    initial = {"given_by": held.owner_name, **more.pop("initial", {})}
    back = reverse("desk_boat", args=[held.boat_id])
    return word_page(request, form, act, initial, title=title, subject=held.boat, back=back, **more)
