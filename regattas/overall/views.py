from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.cache import caches
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.pages import bind, download, form_page, require_confirmed
from certificates.fleet.exporting import CONTENT_TYPES
from regattas import services
from regattas.access import own_regatta
from regattas.course import course_of
from regattas.models import Race, Regatta
from regattas.overall import tables
from regattas.overall.checks import final_checks
from regattas.overall.sheets import sheet_of
from rules.files.writing import csv_bytes, xlsx_bytes


def _drawn(regatta: Regatta) -> str:
    """It rests on frozen ratings and the committee's own entries alone, and shows no certificate's status."""
    kept, key = caches["template_fragments"], f"overall:{regatta.pk}:{get_language()}"
    revision, html = kept.get(key) or (None, "")
    if revision != regatta.revision:
        sheets = [sheet_of(fleet) for fleet in tables.overall(regatta)]
        html = render_to_string("regattas/_overall.html", {"regatta": regatta, "sheets": sheets})
        kept.set(key, (regatta.revision, html), None)
    return html


def overall(request: HttpRequest, pk: UUID) -> HttpResponse:
    regatta = get_object_or_404(Regatta, pk=pk)
    context = {"regatta": regatta, "tables": _drawn(regatta), "is_organiser": regatta.is_run_by(request.user)}
    return render(request, "regattas/overall.html", context)


def overall_file(request: HttpRequest, pk: UUID, kind: str) -> HttpResponse:
    regatta = get_object_or_404(Regatta, pk=pk)
    if kind not in ("csv", "xlsx"):
        raise Http404
    header, *rows = tables.as_rows(regatta)
    content = csv_bytes(header, rows) if kind == "csv" else xlsx_bytes({_("Results"): [header, *rows]})
    return download(b"".join(content), CONTENT_TYPES[kind], f"{regatta}.{kind}")


def race_results(request: HttpRequest, pk: UUID) -> HttpResponse:
    race = get_object_or_404(Race, pk=pk)
    course = course_of(race)
    fleets = [(name, course.results(boats)) for name, boats in tables.entries_by_fleet(race.regatta, race.fleet)]
    context = {
        "race": race,
        "regatta": race.regatta,
        "fleets": [(name, results) for name, results in fleets if results],
        "results": [result for _name, results in fleets for result in results],
        "is_organiser": race.regatta.is_run_by(request.user),
    }
    return render(request, "regattas/results.html", context)


@login_required
def declare_final(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    is_final = request.POST.get("final", "no" if regatta.final_at else "yes") == "yes"

    @transaction.atomic
    def act() -> None:
        services.results_declare(actor=request.user, regatta=regatta, is_final=is_final)
        if is_final:
            require_confirmed(request, final_checks(regatta))

    return form_page(
        request,
        bind(request, forms.Form),
        act,
        template="regattas/final.html",
        title=_("Declare the results final") if is_final else _("Reopen the results"),
        subject=regatta,
        is_final=is_final,
        regatta=regatta,
        back=reverse("overall", args=[pk]),
    )
