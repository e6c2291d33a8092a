from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, require
from accounts.pages import LongTextField, bind, form_page, require_confirmed
from boats.models import Declaration
from measurers import worksheets
from measurers.models import Inspection, Worksheet
from rules import display, sail_area
from rules.core.fields import Data
from rules.core.messages import Invalid
from rules.forms import RuleForm, as_typed, input_for
from rules.sail_area.help import GENERAL
from rules.sail_area.kinds import KINDS, Kind


class DescriptionForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Which sail or rig is it?"), max_length=120)
    method = LongTextField(
        label=gettext_lazy("Method used"),
        help_text=gettext_lazy(
            "How it was laid out and divided: pegged flat or set, with or without measurement bands."
        ),
    )


class NewWorksheetForm(DescriptionForm):
    unit = forms.ChoiceField(
        label=gettext_lazy("Unit"),
        choices=[("m", gettext_lazy("Metres")), ("ft", gettext_lazy("Feet"))],
        initial="m",
        widget=forms.RadioSelect,
    )


class PartForm(RuleForm):
    def __init__(self, *args: Any, kind: Kind, unit: str, values: Data, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.kind, self.unit = kind, unit
        for spec in sail_area.fields_of(kind, unit):
            if spec.key in kind.lists:
                field = self.fields[spec.key] = input_for(spec)
                field.widget = forms.Textarea({"rows": 7, "class": "figure"})
                field.initial = "\n".join(as_typed(spec, value) for value in values.get(spec.key, []))
            else:
                self.fields[spec.key] = input_for(spec, values.get(spec.key))

    def clean(self) -> dict[str, Any]:
        lists = {
            key: [line for line in self.cleaned_data.get(key, "").splitlines() if line.strip()]
            for key in self.kind.lists
        }
        try:
            return {"part": sail_area.read_part({**self.cleaned_data, **lists, "kind": self.kind.key}, self.unit)}
        except Invalid as invalid:
            self.show_problems(invalid.problems)
            return {}


def _own(request: UserRequest, pk: UUID) -> Worksheet:
    worksheet = get_object_or_404(Worksheet, pk=pk)
    require(worksheet.author == request.user and worksheet.attached_to is None)
    return worksheet


@login_required
def index(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, NewWorksheetForm),
        lambda **values: worksheets.worksheet_create(actor=request.user, **values).get_absolute_url(),
        template="measurers/worksheets.html",
        title=_("Sail-area worksheets"),
        button=_("Start a worksheet"),
        sheets=[worksheets.in_words(w) for w in request.user.worksheets.filter(declaration=None, inspection=None)],
        back=reverse("my_boats"),
    )


@login_required
def detail(request: UserRequest, pk: UUID) -> HttpResponse:
    worksheet = get_object_or_404(Worksheet, pk=pk)
    require(worksheet.is_visible_to(request.user))
    context = {**worksheets.in_words(worksheet), "kinds": KINDS.values(), "guidance": GENERAL}
    return render(request, "measurers/worksheet.html", context)


@login_required
def describe(request: UserRequest, pk: UUID) -> HttpResponse:
    worksheet = _own(request, pk)
    return form_page(
        request,
        bind(request, DescriptionForm, initial={"name": worksheet.name, "method": worksheet.method}),
        lambda **values: worksheets.worksheet_describe(actor=request.user, worksheet=worksheet, **values),
        title=_("Name and method"),
        button=_("Save"),
        back=worksheet.get_absolute_url(),
    )


@login_required
def part(request: UserRequest, pk: UUID, kind: str = "", index: int | None = None) -> HttpResponse:
    worksheet = _own(request, pk)
    if kind not in KINDS and (index is None or index >= len(worksheet.parts)):
        raise Http404
    values = {"kind": kind} if index is None else worksheet.parts[index]

    def save(part: Data) -> None:
        if index is None and part in worksheet.parts:
            require_confirmed(request, [_("The worksheet already has this very part. It will count twice.")])
        worksheets.part_save(actor=request.user, worksheet=worksheet, index=index, part=part)

    return form_page(
        request,
        bind(request, PartForm, kind=KINDS[values["kind"]], unit=worksheet.unit, values=values),
        save,
        title=_(KINDS[values["kind"]].label),
        intro=KINDS[values["kind"]].help and _(KINDS[values["kind"]].help),
        subject=worksheet,
        button=_("Save"),
        back=worksheet.get_absolute_url(),
    )


@login_required
@require_POST
def part_remove(request: UserRequest, pk: UUID, index: int, revision: int) -> HttpResponse:
    worksheet = _own(request, pk)
    worksheets.part_remove(actor=request.user, worksheet=worksheet, index=index, revision=revision)
    return redirect(worksheet)


def _page_of(target: Declaration | Inspection | None) -> str:
    if isinstance(target, Declaration):
        return reverse("declaration_documents", args=[target.pk])
    return target.get_absolute_url() if target else reverse("worksheets")


@login_required
def delete(request: UserRequest, pk: UUID) -> HttpResponse:
    worksheet = get_object_or_404(Worksheet, pk=pk)
    require(worksheet.is_visible_to(request.user))
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: worksheets.worksheet_delete(actor=request.user, worksheet=worksheet),
        title=_("Remove the worksheet"),
        subject=worksheet,
        back=_page_of(worksheet.attached_to),
    )


def _attach(request: UserRequest, target: Declaration | Inspection) -> HttpResponse:
    form = bind(request, forms.Form)
    own = request.user.worksheets.filter(declaration=None, inspection=None)
    form.fields["worksheet"] = forms.ModelChoiceField(own, label=_("Worksheet"), empty_label=_("Choose…"))
    if isinstance(target, Declaration) and (fields := worksheets.area_fields(target)):
        choices = [("", _("None")), *((spec.key, display.label(spec)) for spec in fields)]
        form.fields["fills"] = forms.ChoiceField(label=_("Use its area as"), choices=choices, required=False)
    return form_page(
        request,
        form,
        lambda **values: worksheets.worksheet_attach(actor=request.user, target=target, **values),
        template="measurers/attach.html",
        title=_("Attach a worksheet"),
        back=_page_of(target),
    )


@login_required
def attach_to_declaration(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    require(declaration.is_written_by(request.user))
    return _attach(request, declaration)


@login_required
def attach_to_inspection(request: UserRequest, pk: UUID) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    require(inspection.measurer == request.user)
    return _attach(request, inspection)
