from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.utils import formats
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django.views.decorators.http import require_POST

from accounts.access import UserRequest
from accounts.calendar import day_of
from accounts.pages import bind, form_page
from certificates.models import Entry, Standing
from regattas import matching
from regattas.access import own_entrant, own_regatta
from regattas.changes.views import one_press, shown_first
from regattas.models import Entrant
from regattas.ratings import services
from regattas.ratings.cover import first_race_to_change
from rules import display
from rules.forms import FigureField

NONE, PROVISIONAL, EVERY, NEXT = "none", "provisional", "all", "next"


def _described(entry: Entry) -> str:
    text = _("%(rating)s: certificate %(number)s, valid from %(day)s")
    if entry.ends_as != Standing.EXPIRED:
        text = _("%(rating)s: certificate %(number)s, which ended on %(day)s")
    day = day_of(entry.starts_at if entry.ends_as == Standing.EXPIRED else entry.ends_at)
    return text % {
        "rating": display.number(entry.main_value, 4),
        "number": entry.number,
        "day": formats.date_format(day),
    }


class RatingForm(forms.Form):
    """What is not answered is as the register has it, and spares the races that she sailed while valid."""

    rating = forms.ChoiceField(label=gettext_lazy("Her rating"), widget=forms.RadioSelect, required=False)
    provisional_rating = FigureField(label=gettext_lazy("Provisional rating"), required=False, between=(0.3, 2))
    since = forms.ChoiceField(
        label=gettext_lazy("From which race?"),
        help_text=gettext_lazy("Earlier races keep the rating that she has in them."),
        widget=forms.RadioSelect,
        required=False,
    )
    proposed = ("rating", "since")

    def __init__(self, *args: Any, entrant: Entrant, **kwargs: Any) -> None:
        self.entries = {str(entry.pk): entry for entry in services.certificates_for(entrant)}
        races = entrant.regatta.races_in_order()
        self.races = {EVERY if race == races[0] else str(race.pk): race for race in races}
        in_register, first = matching.match(entrant.regatta, entrant).entry, first_race_to_change(entrant)
        without = PROVISIONAL if entrant.provisional_rating and not entrant.frozen_id else NONE
        kwargs["initial"] = {
            "rating": str(in_register.pk) if in_register else without,
            "provisional_rating": entrant.provisional_rating,
            "since": next((key for key, race in self.races.items() if race == first), NEXT),
        }
        super().__init__(*args, **kwargs)
        self.fields["rating"].choices = [  # type: ignore[attr-defined]
            *((key, _described(entry)) for key, entry in self.entries.items()),
            (PROVISIONAL, _("A provisional rating, given below")),
            (NONE, _("None: she is still timed, and scores as DNC")),
        ]
        days = {key: f"{race}, {formats.date_format(race.day)}" for key, race in self.races.items()}
        self.fields["since"].choices = [  # type: ignore[attr-defined]
            *((key, _("Every race") if key == EVERY else named) for key, named in days.items()),
            (NEXT, _("The next race that is added")),
        ]

    def clean(self) -> dict[str, Any]:
        rating, since = (self.cleaned_data.get(name) or self.initial[name] for name in ("rating", "since"))
        figure = self.cleaned_data.get("provisional_rating")
        if rating == PROVISIONAL and not figure and not self.errors:
            self.add_error("provisional_rating", self.fields["provisional_rating"].error_messages["required"])
        if rating != PROVISIONAL and figure and figure != self.initial["provisional_rating"]:
            self.add_error("provisional_rating", _("To use this figure, choose “A provisional rating” above."))
        return {
            "entry": self.entries.get(rating),
            "provisional": figure if rating == PROVISIONAL else None,
            "since": self.races.get(since),
        }


@login_required
def entrant_refreeze(request: UserRequest, pk: int) -> HttpResponse:
    entrant = own_entrant(request, pk)

    def change(**chosen: Any) -> None:
        services.rating_change(actor=request.user, entrant=entrant, **chosen)

    return form_page(
        request,
        bind(request, RatingForm, entrant=entrant),
        shown_first(request, entrant.regatta, change, gettext_noop("Rating changed"), entrant),
        title=_("Change her rating"),
        subject=entrant,
        back=entrant.regatta.get_absolute_url(),
    )


@login_required
@require_POST
def freeze(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)

    def take() -> int:
        return services.ratings_freeze(actor=request.user, regatta=regatta)

    def take_and_say() -> None:
        count = shown_first(request, regatta, take, gettext_noop("Ratings frozen"), regatta)()
        text = _("Ratings frozen: %(count)s. We will write if one of their certificates changes.")
        messages.success(request, text % {"count": count})

    return one_press(request, take_and_say, _("Freeze the ratings"), back=regatta.get_absolute_url())
