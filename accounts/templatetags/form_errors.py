"""The list of a form's errors, which every page has at its top."""

from django import forms, template
from django.utils.html import strip_tags
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


def _input_id(field: forms.BoundField) -> str:
    """A group of radio buttons or tick boxes has no input of its own, so the link leads to its wrapper."""
    if field.is_hidden:
        return ""
    return field.id_for_label or f"div_{field.auto_id}"


def _name(field: forms.BoundField) -> str:
    label = field.label
    if isinstance(label, SafeString):
        return mark_safe(strip_tags(label.partition("<small>")[0]).strip())
    return str(label)


@register.simple_tag
def errors_by_field(form: forms.BaseForm) -> list[dict[str, object]]:
    """A form whose labels repeat, as sails' do, says which part each input is in through `part_of`."""
    part_of = getattr(form, "part_of", {})
    return [
        {
            "part": part_of.get(field.name, ""),
            "name": _name(field),
            "input_id": _input_id(field),
            "errors": field.errors,
        }
        for field in form
        if field.errors
    ]
