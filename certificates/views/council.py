"""The council's pages for issued certificates and for claims."""

from typing import Any, NamedTuple

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.pages import DayField, LongTextField, ReasonForm, bind, form_page
from boats.models import Claim
from certificates import amending, sales
from certificates.falls.confirming import confirmed
from certificates.models import Certificate
from rules.core.fields import Data
from rules.core.rule import Rule
from rules.forms import WholeForm, nested


class InvalidationForm(ReasonForm):
    since = DayField(
        label=gettext_lazy("Invalid from"),
        required=False,
        help_text=gettext_lazy("Leave it empty to invalidate it from now."),
    )


class ClaimDecisionForm(ReasonForm):
    granted = forms.TypedChoiceField(
        label=gettext_lazy("Decision"),
        choices=[("yes", gettext_lazy("Grant the claim")), ("no", gettext_lazy("Refuse"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    field_order = ["granted"]


class Figures(NamedTuple):
    """What a `CorrectionForm` needs, of something that is not yet a certificate."""

    rule: Rule
    data: Data
    season: int


class CorrectionForm(WholeForm):
    reason = LongTextField(label=gettext_lazy("Reason"), help_text=gettext_lazy("The owner sees this."))

    def __init__(self, *args: Any, certificate: "Certificate | Figures", **kwargs: Any) -> None:
        super().__init__(*args, rule=certificate.rule, values=certificate.data, **kwargs)
        self.season = certificate.season

    def clean(self) -> dict[str, Any]:
        raw = nested(self.rule, self.cleaned_data)
        self.show_problems(self.rule.read_partly(raw, self.season)[1])
        return {"raw": raw, "reason": self.cleaned_data.get("reason", "")}


@council_required
def invalidate(request: UserRequest, number: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, number=number)
    return form_page(
        request,
        bind(request, InvalidationForm),
        confirmed(
            request,
            certificate.boat_id,
            lambda **values: amending.certificate_invalidate(actor=request.user, certificate=certificate, **values),
        ),
        title=_("Invalidate for non-compliance"),
        subject=f"{certificate.boat}, {certificate}",
        warning=_("The owner sees your reason; the public does not."),
        back=certificate.get_absolute_url(),
        done=_("The owner has been told."),
    )


@council_required
def correct(request: UserRequest, number: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, number=number)
    return form_page(
        request,
        bind(request, CorrectionForm, certificate=certificate),
        lambda **values: amending.certificate_correct(
            actor=request.user, certificate=certificate, **values
        ).get_absolute_url(),
        template="certificates/correction.html",
        title=_("Correct a clerical error"),
        subject=f"{certificate.boat}, {certificate}",
        intro=_("A new version replaces this one. It costs the owner no change."),
        back=certificate.get_absolute_url(),
        done=_("The owner has been told."),
    )


@council_required
def claim_decide(request: UserRequest, pk: int) -> HttpResponse:
    claim = get_object_or_404(Claim, pk=pk)
    return form_page(
        request,
        bind(request, ClaimDecisionForm),
        confirmed(
            request, claim.boat_id, lambda **values: sales.claim_decide(actor=request.user, claim=claim, **values)
        ),
        template="certificates/claim.html",
        title=_("Decide the claim"),
        subject=claim.boat,
        claim=claim,
        holder=claim.boat.current_ownership(),
        quoted=claim.message,
        back=reverse("council_home"),
        done=_("Saved."),
    )
