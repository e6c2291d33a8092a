"""The one page on which the council passes on an owner's news of her boat, with figures or without."""

from datetime import date
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from boats.acting.instructions import Word
from boats.guided.steps import first_step
from boats.models import EDITABLE, Ownership
from boats.views.owners import current_ownership
from certificates import submitting
from certificates.desk.forms import AlterationForm
from certificates.desk.word_page import boat_word_page
from certificates.falls.confirming import confirmed
from certificates.past.completing import to_complete
from certificates.standing import history_of
from rules.core.rule import Rule
from rules.office import offered_rule, offered_rules

FIGURES, NO_FIGURES = "figures", "no_figures"
_OF_AN_ALTERATION = ("altered_on", "reason")


class NewsForm(AlterationForm):
    """The first of `ways` is taken unless another is chosen."""

    def __init__(self, *args: Any, ways: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ways, self.shown_on_demand = ways, _OF_AN_ALTERATION if len(ways) > 1 else ()
        labels = {
            FIGURES: _("I fill in her form: a first declaration, a change or a confirmation"),
            NO_FIGURES: _("Work was done, and there are no figures yet: her certificate ends"),
        }
        if len(ways) > 1:
            self.fields["way"] = forms.ChoiceField(
                label=_("What has happened?"),
                choices=list(labels.items()),
                initial=ways[0],
                required=False,
                widget=forms.RadioSelect,
            )
            self.order_fields(["way"])
        for name in _OF_AN_ALTERATION:
            self.fields[name].required = (self.data.get("way") or ways[0]) == NO_FIGURES
            if NO_FIGURES not in ways:
                del self.fields[name]

    def clean(self) -> dict[str, Any]:
        typed = super().clean()
        return {**typed, "way": typed.get("way") or self.ways[0]}


def begin(request: UserRequest, held: Ownership, rule: Rule, word: Word) -> str:
    declaration = submitting.declaration_begin(actor=request.user, ownership=held, rule=rule, word=word)
    is_filled_in = declaration.base_id or declaration.submitted or to_complete(held.boat_id, rule)
    is_blank = declaration.status in EDITABLE and not is_filled_in
    return first_step(declaration) if is_blank else reverse("declaration", args=[declaration.pk])


def _news_page(request: UserRequest, boat_id: UUID, rule: Rule, ways: list[str]) -> HttpResponse:
    held = current_ownership(boat_id)
    report = partial(submitting.alteration_report, actor=request.user, ownership=held, rule=rule)

    def act(way: str, word: Word, altered_on: date | None = None, reason: str = "") -> str | None:
        if way == FIGURES:
            return begin(request, held, rule, word)
        confirmed(request, boat_id, report)(word=word, altered_on=altered_on, reason=reason)
        messages.success(request, _("The alteration is recorded."))
        return None

    return boat_word_page(
        request,
        held,
        NewsForm,
        act,
        _("Declare, change or confirm for her owner"),
        options={"ways": ways},
        template="certificates/desk/news.html",
        intro=FIGURES in ways and _("A change counts as the owner’s, and another member validates it."),
        button=_("Continue"),
    )


@council_required
def declare(request: UserRequest, boat_id: UUID, rule_key: str) -> HttpResponse:
    ways = [FIGURES, NO_FIGURES] if history_of(boat_id).exists() else [FIGURES]
    return _news_page(request, boat_id, offered_rule(rule_key), ways)


@council_required
def alteration(request: UserRequest, boat_id: UUID) -> HttpResponse:
    """For an office whose rules owners do not declare under."""
    return _news_page(request, boat_id, next(iter(offered_rules().values())), [NO_FIGURES])
