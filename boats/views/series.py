from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.pages import LongTextField, ReasonForm, bind, form_page
from boats import series as services
from boats.models import Series, SeriesRequest
from rules import display, office
from rules.core.fields import Group
from rules.core.rule import Rule
from rules.forms import RuleForm


class SeriesForm(RuleForm):
    name = forms.CharField(label=gettext_lazy("Name of the series"), max_length=120)
    source = forms.CharField(label=gettext_lazy("Source of the figures"), max_length=300)
    is_listed = forms.BooleanField(label=gettext_lazy("Owners can choose it"), required=False)

    def __init__(self, *args: Any, rule: Rule, series: Series, **kwargs: Any) -> None:
        super().__init__(
            *args, initial={"name": series.name, "source": series.source, "is_listed": series.is_listed}, **kwargs
        )
        self.rule = rule
        self.add_group(Group("", tuple(rule.fields[key] for key in rule.policy.series_keys)), series.values or {})

    def clean(self) -> dict[str, Any]:
        typed = {key: self.cleaned_data.pop(key, "") for key in self.rule.policy.series_keys}
        values, problems = services.read_series_values(self.rule, typed)
        self.show_problems(problems)
        return {**self.cleaned_data, "values": values}


class RequestForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name of the series"), max_length=120)
    details = LongTextField(label=gettext_lazy("What you know: designer, builder, dimensions, sources"))


def series_list(request: HttpRequest) -> HttpResponse:
    rules = {key: rule for key, rule in office.offered_rules().items() if rule.policy.series_keys}
    everything = Series.objects.filter(rule__in=rules)
    listed = everything if getattr(request.user, "is_council", False) else everything.filter(is_listed=True)
    rows = [
        (
            series,
            [
                row
                for part in display.declared(rules[series.rule], series.values)
                for row in part["rows"]
                if row["key"] in series.values
            ],
        )
        for series in listed
    ]
    return render(request, "boats/series_list.html", {"rows": rows, "rules": rules.values()})


@council_required
def series_edit(request: UserRequest, rule_key: str, pk: int | None = None) -> HttpResponse:
    rule = office.offered_rule(rule_key)
    series = Series() if pk is None else get_object_or_404(Series, pk=pk, rule=rule_key)
    return form_page(
        request,
        bind(request, SeriesForm, rule=rule, series=series),
        lambda **values: services.series_save(actor=request.user, series=series, rule=rule, **values),
        template="boats/series_form.html",
        title=_("Production series"),
        intro=_("Certificates already issued keep their figures."),
        button=_("Save"),
        back=reverse("series_list"),
        done=_("Saved."),
    )


@login_required
def series_ask(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, RequestForm),
        lambda **values: services.series_request(actor=request.user, **values),
        title=_("Ask for a ruling"),
        back=reverse("my_boats"),
        done=_("The council has your request, and will answer by email."),
    )


@council_required
def series_rule(request: UserRequest, pk: int) -> HttpResponse:
    asked = get_object_or_404(SeriesRequest, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        lambda reason: services.series_request_answer(actor=request.user, asked=asked, reason=reason),
        title=_("Send the ruling"),
        subject=asked.name,
        quoted=asked.details,
        intro=_("If you accept the series, add it to the list first."),
        back=reverse("council_home"),
    )
