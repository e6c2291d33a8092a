"""The measurer's home page, and requests for a measurer."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, measurer_required, require
from accounts.errors import Refusal
from accounts.pages import AddressField, LongTextField, bind, form_page
from boats.letters.views import telling
from boats.models import OPEN, Declaration
from boats.ownership import lookalikes
from boats.views.owners import current_ownership
from boats.views.wizard import first_step
from certificates.issuing import current_certificate
from certificates.views.owners import BoatForm
from measurers import visits
from measurers.models import Visit
from rules import office


class VisitForm(forms.Form):
    message = LongTextField(
        label=gettext_lazy("Where is she, when, and what should be looked at?"),
        help_text=gettext_lazy("The measurers get this, with your name and email address."),
    )


class NewBoatForm(BoatForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"] = AddressField(label=_("The owner’s email address"))
        self.fields["is_new"] = forms.BooleanField(label=_("She is not in the register yet"), required=False)


@measurer_required
def home(request: UserRequest) -> HttpResponse:
    user = request.user
    asked = [visit for visit in visits.open_visits() if not visit.ownership.involves(user)]
    sheets = user.inspections.select_related("ownership__boat").order_by("-started_at")
    context = {
        "visits": [(v, current_certificate(v.ownership.boat_id, v.rule), visits.may_be_measured(v)) for v in asked],
        "sheets": sheets.filter(is_signed=False),
        "inspections": sheets.filter(is_signed=True).select_related("report")[:50],
        "declarations": Declaration.objects.filter(measurer=user, is_with_measurer=True, status__in=OPEN),
    }
    return render(request, "measurers/home.html", context)


@login_required
def ask(request: UserRequest, boat_id: UUID, rule_key: str) -> HttpResponse:
    ownership, rule = current_ownership(boat_id), office.offered_rule(rule_key)
    require(visits.may_ask(request.user, ownership))
    form, purposes = bind(request, VisitForm), visits.purposes(request.user, ownership, rule)
    if len(purposes) > 1:
        form.fields["purpose"] = forms.ChoiceField(
            label=_("What is it for?"),
            choices=[(purpose.value, purpose.label) for purpose in purposes],
            initial=purposes[0].value,
            required=False,
            widget=forms.RadioSelect,
        )
        form.order_fields(["purpose"])
    return form_page(
        request,
        form,
        lambda **asked: visits.visit_ask(actor=request.user, ownership=ownership, rule=rule, **asked),
        title=_("Ask for a measurer"),
        subject=f"{ownership.boat} · {rule.prefix}",
        back=reverse("my_boat" if ownership.is_managed_by(request.user) else "boat", args=[boat_id]),
        done=_("The measurers have your request."),
    )


@login_required
@require_POST
def close(request: UserRequest, pk: int) -> HttpResponse:
    visits.visit_close(actor=request.user, visit=get_object_or_404(Visit, pk=pk))
    return redirect("council_inspections" if request.user.is_council else "my_boats")


@measurer_required
@require_POST
def measure(request: UserRequest, pk: int) -> HttpResponse:
    return redirect(first_step(visits.measurement_start(actor=request.user, visit=get_object_or_404(Visit, pk=pk))))


@measurer_required
def measure_new(request: UserRequest, rule_key: str) -> HttpResponse:
    rule = office.offered_rule(rule_key)

    def start(is_new: bool, **boat: str) -> str:
        if not is_new and lookalikes(boat["name"], boat["sail_number"]).filter(is_public=True).exists():
            hint = _(
                "A registered boat has this name or sail number. If it is she, her owner should ask for a measurer "
                "from her page. If not, tick this."
            )
            raise Refusal(hint, "is_new")
        return first_step(visits.new_boat_measure(actor=request.user, rule=rule, **boat))

    form = bind(request, NewBoatForm)
    return form_page(
        request, form, start, title=_("Measure a new boat"), subject=_(rule.label), back=reverse("measurer_home")
    )


@measurer_required
@require_POST
def hand_over(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    telling(request, declaration.boat_id, visits.measurement_hand_over)(actor=request.user, declaration=declaration)
    return redirect("measurer_home")
