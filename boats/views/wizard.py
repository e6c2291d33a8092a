"""The steps of the guided declaration, up to its review."""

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
from accounts.limits import limit_posts
from accounts.pages import bind, form_page
from boats import declarations
from boats.attachments import attachment_add
from boats.models import EDITABLE, Declaration, Series
from boats.views.files import AttachmentForm
from rules import display
from rules.core.messages import Problem
from rules.forms import SectionForm


class SeriesChoiceForm(forms.Form):
    series = forms.ModelChoiceField(
        Series.objects.none(), label=gettext_lazy("Production series"), required=False, empty_label=gettext_lazy("None")
    )


def steps_of(declaration: Declaration) -> dict[str, tuple[str, str]]:
    """Step → its label and address."""
    rule, pk = declaration.rule, declaration.pk
    steps = {s.key: (_(s.label), reverse("declaration_step", args=[pk, s.key])) for s in rule.sections}
    if rule.sail_kinds:
        steps["sails"] = (_("Sails"), reverse("declaration_sails", args=[pk]))
    steps["documents"] = (_("Documents"), reverse("declaration_documents", args=[pk]))
    steps["review"] = (_("Review"), reverse("declaration", args=[pk]))
    return steps


def first_step(declaration: Declaration) -> str:
    return next(iter(steps_of(declaration).values()))[1]


def step_of(declaration: Declaration, problem: Problem) -> str:
    sections = declaration.rule.sections
    if problem.sail is not None or problem.field == "sails":
        return "sails"
    return next((section for section in sections if problem.field in section.fields), sections[0]).key


def wizard_context(declaration: Declaration, step: str, now: declarations.Provisional | None = None) -> dict[str, Any]:
    now = now or declarations.provisional(declaration)
    steps = steps_of(declaration)
    unfinished = {step_of(declaration, problem) for problem in now.blockers}
    following = list(steps.values())[list(steps).index(step) + 1 :]
    return {
        "declaration": declaration,
        "step": steps[step][0],
        "wizard": [
            {
                "label": label,
                "url": url,
                "current": key == step,
                "done": key not in {*unfinished, "documents", "review"},
            }
            for key, (label, url) in steps.items()
        ],
        "next_url": following[0][1] if following else "",
        "provisional": display.headline(declaration.rule, now.rating.values) if now.rating else None,
    }


def _being_written(request: UserRequest, pk: UUID) -> Declaration:
    declaration = get_object_or_404(Declaration.objects.select_related("boat", "ownership"), pk=pk)
    require(declaration.is_written_by(request.user))
    declarations.require_status(declaration, *EDITABLE)
    return declaration


@login_required
def section_step(request: UserRequest, pk: UUID, key: str) -> HttpResponse:
    declaration = _being_written(request, pk)
    rule, fixed = declaration.rule, declarations.fixed_keys(declaration)
    section = next((section for section in rule.sections if section.key == key), None)
    if section is None:
        raise Http404
    form = bind(request, SectionForm, section=section, values=declaration.draft, fixed=fixed)
    if settled := [key for group in section.groups for key in group.proposed_keys if key in declaration.draft]:
        stands = ", ".join(display.shown(rule.fields[key], declaration.draft[key]) for key in settled)
        form.fields["propose_again"] = forms.BooleanField(
            label=_("She stands as “%(value)s”. Work it out again from these answers.") % {"value": stands},
            required=False,
        )
    if form.is_valid():
        typed = form.cleaned_data
        form.show_problems(
            declarations.section_save(
                actor=request.user,
                declaration=declaration,
                section=section,
                typed=typed,
                propose_again=typed.get("propose_again", False),
            )
        )
        declaration.refresh_from_db()
    context = wizard_context(declaration, key)
    if form.is_valid():
        return redirect(context["next_url"])
    rows = (row for part in display.declared(rule, declaration.draft) if part["key"] == key for row in part["rows"])
    context |= {
        "form": form,
        "section": section,
        "offers_series": bool(section.fields.keys() & set(rule.policy.series_keys)),
        "fixed_rows": [row for row in rows if row["key"] in fixed],
    }
    return render(request, "boats/step.html", context)


@login_required
def series_step(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _being_written(request, pk)
    form = bind(request, SeriesChoiceForm, initial={"series": declaration.series})
    field: Any = form.fields["series"]
    field.queryset = Series.objects.filter(rule=declaration.rule_key, is_listed=True)
    keys = set(declaration.rule.policy.series_keys)
    section = next((s for s in declaration.rule.sections if keys & s.fields.keys()), declaration.rule.sections[0])
    return form_page(
        request,
        form,
        lambda series: declarations.series_pick(actor=request.user, declaration=declaration, series=series),
        template="boats/series_pick.html",
        title=_("Choose her series"),
        subject=declaration.boat,
        button=_("Save"),
        back=reverse("declaration_step", args=[pk, section.key]),
    )


@login_required
def sails_step(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _being_written(request, pk)
    rule, now = declaration.rule, declarations.provisional(declaration)
    if not rule.sail_kinds:
        raise Http404
    offered = rule.sails_for(declaration.draft)
    several_masts = len({sail["mast"] for sail in offered if "mast" in sail}) > 1
    context = {
        "sails": display.sails(rule, declaration.draft, now.rating.to_json() if now.rating else None),
        "offered": [{**sail, "title": display.sail_title(rule, sail, several_masts)} for sail in offered],
        "profile": display.profile(rule, [now.data]) if now.rating else None,
    }
    return render(request, "boats/sails.html", {**wizard_context(declaration, "sails", now), **context})


@login_required
def sail_form(request: UserRequest, pk: UUID, kind: str = "", index: int | None = None) -> HttpResponse:
    declaration = _being_written(request, pk)
    rule, sails = declaration.rule, declaration.draft.get("sails", [])
    if kind not in rule.sail_kinds and (index is None or index >= len(sails)):
        raise Http404
    values: dict[str, Any] = {"kind": kind, "mast": request.GET.get("mast")} if index is None else sails[index]
    section = rule.sail_kinds[values["kind"]]
    masts = {sail.get("mast") for sail in [*rule.sails_for(declaration.draft), values]} - {None}
    form = bind(request, SectionForm, section=section, values=values, fixed=["mast"] if len(masts) == 1 else [])
    if form.is_valid():
        typed = {**form.cleaned_data, "kind": section.key}
        form.show_problems(
            declarations.sail_save(actor=request.user, declaration=declaration, index=index, typed=typed)
        )
    if form.is_valid():
        return redirect("declaration_sails", pk)
    return render(
        request, "boats/sail.html", {**wizard_context(declaration, "sails"), "form": form, "section": section}
    )


@login_required
@require_POST
def sail_remove(request: UserRequest, pk: UUID, index: int, revision: int) -> HttpResponse:
    declarations.sail_remove(
        actor=request.user, declaration=_being_written(request, pk), index=index, revision=revision
    )
    return redirect("declaration_sails", pk)


@login_required
@limit_posts("upload")
def documents_step(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = _being_written(request, pk)
    ownership, now = declaration.ownership, declarations.provisional(declaration)
    return form_page(
        request,
        bind(request, AttachmentForm),
        lambda **values: attachment_add(actor=request.user, ownership=ownership, **values),
        template="boats/documents.html",
        back=request.path,
        done=_("The file is attached."),
        attachments=[file for file in ownership.attachments.all() if file.is_visible_to(request.user)],
        proposals=[display.say(proposal) for proposal in now.proposals],
        **wizard_context(declaration, "documents", now),
    )


@login_required
@require_POST
def reopen(request: UserRequest, pk: UUID) -> HttpResponse:
    declarations.declaration_reopen(actor=request.user, declaration=get_object_or_404(Declaration, pk=pk))
    return redirect("declaration", pk)


@login_required
def withdraw(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    require(declarations.may_withdraw(request.user, declaration))
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: declarations.declaration_withdraw(actor=request.user, declaration=declaration),
        title=_("Withdraw the declaration"),
        subject=declaration.boat,
        back=reverse("my_boats" if declaration.ownership.is_managed_by(request.user) else "home"),
        done=_("The declaration is withdrawn."),
    )
