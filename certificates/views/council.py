"""The council's pages for issued certificates and for claims."""

from functools import partial
from typing import Any, NamedTuple

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.pages import DayField, LongTextField, ReasonForm, bind, form_page, require_confirmed
from boats.letters.views import telling
from boats.models import Claim, Ownership
from certificates import amending, sales
from certificates.concerns import Concern
from certificates.falls.confirming import confirmed
from certificates.models import Certificate
from rules.core.compare import path_of
from rules.core.fields import Data
from rules.core.messages import Problem
from rules.core.rule import Rule
from rules.forms import WholeForm, nested


class InvalidationForm(ReasonForm):
    since = DayField(
        label=gettext_lazy("Invalid from"),
        required=False,
        help_text=gettext_lazy("Leave it empty to invalidate it from now."),
    )


def _has_an_owner_on_record(holder: Ownership, claim: Claim) -> bool:
    """With no account. Even at the claimant's own address, a date of sale may be that of her purchase long ago."""
    is_dated = claim.sold_on is not None and holder.since is None and holder.invited_email == claim.claimant.email
    return is_dated or sales.may_be_another(holder, claim.claimant)


class ClaimDecisionForm(ReasonForm):
    granted = forms.TypedChoiceField(
        label=gettext_lazy("Decision"),
        choices=[("yes", gettext_lazy("Grant the claim")), ("no", gettext_lazy("Refuse"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    field_order = ["granted"]

    def __init__(self, *args: Any, claim: Claim | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if claim and _has_an_owner_on_record(holder := claim.boat.current_ownership(), claim):
            self.fields["is_on_record"] = forms.BooleanField(
                label=_("The claimant is the owner whom the office has on record"),
                help_text=_("Her details, messages and scans then pass to the claimant’s account. Otherwise none do."),
                initial=sales.is_likely_on_record(holder, claim.claimant),
                required=False,
            )
            self.order_fields(["granted", "is_on_record"])


class Figures(NamedTuple):
    """What a `CorrectionForm` needs, of something that is not yet a certificate."""

    rule: Rule
    data: Data
    season: int


class CorrectionForm(WholeForm):
    reason = LongTextField(label=gettext_lazy("Reason"), help_text=gettext_lazy("The owner sees this."))

    def __init__(self, data: Any = None, *args: Any, certificate: "Certificate | Figures", **kwargs: Any) -> None:
        rule, values = certificate.rule, certificate.data
        self.season, self.added = certificate.season, data and data.get("add_sail") in rule.sail_kinds
        if data is not None and rule.sail_kinds:
            data, sails = data.copy(), nested(rule, data)["sails"]
            if self.added:
                sails.append({"kind": data["add_sail"]})
                data[path_of("kind", len(sails) - 1)], data["add_sail"] = data["add_sail"], ""
            values = {**values, "sails": sails}
        super().__init__(data, *args, rule=rule, values=values, **kwargs)
        if rule.sail_kinds:
            listed = [
                (str(n), f"{n + 1}. {_(rule.sail_kinds[s['kind']].label)}") for n, s in enumerate(values["sails"])
            ]
            kinds = [(kind.key, _(kind.label)) for kind in rule.sail_kinds.values()]
            self.fields["remove_sails"] = forms.MultipleChoiceField(
                label=_("Sails to remove"), choices=listed, widget=forms.CheckboxSelectMultiple, required=False
            )
            self.fields["add_sail"] = forms.ChoiceField(
                label=_("Add a sail"),
                choices=[("", _("No")), *kinds],
                required=False,
                help_text=_("The page comes back with room for its figures."),
            )

    def clean(self) -> dict[str, Any]:
        raw, removed = nested(self.rule, self.cleaned_data), self.cleaned_data.get("remove_sails", ())
        places = [place for place in range(len(raw.get("sails", ()))) if str(place) not in removed]
        if removed:
            raw["sails"] = [raw["sails"][place] for place in places]
        self.show_problems(
            Problem(problem.field, problem.message, None if problem.sail is None else places[problem.sail])
            for problem in self.rule.read_partly(raw, self.season)[1]
        )
        return {"raw": raw, "reason": self.cleaned_data.get("reason", "")}


@council_required
def invalidate(request: UserRequest, number: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, number=number)
    act = partial(amending.certificate_invalidate, actor=request.user, certificate=certificate)
    return form_page(
        request,
        bind(request, InvalidationForm),
        telling(request, certificate.boat_id, confirmed(request, certificate.boat_id, act)),
        title=_("Invalidate for non-compliance"),
        subject=f"{certificate.boat}, {certificate}",
        warning=_("The owner sees your reason; the public does not."),
        back=certificate.get_absolute_url(),
    )


@council_required
def correct(request: UserRequest, number: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, number=number)

    def weigh(concerns: list[Concern]) -> None:
        issued = _("A new %(rule)s certificate will be issued.") % {"rule": certificate.rule.prefix}
        require_confirmed(request, [issued, *(concern.text for concern in concerns)])

    def issue(**values: Any) -> str:
        corrected = amending.certificate_correct(actor=request.user, certificate=certificate, weigh=weigh, **values)
        return corrected.get_absolute_url()

    return form_page(
        request,
        bind(request, CorrectionForm, certificate=certificate),
        telling(request, certificate.boat_id, issue),
        template="certificates/correction.html",
        title=_("Correct a clerical error"),
        subject=f"{certificate.boat}, {certificate}",
        intro=_("A new version replaces this one. It costs the owner no change."),
        back=certificate.get_absolute_url(),
    )


@council_required
def claim_decide(request: UserRequest, pk: int) -> HttpResponse:
    claim = get_object_or_404(Claim, pk=pk)
    return form_page(
        request,
        bind(request, ClaimDecisionForm, claim=claim),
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
