"""Reads what a sheet's page posts beside its entries."""

from typing import Any, cast

from django import forms
from django.http import QueryDict

from measurers.entries import Entry
from measurers.seen import Seen, SeenUnknown


class BatchForm(forms.Form):
    device = forms.SlugField(max_length=40, required=False)
    batch = forms.IntegerField(min_value=0, max_value=2**53, required=False)


class _EntryForm(forms.Form):
    text = forms.CharField(strip=False, required=False)
    at = forms.IntegerField(min_value=0, max_value=2**52)
    device = forms.SlugField(max_length=40, required=False)


class _SinceForm(forms.Form):
    since = forms.IntegerField(min_value=0)


class _PhotosToComeForm(forms.Form):
    photos_to_come = forms.IntegerField(min_value=0)


def _for_each_entry(sent: QueryDict, form_class: type[forms.Form], field: str) -> dict[str, dict[str, Any]]:
    names = [key.removesuffix(f"-{field}") for key in sent if key.endswith(f"-{field}")]
    read = {name: form_class(sent, prefix=name) for name in names}
    return {name: form.cleaned_data for name, form in read.items() if form.is_valid()}


def kept_in(sent: QueryDict) -> dict[str, Entry]:
    """The device's copy of the entries that the office has taken, as `lh-text`, `lh-at` and `lh-device`."""
    return cast(dict[str, Entry], _for_each_entry(sent, _EntryForm, "at"))


def since_in(sent: QueryDict) -> dict[str, int]:
    """The date of the change that she typed over, as `lh-since`."""
    return {name: read["since"] for name, read in _for_each_entry(sent, _SinceForm, "since").items()}


def seen_in(sent: QueryDict) -> Seen | SeenUnknown | None:
    """The script puts the whole form in `seen`. With no script that is left empty, and the form itself is sent.

    An earlier release's script sends a `device` and no `seen`. A program sends neither, and is not checked.
    """
    if "seen" not in sent:
        return SeenUnknown() if "device" in sent else None
    shown = QueryDict(sent.get("seen")) or sent
    counted = _PhotosToComeForm(sent)
    photos_to_come = counted.cleaned_data["photos_to_come"] if counted.is_valid() else 0
    return Seen({name: shown.get(name, "") for name in shown}, shown.getlist("link"), photos_to_come)
