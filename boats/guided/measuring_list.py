"""What to measure for a rig, to print and take aboard. It needs no account."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from rules import display
from rules.core.fields import Section
from rules.office import offered_rules


def _rows(section: Section) -> list[dict[str, Any]]:
    return [
        {
            "label": display.label(spec),
            "help": _(spec.help) if spec.help else "",
            "unit": spec.unit,
            "drawing": mark_safe(spec.tape.svg()),
        }
        for spec in section.fields.values()
        if spec.tape and spec.required
    ]


def measuring_list(request: HttpRequest) -> HttpResponse:
    rule = next((rule for rule in offered_rules().values() if rule.opening), None)
    if rule is None:
        raise Http404
    rig = next((rig for rig in rule.rigs if rig.value == request.GET.get("rig")), None)
    context: dict[str, Any] = {"rigs": [(rig, display.picture(rule, "rig", rig.value)) for rig in rule.rigs]}
    if rig:
        parts = [(_(section.label), _rows(section)) for section in rule.sections]
        sails = rule.usual_sails({"rig": rig.value})
        parts += [(display.sail_label(rule, sail), _rows(rule.sail_kinds[sail["kind"]])) for sail in sails]
        context = {"rig": rig, "parts": [(title, rows) for title, rows in parts if rows]}
    return render(request, "boats/measuring_list.html", context)
