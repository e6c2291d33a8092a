"""The pages on which the council acts for an owner, or tidies its records."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.pages import ReasonForm, require_confirmed
from boats.acting import co_owners
from boats.acting.instructions import Word, contact_correct
from boats.letters.readers import reachable
from boats.letters.views import telling
from boats.models import Declaration, Ownership
from boats.ownership import boat_create, lookalikes
from boats.uploads import atomic_with_files
from boats.views.owners import current_ownership
from certificates import sales
from certificates.desk import tidying
from certificates.desk.changing import alteration as alteration
from certificates.desk.changing import begin
from certificates.desk.changing import declare as declare
from certificates.desk.forms import ContactForm, CoOwnerForm, NewBoatForm, SaleForm, WordForm
from certificates.desk.merging.views import merge as merge
from certificates.desk.word_page import boat_word_page, word_page
from certificates.falls.confirming import confirmed
from certificates.past.ratings import earlier_ratings_of
from rules.office import offered_rules


@council_required
def boat_add(request: UserRequest) -> HttpResponse:
    rule = next((rule for rule in offered_rules().values() if rule.policy.declared_by == "owner"), None)

    @atomic_with_files()
    def add(name: str, sail_number: str, word: Word, **contact: Any) -> str:
        hint = _("The office already has %(boat)s, with this name or sail number.")
        require_confirmed(request, [hint % {"boat": f"{b} {b.sail_number}"} for b in lookalikes(name, sail_number)[:5]])
        held = boat_create(actor=request.user, owner=None, name=" ".join(name.split()), sail_number=sail_number)
        contact_correct(actor=request.user, ownership=held, word=replace(word, file=None) if rule else word, **contact)
        return begin(request, held, rule, word) if rule else reverse("desk_boat", args=[held.boat_id])

    initial = {"contact_language": settings.LANGUAGE_CODE}
    return word_page(
        request, NewBoatForm, add, initial, title=_("Add a boat"), button=_("Continue"), back=reverse("desk")
    )


@council_required
def contact(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)
    initial = {key: getattr(held, key) for key in Ownership.CONTACT}
    initial |= {"email": held.email, "contact_name": held.owner_name, "contact_language": held.language}
    return boat_word_page(
        request,
        held,
        ContactForm,
        partial(contact_correct, actor=request.user, ownership=held),
        _("Owner’s details"),
        initial=initial,
        intro=held.owner and _("Her owner has an account. A new email address moves her out of it, and is invited."),
        button=_("Save"),
        done=_("Saved."),
    )


@council_required
def sale(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)
    act = confirmed(request, boat_id, partial(sales.sale_record, actor=request.user, ownership=held))
    initial = {"contact_language": settings.LANGUAGE_CODE}
    return boat_word_page(
        request, held, SaleForm, telling(request, boat_id, act), _("Record the sale"), initial=initial
    )


@council_required
def co_owner_edit(request: UserRequest, boat_id: UUID, pk: int | None = None) -> HttpResponse:
    held = current_ownership(boat_id)
    other = None if pk is None else get_object_or_404(held.co_owners, pk=pk)
    return boat_word_page(
        request,
        held,
        CoOwnerForm,
        partial(co_owners.co_owner_save, actor=request.user, ownership=held, co_owner=other),
        _("Owner’s details") if other else _("Add another owner"),
        initial=asdict(other.contact) if other else {"language": held.language},
        intro=_("Each owner gets all that the office writes about her, by email or else by letter."),
        button=_("Save"),
        done=_("Saved."),
    )


@council_required
def co_owner_remove(request: UserRequest, boat_id: UUID, pk: int) -> HttpResponse:
    held = current_ownership(boat_id)
    other = get_object_or_404(held.co_owners, pk=pk)
    act = partial(co_owners.co_owner_remove, actor=request.user, co_owner=other)
    return boat_word_page(request, held, WordForm, act, _("Remove this owner"), quoted=other.name, done=_("Saved."))


@council_required
def boat_remove(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)

    def act(reason: str) -> str:
        tidying.boat_remove(actor=request.user, boat=held.boat, reason=reason)
        return reverse("desk")

    warning = _("Her declaration, her files, her messages and her owner’s details go for good.")
    if earlier_ratings_of(boat_id).exists():
        warning += " " + _("So do her earlier ratings. To keep them in the register, retire her instead.")
    if not reachable(held) and not held.contact.is_blank:
        warning += " " + _("Her owner cannot be told by email. If she should know, print her a letter first.")
    return boat_word_page(request, held, ReasonForm, act, _("Remove this boat"), warning=warning, done=_("Saved."))


@council_required
def draft_remove(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    act = partial(tidying.draft_remove, actor=request.user, declaration=declaration)
    told = telling(request, declaration.boat_id, act)
    return boat_word_page(request, declaration.ownership, ReasonForm, told, _("Withdraw the declaration"))
