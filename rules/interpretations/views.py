from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.calendar import today
from accounts.pages import DayField, LongTextField, bind, form_page, require_confirmed
from rules.core.rule import Rule
from rules.interpretations.publishing import interpretation_publish
from rules.models import Interpretation
from rules.office import offered_rule, offered_rules


class InterpretationForm(forms.Form):
    clause = forms.CharField(
        label=gettext_lazy("Clause"),
        max_length=30,
        help_text=gettext_lazy("It is shown beside each question and each step of the calculation that cites it."),
        widget=forms.TextInput({"list": "clauses", "autocomplete": "off"}),
    )
    title = forms.CharField(label=gettext_lazy("Subject"), max_length=120)
    text = LongTextField(label=gettext_lazy("What the council has decided (public)"))
    decided_on = DayField(label=gettext_lazy("Date of the decision"))


def _clauses(rule: Rule) -> list[tuple[str, str]]:
    """Those that its constants and questions cite, each with what it is about."""
    about = {parameter.clause: parameter.table for parameter in rule.parameters}
    about |= {clause: spec.label for spec, clause in reversed(list(rule.clauses_cited()))}
    return sorted((clause, _(label)) for clause, label in about.items() if clause)


def interpretation_list(request: HttpRequest) -> HttpResponse:
    published = Interpretation.objects.select_related("replaces", "replaced_by").order_by("-number")
    rules = [(rule, published.filter(rule_key=rule.key)) for rule in offered_rules().values()]
    context = {"rules": rules, "has_any": any(published for _rule, published in rules)}
    return render(request, "rules/interpretations/list.html", context)


@council_required
def interpretation_new(request: UserRequest, rule_key: str, number: int | None = None) -> HttpResponse:
    rule = offered_rule(rule_key)
    old = None if number is None else get_object_or_404(Interpretation, rule_key=rule.key, number=number)
    initial = {"decided_on": today(), **({"clause": old.clause, "title": old.title, "text": old.text} if old else {})}

    def publish(**said: Any) -> str:
        warning = _("Once published, it cannot be edited or removed, only replaced.")
        require_confirmed(request, [warning, "{clause} · {title}\n{text}".format(**said)])
        return interpretation_publish(actor=request.user, rule=rule, replaces=old, **said).get_absolute_url()

    return form_page(
        request,
        bind(request, InterpretationForm, initial=initial),
        publish,
        template="rules/interpretations/form.html",
        title=_("Replace this interpretation") if old else _("Publish an interpretation"),
        subject=old or rule.prefix,
        button=_("See the preview"),
        clauses=_clauses(rule),
        back=reverse("interpretations"),
    )
