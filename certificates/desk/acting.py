"""The pages on which the council acts for an owner, or tidies its records."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.pages import ReasonForm, bind, form_page, require_confirmed
from boats.acting.instructions import Word, contact_correct
from boats.guided.steps import first_step
from boats.letters.views import telling
from boats.models import EDITABLE, Boat, Declaration, Ownership
from boats.ownership import boat_create, lookalikes
from boats.views.owners import current_ownership
from certificates import sales, submitting
from certificates.desk import listing, tidying
from certificates.desk.forms import AlterationForm, ContactForm, MergeForm, NewBoatForm, SaleForm, WordForm
from certificates.falls.confirming import confirmed
from rules.core.rule import Rule
from rules.office import offered_rule, offered_rules


def _page(
    request: UserRequest, held: Ownership, form: type[forms.Form], act: Callable[..., object], title: str, **more: Any
) -> HttpResponse:
    initial = {"given_by": held.owner_name, **more.pop("initial", {})}
    back = reverse("desk_boat", args=[held.boat_id])
    return form_page(
        request, bind(request, form, initial=initial), act, title=title, subject=held.boat, back=back, **more
    )


def _begin(request: UserRequest, held: Ownership, rule: Rule, word: Word) -> str:
    declaration = submitting.declaration_begin(actor=request.user, ownership=held, rule=rule, word=word)
    is_blank = declaration.status in EDITABLE and not declaration.base_id and not declaration.submitted
    return first_step(declaration) if is_blank else reverse("declaration", args=[declaration.pk])


@council_required
def boat_add(request: UserRequest) -> HttpResponse:
    rule = next((rule for rule in offered_rules().values() if rule.policy.declared_by == "owner"), None)

    @transaction.atomic
    def add(name: str, sail_number: str, word: Word, **contact: Any) -> str:
        hint = _("The office already has %(boat)s, with this name or sail number.")
        require_confirmed(request, [hint % {"boat": f"{b} {b.sail_number}"} for b in lookalikes(name, sail_number)[:5]])
        held = boat_create(actor=request.user, owner=None, name=" ".join(name.split()), sail_number=sail_number)
        contact_correct(actor=request.user, ownership=held, word=replace(word, file=None) if rule else word, **contact)
        return _begin(request, held, rule, word) if rule else reverse("desk_boat", args=[held.boat_id])

    form = bind(request, NewBoatForm, initial={"contact_language": request.user.language})
    return form_page(request, form, add, title=_("Add a boat"), button=_("Continue"), back=reverse("desk"))


@council_required
def declare(request: UserRequest, boat_id: UUID, rule_key: str) -> HttpResponse:
    held = current_ownership(boat_id)
    return _page(
        request,
        held,
        WordForm,
        partial(_begin, request, held, offered_rule(rule_key)),
        _("Declare, change or confirm for her owner"),
        intro=_("You fill in the owner’s own form. A change counts as the owner’s, and another member validates it."),
        button=_("Continue"),
    )


@council_required
def contact(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)
    initial = {key: getattr(held, key) for key in Ownership.CONTACT}
    initial |= {"email": held.email, "contact_name": held.owner_name, "contact_language": held.language}
    return _page(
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
    return _page(request, held, SaleForm, telling(request, boat_id, act), _("Record the sale"))


@council_required
def alteration(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held, rule = current_ownership(boat_id), next(iter(offered_rules().values()))
    act = confirmed(
        request, boat_id, partial(submitting.alteration_report, actor=request.user, ownership=held, rule=rule)
    )
    return _page(request, held, AlterationForm, act, _("Report an alteration"), done=_("The alteration is recorded."))


@council_required
def merge(request: UserRequest, boat_id: UUID) -> HttpResponse:
    kept = get_object_or_404(Boat, pk=boat_id)
    sought = request.GET.get("q", "").replace("\0", "")
    found = (
        listing.owned_boats(sought)
        if sought
        else listing.owned_boats().filter(boat__in=lookalikes(kept.name, kept.sail_number))
    )
    others = {str(line.ownership.boat_id): line for line in listing.lines(found.exclude(boat=kept)[:20])}
    form = bind(request, MergeForm)
    field: Any = form.fields["double"]
    field.choices = [
        (
            pk,
            " · ".join(
                filter(
                    None,
                    [
                        str(boat := line.ownership.boat),
                        boat.sail_number,
                        line.ownership.owner_name,
                        *(entry.number for entry in line.entries),
                    ],
                )
            ),
        )
        for pk, line in others.items()
    ]

    def act(double: str, reason: str) -> None:
        line = others[double]
        said = _("%(double)s will be closed for good, with any open declaration. Its links will lead to %(kept)s.")
        ended = [_("Certificate %(number)s will end now.") % {"number": e.number} for e in line.entries if e.is_valid]
        with transaction.atomic():
            tidying.boats_merge(actor=request.user, kept=kept, double=line.ownership.boat, reason=reason)
            require_confirmed(request, [said % {"double": dict(field.choices)[double], "kept": kept}, *ended])

    return form_page(
        request,
        form,
        act,
        template="certificates/desk/merge.html",
        title=_("Merge another record into this one"),
        subject=kept,
        back=reverse("desk_boat", args=[boat_id]),
        done=_("Saved."),
    )


@council_required
def boat_remove(request: UserRequest, boat_id: UUID) -> HttpResponse:
    held = current_ownership(boat_id)

    def act(reason: str) -> str:
        tidying.boat_remove(actor=request.user, boat=held.boat, reason=reason)
        return reverse("desk")

    warning = _("Her declaration, her files and her owner’s details go for good.")
    return _page(request, held, ReasonForm, act, _("Remove this boat"), warning=warning, done=_("Saved."))


@council_required
def draft_remove(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    act = partial(tidying.draft_remove, actor=request.user, declaration=declaration)
    told = telling(request, declaration.boat_id, act)
    return _page(request, declaration.ownership, ReasonForm, told, _("Withdraw the declaration"))
