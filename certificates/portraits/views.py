from collections.abc import Iterable
from dataclasses import asdict
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.access import UserRequest, require
from accounts.pages import bind, form_page, ours_or
from boats.guided.steps import is_live
from boats.views.owners import current_ownership
from certificates.portraits.drawing import her_portrait
from certificates.portraits.services import looks_choose, may_choose_looks
from rules.core.fields import Choice
from rules.core.looks import HULL_COLOURS, SAIL_COLOURS, STEMS, STERNS, Looks


def _menu(label: Any, choices: Iterable[Choice]) -> forms.ChoiceField:
    offered = [("", _("As is usual for her type")), *((choice.value, _(choice.label)) for choice in choices)]
    return forms.ChoiceField(label=label, choices=offered, required=False)


class LooksForm(forms.Form):
    hull = _menu(_("Colour of her hull"), HULL_COLOURS)
    sails = _menu(_("Colour of her sails"), SAIL_COLOURS)
    stem = _menu(_("Her stem"), STEMS)
    stern = _menu(_("Her stern"), STERNS)


@login_required
def looks_page(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = current_ownership(boat_id)
    require(may_choose_looks(request.user, ownership))
    stored, is_hers = ownership.boat.drawn_as, ownership.is_managed_by(request.user)
    form = bind(request, LooksForm, initial=asdict(stored))
    looks = Looks(**form.cleaned_data) if form.is_valid() else stored
    portrait = her_portrait(ownership, looks, request.user)
    if is_live(request):
        return render(request, "certificates/portraits/_preview.html", {"portrait": portrait})
    return form_page(
        request,
        form,
        lambda **_chosen: looks_choose(actor=request.user, ownership=ownership, looks=looks),
        template="certificates/portraits/looks.html",
        title=_("Choose her colours"),
        subject=ownership.boat,
        button=_("Save"),
        back=ours_or(request.GET.get("next", ""), reverse("my_boat" if is_hers else "desk_boat", args=[boat_id])),
        portrait=portrait,
    )
