"""This app's panels on other apps' pages."""

import json
from typing import Any

from django import template

from boats.models import Declaration, Ownership
from certificates.recovering.lost_spans import lost_spans
from measurers.models import Inspection
from measurers.worksheets import in_words

register = template.Library()


@register.simple_tag
def lost_spans_as_json() -> str:
    return json.dumps(lost_spans())


@register.inclusion_tag("measurers/_boat_inspections.html")
def boat_inspections(ownership: Ownership) -> dict[str, Any]:
    return {
        "inspections": ownership.inspections.filter(is_signed=True).select_related("report").order_by("-started_at"),
        "is_awaited": ownership.visits.filter(is_open=True, asked_by__in=ownership.people()).exists(),
    }


@register.inclusion_tag("measurers/_attached_worksheets.html")
def attached_worksheets(target: Declaration | Inspection, editable: bool = False) -> dict[str, Any]:
    return {
        "sheets": [in_words(worksheet) for worksheet in target.worksheets.all()],
        "editable": editable,
        "route": "inspection_worksheet" if isinstance(target, Inspection) else "declaration_worksheet",
        "target": target,
    }
