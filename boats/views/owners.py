"""Invitations, representatives and claims."""

from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, require
from accounts.pages import AddressField, DayField, LongTextField, bind, form_page
from accounts.views import PersonForm
from boats import ownership as services
from boats.models import Boat, Ownership
from boats.representatives import representative_resign


class RepresentativeForm(forms.Form):
    email = AddressField(
        label=gettext_lazy("Their email address"),
        required=False,
        help_text=gettext_lazy("Leave it empty to have none."),
    )


class ClaimForm(forms.Form):
    sold_on = DayField(
        label=gettext_lazy("Date of sale"),
        required=False,
        help_text=gettext_lazy("Leave it empty if she was already yours when her certificate was issued."),
    )
    message = LongTextField(label=gettext_lazy("How can the council check that she is yours?"))


def current_ownership(boat_id: UUID) -> Ownership:
    return get_object_or_404(Ownership.objects.select_related("boat"), boat=boat_id, until=None)


def managed_ownership(request: UserRequest, boat_id: UUID) -> Ownership:
    ownership = current_ownership(boat_id)
    require(ownership.is_managed_by(request.user))
    return ownership


@login_required
@require_POST
def invitation_accept(request: UserRequest, boat_id: UUID) -> HttpResponse:
    services.invitation_accept(actor=request.user, ownership=current_ownership(boat_id))
    return redirect("my_boat", boat_id)


@login_required
def invitation_resend(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = current_ownership(boat_id)
    require(services.may_invite(request.user, ownership))
    return form_page(
        request,
        bind(request, PersonForm, initial={"email": ownership.invited_email}),
        lambda email: services.invitation_resend(actor=request.user, ownership=ownership, email=email),
        title=_("Invite the owner"),
        subject=ownership.boat,
        back=reverse("my_boats"),
        done=_("The invitation is on its way."),
    )


@login_required
def representative(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = current_ownership(boat_id)
    require(ownership.owner == request.user)
    named = ownership.representative
    return form_page(
        request,
        bind(request, RepresentativeForm, initial={"email": named.email if named else ownership.representative_email}),
        lambda email: services.representative_name(actor=request.user, ownership=ownership, email=email),
        title=_("Name a representative"),
        subject=ownership.boat,
        intro=_("A skipper or manager can declare for you, and gets the same mail. Only you can record a sale."),
        back=reverse("my_boat", args=[boat_id]),
        done=_("Saved."),
    )


@login_required
def claim(request: UserRequest, boat_id: UUID) -> HttpResponse:
    boat = get_object_or_404(Boat, pk=boat_id, is_public=True)
    return form_page(
        request,
        bind(request, ClaimForm),
        lambda **values: services.claim_open(actor=request.user, boat=boat, **values),
        title=_("Claim this boat"),
        subject=boat,
        back=reverse("my_boats"),
        done=_("The council has your request, and will answer by email."),
    )


@login_required
def resign(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = current_ownership(boat_id)
    require(ownership.representative == request.user)
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: representative_resign(actor=request.user, ownership=ownership),
        title=_("Stop representing her owner"),
        subject=ownership.boat,
        back=reverse("my_boats"),
        done=_("Saved."),
    )
