"""The register: its search form and its page."""

from functools import cache
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from accounts.calendar import today
from accounts.limits import count_request
from accounts.pages import DayField, page_of, streamed
from certificates import charts, register
from certificates.finding import near
from certificates.fleet import exporting
from certificates.models import EarlierRating, Entry
from certificates.past import ratings as past
from certificates.portraits.drawing import portraits_of
from rules.core.rule import Rule
from rules.forms import FigureField
from rules.office import offered_rules

MOST_POINTS = 1000
BOATS_IN_A_LIST, BOATS_IN_A_GALLERY = 50, 24
LISTED = ("number", "rule_key", "name", "sail_number", "is_verified", "rig", "length", "build_year", "main_value")
SORTS = {
    "": gettext_lazy("Name"),
    "rating": gettext_lazy("Lowest rating first"),
    "-rating": gettext_lazy("Highest rating first"),
    "length": gettext_lazy("Shortest first"),
    "-length": gettext_lazy("Longest first"),
    "oldest": gettext_lazy("Oldest boat first"),
    "newest": gettext_lazy("Newest certificate first"),
}


def _year(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=0, max_value=9999)


class TextForm(forms.Form):
    """Most searches set no filter, and building the filters takes longer than such a search."""

    q = forms.CharField(required=False, max_length=200)

    def entries(self) -> QuerySet[Entry]:
        if not self.is_valid():
            return Entry.objects.none()
        return register.search(**{**self.cleaned_data, "verified": self.cleaned_data.get("verified") or None})

    def is_filtered(self) -> bool:
        return any(value for name, value in self.data.items() if name in self.fields and name != "q")


class SearchForm(TextForm):
    on = DayField(label=gettext_lazy("Valid on this date"), required=False)
    sort = forms.ChoiceField(label=gettext_lazy("Order"), choices=list(SORTS.items()), required=False)
    length_min = FigureField(label=gettext_lazy("Length from, m"), unit="m", required=False)
    length_max = FigureField(label=gettext_lazy("Length up to, m"), unit="m", required=False)
    rating_min = FigureField(label=gettext_lazy("Rating from"), required=False)
    rating_max = FigureField(label=gettext_lazy("Rating up to"), required=False)
    built_min = _year(gettext_lazy("Built from"))
    built_max = _year(gettext_lazy("Built up to"))
    designed_min = _year(gettext_lazy("Designed from"))
    designed_max = _year(gettext_lazy("Designed up to"))
    verified = forms.BooleanField(label=gettext_lazy("Verified by a measurer"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rules = offered_rules().values()
        lists: dict[str, tuple[str, dict[Any, str]]] = {
            "rule": (_("Rule"), {rule.key: rule.label for rule in rules}),
            "rig": (_("Rig"), {rig.value: rig.label for rule in rules for rig in rule.rigs}),
            "hull": (_("Hull type"), {hull.value: hull.label for rule in rules for hull in rule.hulls}),
        }
        for name, (label, known) in lists.items():
            if len(known) > 1:
                choices = [("", _("All")), *((value, _(text)) for value, text in known.items())]
                self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False)
        self.order_fields(["q", "on", "sort", *lists])

    def filters(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "q"]


@cache
def _blank_filters(language: str, rules: tuple[str, ...]) -> str:
    return render_to_string("certificates/_filters.html", {"form": SearchForm()})


def _earlier_ratings(form: TextForm) -> list[EarlierRating]:
    """They have none of the figures that the other filters go by."""
    asked = {name: value for name, value in form.cleaned_data.items() if value} if form.is_valid() else {}
    if not asked.keys() & {"q", "on"} or asked.keys() - {"q", "on", "rule", "sort"}:
        return []
    return past.listed(asked.get("q", ""), asked.get("on"), asked.get("rule", ""))


def _by_rule(entries: list[Entry], is_gallery: bool) -> list[tuple[Rule, list[Entry], list[Any]]]:
    """Ratings under different rules do not compare, so each rule's boats stand apart."""
    groups = [(rule, [e for e in entries if e.rule_key == key]) for key, rule in offered_rules().items()]
    return [(rule, hers, portraits_of(hers) if is_gallery else []) for rule, hers in groups if hers]


def register_page(request: HttpRequest) -> HttpResponse:
    asks_more = any(value for name, value in request.GET.items() if name not in ("q", "page", "view"))
    form = (SearchForm if asks_more else TextForm)(request.GET)
    if form.is_filtered():
        filters: str = render_to_string("certificates/_filters.html", {"form": form})
    else:
        filters = _blank_filters(get_language(), tuple(offered_rules()))
    context: dict[str, Any] = {"form": form, "filters": filters}
    text = form.cleaned_data["q"] if form.is_valid() and not form.is_filtered() else ""
    earlier = _earlier_ratings(form)
    context |= {"earlier_ratings": earlier, "most_earlier": past.MOST_LISTED}
    is_gallery = request.GET.get("view") == "gallery"
    size = BOATS_IN_A_GALLERY if is_gallery else BOATS_IN_A_LIST
    if few := text and near.valid_and_lapsed(text, LISTED, size):
        context |= {"page": page_of(request, few[0], size), "lapsed": few[1]}
        context["near_names"] = [] if any(few) or earlier else near.near_names(text)
    else:
        context["page"] = page_of(request, form.entries().only(*LISTED), size)
    context |= {"is_gallery": is_gallery, "by_rule": _by_rule(list(context["page"]), is_gallery)}
    return render(request, "certificates/register.html", context)


def plot_page(request: HttpRequest) -> HttpResponse:
    """Ratings under different rules are not comparable, so a plot shows one rule."""
    form = SearchForm(request.GET)
    entries = form.entries()
    rules = offered_rules()
    rule = rules[form.cleaned_data.get("rule") or next(iter(rules))]
    shown = list(entries.filter(rule_key=rule.key)[: MOST_POINTS + 1])
    context = {
        "rule": rule,
        "entries": shown[:MOST_POINTS],
        "is_cut": len(shown) > MOST_POINTS,
        "plot": charts.fleet_plot(shown[:MOST_POINTS]) if shown else "",
    }
    return render(request, "certificates/plot.html", context)


def register_export(request: HttpRequest, kind: str) -> HttpResponseBase:
    form = SearchForm(request.GET)
    if kind not in exporting.CONTENT_TYPES:
        raise Http404
    if not form.is_valid():
        return register_page(request)
    count_request(request, "export")
    day = form.cleaned_data["on"]
    content = exporting.register_file(form.entries(), register.moment_of(day), kind)
    return streamed(content, exporting.CONTENT_TYPES[kind], f"register-{day or today()}.{kind}")
