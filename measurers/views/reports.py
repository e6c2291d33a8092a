"""A signed-off inspection, and what owner and council do about it."""

from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required, require
from accounts.pages import LongTextField, ReasonForm, bind, download, form_page, page_of
from boats.letters.views import telling
from certificates.documents.keys import KeyProblem
from certificates.falls.confirming import confirmed
from certificates.views.public import pdf_not_ready
from measurers import inspections, rulings, tolerances
from measurers.models import Inspection, Report
from measurers.report_pdfs import report_context, report_pdf
from measurers.views.sheet import sheet_page
from measurers.visits import open_visits
from rules import display, office
from rules.core.numbers import plain
from rules.core.rule import Rule
from rules.forms import FigureField


class ReplyForm(forms.Form):
    text = LongTextField(label=gettext_lazy("Your reply"))


class RulingForm(ReasonForm):
    is_upheld = forms.TypedChoiceField(
        label=gettext_lazy("Decision"),
        choices=[
            (
                "yes",
                gettext_lazy("Uphold: her certificate is invalid, unless it has been put right since"),
            ),
            ("no", gettext_lazy("Dismiss: her certificate stands")),
        ],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    field_order = ["is_upheld"]


class ToleranceForm(forms.Form):
    def __init__(self, *args: Any, rule: Rule, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = {s.key: _(s.label) for s in rule.sections} | {
            "sails": _("Sails"),
            tolerances.OTHER: _("Everything else"),
        }
        self.groups = tolerances.tolerances_of(rule)
        for group, (millimetres, per_cent) in self.groups.items():
            for unit, suffix, value, most in (("mm", "mm", millimetres, 1000), ("%", "per_cent", per_cent, 50)):
                label, initial = f"{names[group]}, {unit}", display.local(plain(value))
                self.fields[f"{group}_{suffix}"] = FigureField(
                    label=label, initial=initial, unit=unit, between=(0, most)
                )

    def chosen(self) -> tolerances.Tolerances:
        return {
            group: (self.cleaned_data[f"{group}_mm"], self.cleaned_data[f"{group}_per_cent"]) for group in self.groups
        }


def _visible(request: UserRequest, pk: UUID, **conditions: bool) -> Inspection:
    inspection = get_object_or_404(Inspection, pk=pk, **conditions)
    require(inspection.is_visible_to(request.user))
    return inspection


@login_required
def inspection_page(request: UserRequest, pk: UUID) -> HttpResponse:
    inspection = _visible(request, pk)
    if not inspection.is_signed:
        return sheet_page(request, inspection)
    context = {
        **report_context(inspection),
        "correction": Inspection.objects.filter(corrects=inspection, is_signed=True).first(),
        "is_awaiting": rulings.awaiting_ruling().filter(inspection=inspection).exists(),
        "is_owners": inspection.ownership.is_managed_by(request.user),
    }
    return render(request, "measurers/report.html", context)


@login_required
def pdf(request: UserRequest, pk: UUID) -> HttpResponse:
    try:
        signed = report_pdf(_visible(request, pk, is_signed=True))
    except KeyProblem:
        return pdf_not_ready(request)
    return download(bytes(signed.content), "application/pdf", f"{signed.title}.pdf")


@login_required
@require_POST
def correct(request: UserRequest, pk: UUID) -> HttpResponse:
    return redirect(inspections.correction_start(actor=request.user, inspection=get_object_or_404(Inspection, pk=pk)))


@login_required
def reply(request: UserRequest, pk: UUID) -> HttpResponse:
    report = get_object_or_404(Report, inspection=pk)
    require(report.inspection.ownership.is_managed_by(request.user))
    return form_page(
        request,
        bind(request, ReplyForm),
        lambda text: rulings.report_reply(actor=request.user, report=report, text=text),
        title=_("Reply to the council"),
        subject=report,
        back=report.inspection.get_absolute_url(),
    )


@council_required
def rule_on(request: UserRequest, pk: UUID) -> HttpResponse:
    report = get_object_or_404(Report, inspection=pk)
    boat_id, act = (
        report.inspection.certificate.boat_id,
        partial(rulings.report_rule, actor=request.user, report=report),
    )
    return form_page(
        request,
        bind(request, RulingForm),
        telling(request, boat_id, confirmed(request, boat_id, act)),
        title=_("Decide on the inspection"),
        subject=f"{report.inspection.ownership.boat}, {report}",
        back=report.inspection.get_absolute_url(),
    )


@council_required
def council_inspections(request: UserRequest) -> HttpResponse:
    signed = (
        Inspection.objects.filter(is_signed=True).select_related("report", "ownership__boat").order_by("-report__pk")
    )
    context = {"page": page_of(request, signed), "visits": open_visits()}
    return render(request, "measurers/council.html", context)


@council_required
def tolerances_page(request: UserRequest, rule_key: str) -> HttpResponse:
    rule = office.offered_rule(rule_key)
    form = bind(request, ToleranceForm, rule=rule)
    return form_page(
        request,
        form,
        lambda **_typed: tolerances.tolerances_set(actor=request.user, rule=rule, tolerances=form.chosen()),
        title=_("Tolerances"),
        subject=_(rule.label),
        intro=_(
            "The rule gives none, so they are yours to set. The larger of the two applies. Signed reports keep theirs."
        ),
        button=_("Save"),
        back=reverse("council_inspections"),
        done=_("Saved."),
    )
