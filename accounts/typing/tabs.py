"""A page says which values it was drawn with, so that saving it undoes nothing that was saved meanwhile."""

import json
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.html import strip_tags
from django.utils.translation import gettext as _

SEEN = "_seen"


def _as_text(field: forms.Field, value: Any) -> str:
    if isinstance(field, forms.BooleanField):
        return "on" if value else ""
    shown: Any = field.widget.format_value(field.prepare_value(value))
    return _tidy("".join(shown) if isinstance(shown, list) else shown or "")


def _tidy(text: str) -> str:
    return text.replace("\r\n", "\n").strip()


def stored_values(form: forms.BaseForm) -> dict[str, str]:
    """A form names as `proposed` the fields whose initial value is stored nowhere. Those stay as she saw them."""
    return {
        name: _as_text(field, form.get_initial_for_field(field, name))
        for name, field in form.fields.items()
        if name not in getattr(form, "proposed", ())
        if not isinstance(field, forms.FileField | forms.MultipleChoiceField) and not field.widget.is_hidden
    }


def seen_in(form: forms.BaseForm) -> str:
    return json.dumps({name: text for name, text in stored_values(form).items() if text})


def reconciled(posted: QueryDict, stored: dict[str, str], seen: str) -> tuple[QueryDict, list[str]]:
    """What she left alone follows what is stored now. Also returns the names that both she and another changed."""
    try:
        drawn_with = dict(json.loads(seen))
    except (ValueError, TypeError):
        return posted, []
    data, clashes = posted.copy(), []
    for name, now in stored.items():
        before, typed = drawn_with.get(name, ""), _tidy(posted.get(name, ""))
        if now != before and typed == before:
            data[name] = now
        elif now not in (before, typed):
            clashes.append(name)
    return data, clashes


def clash_text(field: forms.Field, stored: str) -> str:
    options = {str(value): str(label) for value, label in getattr(field.widget, "choices", ())}
    shown = strip_tags(options.get(stored, stored).partition("<small>")[0]).strip() or "—"
    return _("“%(value)s” was saved here after this page was opened. Save again to keep yours.") % {"value": shown}
