"""An owner's own pages."""

from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, require
from accounts.adapter import WANTS_TO_DECLARE
from accounts.calendar import today
from accounts.models import User
from accounts.pages import AddressField, DayField, LongTextField, bind, form_page
from boats.declarations import declaration_start, open_declaration, section_save, series_pick
from boats.models import EDITABLE, Declaration, Ownership, Series, Status
from boats.ownership import boat_create, invitations_for, invitations_to_buyers, lookalikes, ownerships_of
from boats.views.owners import current_ownership, managed_ownership
from boats.views.wizard import first_step
from certificates import changes, sales, submitting
from certificates.falls.confirming import confirmed
from certificates.falls.outstanding import falls_of, outstanding
from certificates.falls.undoing import may_read
from certificates.issuing import current_certificate
from certificates.models import Cause, Fall
from certificates.past.completing import to_complete
from certificates.portraits.drawing import her_portrait
from rules import display, office
from rules.core.fields import IDENTITY, Data, Group, read_fields
from rules.core.rule import Rule
from rules.forms import RuleForm


class BoatForm(RuleForm):
    SPECS = tuple(spec for spec in IDENTITY if spec.key in ("name", "sail_number"))

    def __init__(self, *args: Any, rule: Rule | None = None, **kwargs: Any) -> None:
        """With a rule, it also asks what that rule asks first. She may leave that for later."""
        super().__init__(*args, **kwargs)
        self.pictures_from = rule
        self.opening = [spec for spec in rule.opening.fields.values() if spec.required] if rule and rule.opening else []
        self.add_group(Group("", (*self.SPECS, *self.opening)), {})
        if rule and (listed := Series.objects.filter(rule=rule.key, is_listed=True)):
            self.fields["series"] = forms.ModelChoiceField(
                listed,
                label=_("Is she a production boat?"),
                required=False,
                empty_label=_("No, or her series is not listed"),
                help_text=_("Her series fills in her hull."),
            )
        self.fields["name"].required, self.fields["name"].label = True, _("Boat’s name")

    def clean(self) -> dict[str, Any]:
        answered = [spec for spec in self.opening if self.cleaned_data.get(spec.key)]
        values, problems = read_fields([*answered, *self.SPECS], self.cleaned_data)
        self.show_problems(problems)
        return {**self.cleaned_data, **values}


class SaleForm(forms.Form):
    sold_on = DayField(label=gettext_lazy("Date of sale"))
    email = AddressField(
        label=gettext_lazy("The buyer’s email address"),
        required=False,
        help_text=gettext_lazy("We invite the buyer. Without an address, the buyer must claim her."),
    )
    contact_language = forms.ChoiceField(
        label=gettext_lazy("The buyer’s language"), choices=settings.LANGUAGES, required=False
    )


class AlterationForm(forms.Form):
    altered_on = DayField(label=gettext_lazy("Date the work was done"))
    reason = LongTextField(label=gettext_lazy("What was altered?"))
    # Still taken from programs that send it. People confirm the list of what will end.
    understood = forms.BooleanField(required=False, widget=forms.HiddenInput)


def _under(ownership: Ownership, rule: Rule) -> dict[str, Any]:
    certificate = current_certificate(ownership.boat_id, rule)
    entry = certificate.entry if certificate else None
    renewals = rule.policy.renewals
    last = ownership.declarations.filter(rule_key=rule.key).order_by("created_at").last()
    return {
        "rule": rule,
        "entry": entry,
        "declaration": open_declaration(ownership, rule),
        "refused": last if last and last.status == Status.REFUSED else None,
        "is_to_complete": to_complete(ownership.boat_id, rule) is not None,
        "is_owners_to_declare": rule.policy.declared_by == "owner",
        "headline": display.headline(rule, entry.values) if entry else None,
        "changes_left": changes.minor_changes_left(certificate) if certificate else None,
        "must_confirm": certificate and renewals and certificate.attested_year + renewals < today().year,
    }


def _card(ownership: Ownership, reader: User) -> dict[str, Any]:
    rules = [_under(ownership, rule) for rule in office.offered_rules().values()]
    held = [under for under in rules if under["entry"] or under["declaration"]]
    held = held or rules[:1]
    return {
        "ownership": ownership,
        "held": held,
        "other_rules": [under for under in rules if under not in held],
        "portrait": her_portrait(ownership, ownership.boat.drawn_as, reader),
        "has_unread": ownership.posts.filter(is_unread=True).exists(),
    }


@login_required
def my_boats(request: UserRequest) -> HttpResponse:
    user = request.user
    context = {
        "cards": [_card(ownership, user) for ownership in ownerships_of(user)],
        "invitations": invitations_for(user).select_related("boat"),
        "sales": invitations_to_buyers(user),
        "claims": user.claims.filter(granted=None),
        "sold": [fall for fall in Fall.objects.filter(ownership__owner=user, cause=Cause.SALE) if fall.stands],
    }
    return render(request, "certificates/my_boats.html", context)


@login_required
def my_boat(request: UserRequest, boat_id: UUID) -> HttpResponse:
    if kept := current_ownership(boat_id).boat.merged_into_id:
        return redirect("my_boat", kept)
    ownership = managed_ownership(request, boat_id)
    falls = {fall for rule in office.offered_rules().values() for fall in outstanding(boat_id, rule)}
    # What a later certificate has answered can still be a mistake, which cost her time.
    hers = (fall for fall in falls_of(boat_id).reverse() if fall.ownership.kept == ownership)
    earlier = [fall for fall in hers if fall not in falls and fall.stands]
    context = {
        **_card(ownership, request.user),
        "attachments": ownership.attachments.all(),
        "past": ownership.declarations.filter(status__in=(Status.VALIDATED, Status.REFUSED)).order_by("-created_at"),
        "falls": [(fall, may_read(request.user, fall)) for fall in sorted(falls, key=lambda fall: fall.pk)],
        "earlier_falls": earlier,
    }
    return render(request, "certificates/my_boat.html", context)


def declare(request: HttpRequest) -> HttpResponse:
    """The public's way in: through sign-up if need be, and on to her boat."""
    if request.user.is_authenticated:
        return redirect("boat_add")
    request.session[WANTS_TO_DECLARE] = True
    return redirect("account_signup")


@login_required
def boat_add(request: UserRequest, rule: Rule | None = None, draft: Data | None = None) -> HttpResponse:
    """Goes on to her declaration, under a rule that owners declare for."""
    rule = rule or next((r for r in office.offered_rules().values() if r.policy.declared_by == "owner"), None)
    form = bind(request, BoatForm, rule=None if draft else rule)
    typed = form.cleaned_data if form.is_valid() else {}
    identity = {spec.key: typed.get(spec.key, "") for spec in BoatForm.SPECS}
    twins = lookalikes(**identity).filter(is_public=True)[:10] if typed else []
    if not typed or (twins and "different" not in request.POST):
        return render(request, "certificates/boat_add.html", {"form": form, "twins": twins})
    with transaction.atomic():
        # Going back a page and sending it again must not add her twice.
        begun = {"boat__is_public": False, "boat__name": identity["name"], "boat__sail_number": identity["sail_number"]}
        ownership = None if draft else ownerships_of(request.user).filter(owner=request.user, **begun).first()
        ownership = ownership or boat_create(actor=request.user, owner=request.user, **identity)
        if rule is None:
            return redirect("my_boat", ownership.boat_id)
        declaration = declaration_start(actor=request.user, ownership=ownership, rule=rule, draft=draft or {})
        opening = {spec.key: typed[spec.key] for spec in form.opening if typed[spec.key]}
        if rule.opening and opening and declaration.status in EDITABLE:
            section_save(actor=request.user, declaration=declaration, section=rule.opening, typed=opening)
        if "series" in form.fields and "series" in request.POST and declaration.status in EDITABLE:
            series_pick(actor=request.user, declaration=declaration, series=typed["series"])
        declaration.refresh_from_db()
    return redirect(first_step(declaration) if declaration.status in EDITABLE else reverse("my_boats"))


@login_required
def what_happened(request: UserRequest, boat_id: UUID, rule_key: str) -> HttpResponse:
    ownership, rule = managed_ownership(request, boat_id), office.offered_rule(rule_key)
    return render(
        request, "certificates/what_happened.html", {"ownership": ownership, "under": _under(ownership, rule)}
    )


@login_required
@require_POST
def declaration_begin(request: UserRequest, boat_id: UUID, rule_key: str) -> HttpResponse:
    ownership, rule = current_ownership(boat_id), office.offered_rule(rule_key)
    declaration: Declaration = submitting.declaration_begin(actor=request.user, ownership=ownership, rule=rule)
    is_prefilled = current_certificate(boat_id, rule) or to_complete(boat_id, rule)
    return redirect(reverse("declaration", args=[declaration.pk]) if is_prefilled else first_step(declaration))


@login_required
def sale(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = current_ownership(boat_id)
    require(ownership.owner == request.user)

    def record(**values: Any) -> str:
        sales.sale_record(actor=request.user, ownership=ownership, **values)
        return reverse("my_boats")

    return form_page(
        request,
        bind(request, SaleForm, initial={"contact_language": request.user.language}),
        confirmed(request, boat_id, record),
        title=_("Record the sale"),
        subject=ownership.boat,
        back=reverse("my_boat", args=[boat_id]),
        done=_("The sale is recorded."),
    )


@login_required
def alteration(request: UserRequest, boat_id: UUID, rule_key: str) -> HttpResponse:
    ownership, rule = managed_ownership(request, boat_id), office.offered_rule(rule_key)
    certificate = current_certificate(boat_id, rule)
    return form_page(
        request,
        bind(request, AlterationForm),
        confirmed(
            request,
            boat_id,
            lambda understood, **values: submitting.alteration_report(
                actor=request.user, ownership=ownership, rule=rule, **values
            ),
        ),
        template="certificates/alteration.html",
        title=_("Report an alteration"),
        intro=rule.policy.alterations and _(rule.policy.alterations),
        subject=ownership.boat,
        no_change_left=certificate and changes.minor_changes_left(certificate) == 0,
        next_allowance=changes.next_allowance(),
        back=reverse("my_boat", args=[boat_id]),
        done=_("The alteration is recorded."),
    )
