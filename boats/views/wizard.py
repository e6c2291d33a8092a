"""The guided declaration's smaller pages. Its sections and sails are in `boats/guided`."""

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
from boats.guided.sails import sails_step as sails_step
from boats.guided.sections import section_step as section_step
from boats.guided.steps import being_written, onward
from boats.guided.steps import first_step as first_step
from boats.guided.steps import step_of as step_of
from boats.guided.steps import steps_of as steps_of
from boats.guided.steps import wizard_context as wizard_context
from boats.models import Declaration, Series
from boats.views.files import AttachmentForm, attach
from rules import display
from rules.forms import SectionForm


class SeriesChoiceForm(forms.Form):
    series = forms.ModelChoiceField(
        Series.objects.none(), label=gettext_lazy("Production series"), required=False, empty_label=gettext_lazy("None")
    )


@login_required
def series_step(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = being_written(request, pk)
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
def sail_form(request: UserRequest, pk: UUID, kind: str = "", index: int | None = None) -> HttpResponse:
    """One sail alone. No page leads here, but the address is released."""
    declaration = being_written(request, pk)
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
    declarations.sail_remove(actor=request.user, declaration=being_written(request, pk), index=index, revision=revision)
    return redirect("declaration_sails", pk)


@login_required
@limit_posts("upload")
def documents_step(request: UserRequest, pk: UUID) -> HttpResponse:
    """Every button attaches the chosen file first."""
    declaration = being_written(request, pk)
    ownership, now = declaration.ownership, declarations.provisional(declaration)
    is_leaving = "go" in request.POST
    if is_leaving and not request.FILES:
        return onward(request, declaration, "documents")
    form = bind(request, AttachmentForm, initial={"kind": declaration.rule.document_wanted(now.data)})
    if not ownership.is_managed_by(request.user):
        del form.fields["is_public"]

    def act(**values: Any) -> str:
        attach(request, ownership, **values)
        return onward(request, declaration, "documents")["Location"] if is_leaving else request.path

    return form_page(
        request,
        form,
        act,
        template="boats/documents.html",
        back=request.path,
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
