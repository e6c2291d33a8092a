from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.pages import ReasonForm
from boats.views.owners import current_ownership
from certificates.desk.word_page import boat_word_page
from certificates.retiring import services


@council_required
def retire(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)
    intro = _(
        "For a boat that is lost, or races no more. She is not renewed, and her owners get no more mail about her. "
        "A certificate that she holds runs to its end. You can undo this."
    )
    act = partial(services.boat_retire, actor=request.user, ownership=held)
    return boat_word_page(request, held, ReasonForm, act, _("Retire this boat"), intro=intro, done=_("Saved."))


@council_required
def bring_back(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)
    intro = _("Her owners get mail again. If she has missed this season’s renewal, she gets it now.")
    act = partial(services.boat_bring_back, actor=request.user, ownership=held)
    return boat_word_page(request, held, forms.Form, act, _("Bring her back"), intro=intro, done=_("Saved."))


@council_required
def death(request: UserRequest, boat_id: UUID, has_died: bool = True) -> HttpResponse:
    held = current_ownership(boat_id)
    others = ", ".join(other.boat.name for other in services.others_of(held))
    intro = _(
        "Nothing more is sent to this owner. Any other owner is still written to. If there is none, you get a letter "
        "to print for the heirs. When the boat passes on, record the sale."
    )
    return boat_word_page(
        request,
        held,
        forms.Form,
        partial(services.death_note, actor=request.user, ownership=held, has_died=has_died),
        _("Note that this owner has died") if has_died else _("Withdraw the note of death"),
        quoted=held.owner_name or held.email,
        intro=intro if has_died else "",
        warning=others and _("This holds for the same owner’s other boats too: %(boats)s.") % {"boats": others},
        done=_("Saved."),
    )
