"""The public pages of rules and editions, and the council's pages for drafting one."""

import json
from itertools import groupby
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.calendar import today
from accounts.pages import LongTextField, bind, download, form_page
from letterhead.models import Letterhead
from rules import display, drafting, office
from rules.core.causes import constants_changed
from rules.core.edition_files import edition_to_json, read_constants
from rules.core.editions import Parameter
from rules.core.fields import LAST_YEAR
from rules.core.messages import Invalid
from rules.core.numbers import plain
from rules.core.rule import Rule
from rules.forms import RuleForm
from rules.models import DraftEdition, PublishedEdition


class HeadingForm(RuleForm):
    name = forms.CharField(label=gettext_lazy("Name of the edition"), max_length=30)
    first_season = forms.IntegerField(label=gettext_lazy("First season"), max_value=LAST_YEAR)


class EditionForm(HeadingForm):
    notes = LongTextField(label=gettext_lazy("What changes, and why (public)"), required=False)

    def __init__(self, *args: Any, rule: Rule, draft: DraftEdition, **kwargs: Any) -> None:
        initial = {"name": draft.name, "first_season": draft.first_season, "notes": draft.notes}
        super().__init__(*args, initial=initial, **kwargs)
        self.rule = rule
        for parameter in rule.parameters:
            self.fields[parameter.key] = forms.CharField(
                label=display.parameter_label(parameter),
                help_text=parameter.clause,
                initial=display.local(plain(draft.constants[parameter.key])),
                widget=forms.TextInput({"class": "figure"}),
                required=False,
            )

    def clean(self) -> dict[str, Any]:
        typed = {parameter.key: self.cleaned_data.pop(parameter.key, "") for parameter in self.rule.parameters}
        try:
            return {**self.cleaned_data, "constants": read_constants(self.rule, typed)}
        except Invalid as invalid:
            self.show_problems(invalid.problems)
            return self.cleaned_data

    def tables(self) -> list[dict[str, Any]]:
        return [
            {"title": title, "fields": (fields := [self[p.key] for p in rows]), "open": any(f.errors for f in fields)}
            for title, rows in _tables(self.rule)
        ]


def _tables(rule: Rule) -> list[tuple[str, list[Parameter]]]:
    return [(_(table), list(rows)) for table, rows in groupby(rule.parameters, key=lambda p: p.table)]


def rule_list(request: HttpRequest) -> HttpResponse:
    links = Letterhead.current().rule_links
    rules = [
        {
            "rule": rule,
            "link": links.get(rule.key, rule.official_site),
            "explanation": f"rules/about/{rule.key}.html",
            "editions": office.editions_of(rule)[::-1],
            "in_force": office.edition_for(rule).name,
        }
        for rule in office.offered_rules().values()
    ]
    return render(request, "rules/list.html", {"rules": rules})


def edition_detail(request: HttpRequest, rule_key: str, name: str) -> HttpResponse:
    rule = office.offered_rule(rule_key)
    edition = office.edition_named(rule, name)
    in_order = sorted(office.editions_of(rule), key=lambda known: known.first_season)
    earlier = in_order[: in_order.index(edition)]
    context = {
        "rule": rule,
        "edition": edition,
        "stored": PublishedEdition.objects.filter(rule=rule.key, name=name).first(),
        "previous": earlier[-1] if earlier else None,
        "changes": [display.change(rule, c) for c in constants_changed(rule, earlier[-1], edition)] if earlier else [],
        "tables": [
            (
                title,
                [(display.parameter_label(p), p.clause, display.local(plain(edition.constants[p.key]))) for p in rows],
            )
            for title, rows in _tables(rule)
        ],
    }
    return render(request, "rules/edition.html", context)


def edition_file(request: HttpRequest, rule_key: str, name: str) -> HttpResponse:
    rule = office.offered_rule(rule_key)
    content = json.dumps(edition_to_json(rule, office.edition_named(rule, name)), indent=1)
    return download(content, "application/json", f"{rule.key}-{name}.json")


@council_required
def edition_list(request: UserRequest) -> HttpResponse:
    rules = [
        (rule, office.editions_of(rule)[::-1], DraftEdition.objects.filter(rule=rule.key))
        for rule in office.offered_rules().values()
    ]
    return render(request, "rules/council_editions.html", {"rules": rules})


@council_required
def edition_new(request: UserRequest, rule_key: str, name: str) -> HttpResponse:
    rule = office.offered_rule(rule_key)
    base, season = office.edition_named(rule, name), max(today().year + 1, drafting.earliest_season(rule))
    return form_page(
        request,
        bind(request, HeadingForm, initial={"name": season, "first_season": season}),
        lambda **head: reverse("edition_edit", args=[drafting.edition_draft(actor=request.user, base=base, **head).pk]),
        title=_("Draft a new edition"),
        subject=f"{rule.prefix} {base.name}",
        intro=_("It starts as a copy. Nothing changes for anyone until you publish it."),
        back=reverse("edition_list"),
    )


@council_required
def edition_edit(request: UserRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(DraftEdition, pk=pk)
    return form_page(
        request,
        bind(request, EditionForm, rule=office.offered_rule(draft.rule), draft=draft),
        lambda **values: drafting.edition_edit(actor=request.user, draft=draft, **values),
        template="rules/edition_form.html",
        draft=draft,
        back=reverse("edition_preview", args=[pk]),
    )


@council_required
def edition_discard(request: UserRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(DraftEdition, pk=pk)
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: drafting.edition_discard(actor=request.user, draft=draft),
        title=_("Delete the draft"),
        subject=draft.name,
        back=reverse("edition_list"),
    )
