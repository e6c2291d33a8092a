"""What the pages of every app share: a form that calls one service, and a paged list."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _

from accounts.errors import Refusal
from accounts.typing import tabs, unsent

AnyForm = TypeVar("AnyForm", bound=forms.BaseForm)
AMEND = "_amend"
"""The button that goes back from a confirmation to its form."""
_DRAWN_AFRESH = ("csrfmiddlewaretoken", "confirmed", "held_file")


class DayField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1900 <= value.year <= 2200:
            raise forms.ValidationError(_("Check the year."))


class LongTextField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 4}), **{"max_length": 4000, **options})


class AddressField(forms.EmailField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=254, **options)

    def clean(self, value: Any) -> str:
        return str(super().clean(value)).lower()


class SecretField(forms.CharField):
    """Never drawn again. Its name must contain "password", so that an expired login does not keep it."""

    def __init__(self, **options: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": "new-password"})
        super().__init__(widget=widget, max_length=500, **{"strip": False, **options})


class TypedTwiceForm(forms.Form):
    """For one with a `password` and a `password_again`."""

    def clean_password_again(self) -> str:
        again = self.cleaned_data["password_again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError(_("The two are not the same."))
        return str(again)


class ReasonForm(forms.Form):
    reason = LongTextField(label=_("Reason"))


class Unconfirmed(Exception):
    """What a step would do. It gets a page of its own, and is taken once that very list comes back confirmed."""

    def __init__(self, lines: Sequence[str], typed: Sequence[tuple[str, str]] = ()) -> None:
        self.lines, self.typed = lines, typed
        self.token = hashlib.sha256("\n".join(lines).encode()).hexdigest()


def require_confirmed(request: HttpRequest, lines: Sequence[str]) -> None:
    carried = (name for name in request.POST if name not in _DRAWN_AFRESH)
    asked = Unconfirmed(lines, [(name, value) for name in carried for value in request.POST.getlist(name)])
    if lines and request.POST.get("confirmed") != asked.token:
        raise asked


def bind(request: HttpRequest, form_class: type[AnyForm], **options: Any) -> AnyForm:
    """The form with what was typed, reconciled with whatever has been saved since its page was drawn.

    Its template shows `_drawn_with.html` inside the form, which carries `form.seen`.
    """
    blank = form_class(**options)
    posted = request.POST if request.method == "POST" else unsent.take(request)
    form = blank
    if posted is not None:
        stored = tabs.stored_values(blank)
        data, clashes = tabs.reconciled(posted, stored, posted.get(tabs.SEEN, ""))
        form = form_class(data, request.FILES, **options)
        notes = {name: tabs.clash_text(blank.fields[name], stored[name]) for name in clashes}
        if request.method != "POST":
            notes[""] = str(_("Your login had run out, so nothing was saved. What you typed is here: send it again."))
        if overtaken := getattr(request, "overtaken", ""):
            notes = {"": overtaken}
        _add_when_cleaned(form, notes)
    vars(form)["seen"] = tabs.seen_in(blank)
    return form


def _add_when_cleaned(form: forms.BaseForm, errors: dict[str, str]) -> None:
    """Not at once, because a view may still add fields."""
    full_clean = form.full_clean

    def with_errors() -> None:
        full_clean()
        for name, text in errors.items():
            form.add_error(name if name in form.fields else None, text)

    if errors:
        vars(form)["full_clean"] = with_errors


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[..., object],
    *,
    back: str,
    done: str = "",
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """Calls `act` with the form's values. A refusal is shown on the form, which keeps what was typed.

    `act` may return the address to go to; otherwise the user goes `back`.
    """
    if form.is_valid() and AMEND not in request.POST:
        try:
            onward = act(**form.cleaned_data)
        except Unconfirmed as asked:
            return render(request, "confirmation.html", {**context, "confirmation": asked})
        except Refusal as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
        else:
            if done:
                messages.success(request, done)
            return redirect(onward if isinstance(onward, str) else back)
    return render(request, template, {"form": form, "back": back, **context})


def ours_or(asked: str, otherwise: str) -> str:
    """The address to go back to, if it is a page of this site."""
    return asked if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None) else otherwise


def page_of(request: HttpRequest, rows: Any, size: int = 50) -> Page[Any]:
    asked, paginator = request.GET.get("page", "")[:9], Paginator(rows, size)
    if asked:
        return paginator.get_page(asked)
    # Most lists fit one page, and then need no second query to count them.
    first = list(rows[: size + 1])
    return Page(first[:size], 1, paginator if len(first) > size else Paginator(first, size))


def streamed(chunks: Iterable[bytes], content_type: str, name: str) -> StreamingHttpResponse:
    """For a file that grows with the fleet. `name` is ours, not a user's."""
    return StreamingHttpResponse(
        chunks, content_type, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def download(content: bytes | str, content_type: str, name: str, inline: bool = False) -> HttpResponse:
    safe_name = "".join(letter if letter.isalnum() or letter in ".-_ " else "_" for letter in name)
    disposition = content_disposition_header(not inline, safe_name) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})
