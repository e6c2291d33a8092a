"""One fall: what it ended, an owner's request to undo it, and the council's decision."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, require
from accounts.pages import DayField, LongTextField, ReasonForm, bind, form_page
from boats.letters.views import telling
from certificates.falls import undoing
from certificates.falls.confirming import confirmed
from certificates.models import Cause, Fall
from rules.catalogue import RULES


class AppealForm(forms.Form):
    message = LongTextField(label=gettext_lazy("What is the mistake?"))


class WithdrawalForm(ReasonForm):
    right_day = DayField(
        label=gettext_lazy("The right date, if only the date was wrong"),
        required=False,
        help_text=gettext_lazy("Leave it empty if it did not happen at all."),
    )

    def __init__(self, *args: Any, fall: Fall, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if len(keys := fall.standing_rules) > 1 and fall.cause != Cause.SALE:
            self.fields["rule_keys"] = forms.MultipleChoiceField(
                label=_("Withdraw it under these rules"),
                choices=[(key, _(RULES[key].label)) for key in keys],
                initial=keys,
                widget=forms.CheckboxSelectMultiple,
            )


@login_required
def fall_page(request: UserRequest, pk: int) -> HttpResponse:
    fall, user = get_object_or_404(Fall, pk=pk), request.user
    is_owner = undoing.may_appeal(user, fall)
    require(is_owner or user.is_council)
    page: dict[str, Any] = {
        "template": "certificates/falls/fall.html",
        "subject": fall.boat,
        "fall": fall,
        "may_read": undoing.may_read(user, fall),
        "endings": fall.endings.select_related("certificate").order_by("certificate"),
        "appeals": fall.appeals.filter(granted=None, **({"asked_by": user} if is_owner else {})),
        "is_owner": is_owner,
    }
    if is_owner:
        return form_page(
            request,
            bind(request, AppealForm),
            lambda message: undoing.appeal_open(actor=user, fall=fall, message=message),
            title=_("Ask the council to undo this"),
            back=reverse("my_boats"),
            done=_("The council has your request, and will answer by email."),
            **page,
        )

    def decide(reason: str, **terms: Any) -> None:
        if "refuse" in request.POST:
            undoing.appeal_refuse(actor=user, fall=fall, reason=reason)
        else:
            undoing.fall_withdraw(actor=user, fall=fall, reason=reason, **terms)

    return form_page(
        request,
        bind(request, WithdrawalForm, fall=fall),
        telling(request, fall.boat.kept.pk, confirmed(request, fall.boat_id, decide), quietly=True),
        title=_("Withdraw this ending"),
        back=reverse("boat", args=[fall.boat_id]) if fall.boat.is_public else reverse("council_home"),
        done=_("Saved."),
        **page,
    )
