"""Asking for a measurer, and measuring a boat for a certificate."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import Appointment, User
from boats.declarations import declaration_create, declaration_for_writing, open_declaration, provisional
from boats.letters.telling import tell
from boats.models import EDITABLE, Declaration, Ownership, Status
from boats.ownership import boat_create, invite, ownership_lock, require_another_address
from certificates.extensions import committee_checks
from certificates.issuing import current_certificate
from measurers.inspections import require_impartial_measurer
from measurers.models import Visit
from rules.core.rule import Rule


def open_visits() -> QuerySet[Visit]:
    return (
        Visit.objects.filter(is_open=True, ownership__until=None)
        .select_related("ownership__boat", "asked_by")
        .order_by("pk")
    )


def may_ask(user: User, ownership: Ownership) -> bool:
    return (
        user.is_council
        or ownership.is_managed_by(user)
        or any(check(user, ownership.boat_id) for check in committee_checks)
    )


@transaction.atomic
def visit_ask(*, actor: User, ownership: Ownership, rule: Rule, message: str, purpose: str = "") -> Visit:
    """With no purpose, it is an inspection if she has a valid certificate to inspect."""
    ownership = ownership_lock(ownership)
    require(may_ask(actor, ownership))
    possible = purposes(actor, ownership, rule)
    if not possible or purpose not in ("", *possible):
        raise Refusal(_("Only a valid certificate can be inspected."))
    purpose = purpose or possible[0]
    if open_visits().filter(ownership=ownership, rule_key=rule.key, asked_by=actor, purpose=purpose).exists():
        raise Refusal(_("The measurers already have your request."))
    return _request(actor, ownership, rule, message, purpose)


def purposes(user: User, ownership: Ownership, rule: Rule) -> list[Visit.Purpose]:
    """What this user can ask for. A new declaration is the owner's business, or the council's."""
    latest = current_certificate(ownership.boat_id, rule)
    return [
        *([Visit.Purpose.INSPECT] if latest and latest.entry.is_valid else []),
        *([Visit.Purpose.MEASURE] if user.is_council or ownership.is_managed_by(user) else []),
    ]


def _close_answered(declaration: Declaration) -> None:
    answered = Q(declaration=declaration) | Q(rule_key=declaration.rule_key, purpose=Visit.Purpose.MEASURE)
    declaration.ownership.visits.filter(answered).update(is_open=False)


def declaration_moved(actor: User, declaration: Declaration) -> None:
    """A signed measurement answers its request. A returned one that has no measurer is offered to them all."""
    if declaration.status == Status.SUBMITTED and declaration.rule.policy.declared_by == "measurer":
        _close_answered(declaration)
    elif declaration.is_stranded and declaration.rule.policy.declared_by == "measurer":
        remark = declaration.remarks.last()
        _request(actor, declaration.ownership, declaration.rule, remark.text if remark else "", Visit.Purpose.MEASURE)


def record_closed(ownership: Ownership, heir: Ownership | None) -> None:
    waiting = ownership.visits.filter(is_open=True)
    if heir:
        waiting.update(ownership=heir, declaration=None)
    else:
        waiting.update(is_open=False)


def _request(actor: User, ownership: Ownership, rule: Rule, message: str, purpose: str) -> Visit:
    audit(actor, gettext_noop("Asked for a measurer"), ownership.boat, boat_id=ownership.boat_id)
    measurers = User.objects.filter(appointments__in=Appointment.current()).distinct()
    notify(
        [measurer for measurer in measurers if not ownership.involves(measurer)],
        gettext_noop("%(boat)s: a measurer is wanted"),
        gettext_noop("%(purpose)s.\n\n%(name)s (%(email)s) writes: %(message)s"),
        reverse("measurer_home"),
        boat=ownership.boat,
        name=actor.name,
        email=actor.email,
        message=message,
        purpose=Visit.Purpose(purpose).label,
    )
    return Visit.objects.create(
        ownership=ownership, rule_key=rule.key, asked_by=actor, message=message, purpose=purpose
    )


@transaction.atomic
def visit_close(*, actor: User, visit: Visit) -> None:
    require(actor.is_council or actor == visit.asked_by)
    if Visit.objects.filter(pk=visit.pk, is_open=True).update(is_open=False):
        audit(
            actor,
            gettext_noop("Closed a request for a measurer"),
            visit.ownership.boat,
            boat_id=visit.ownership.boat_id,
        )


def may_be_measured(visit: Visit) -> bool:
    """A new declaration is the owner's business: only she or the council can ask for one."""
    is_asked_for = visit.purpose == Visit.Purpose.MEASURE
    return is_asked_for or visit.asked_by.is_council or visit.ownership.is_managed_by(visit.asked_by)


def _measurement(actor: User, ownership: Ownership, rule: Rule) -> Declaration:
    require_impartial_measurer(actor, ownership)
    last = current_certificate(ownership.boat_id, rule)
    draft = {**rule.starting_from(last.data), "name": ownership.boat.name} if last else {}
    return declaration_create(actor, ownership, rule, draft, measurer=actor, is_with_measurer=True)


@transaction.atomic
def measurement_start(*, actor: User, visit: Visit) -> Declaration:
    ownership = ownership_lock(visit.ownership)
    require(actor.is_measurer and may_be_measured(visit))
    under_way = open_declaration(ownership, visit.rule)
    if under_way and under_way.is_written_by(actor):
        return under_way
    asked = open_visits().filter(pk=visit.pk)
    if not asked.exists():
        raise Refusal(_("This request has been closed."))
    if under_way and under_way.is_stranded and under_way.status in EDITABLE:
        require_impartial_measurer(actor, ownership)
        under_way.measurer, under_way.is_with_measurer = actor, True
        under_way.save()
        audit(actor, gettext_noop("Took over a measurement"), ownership.boat, boat_id=ownership.boat_id)
    else:
        under_way = _measurement(actor, ownership, visit.rule)
    asked.update(declaration=under_way)
    return under_way


@transaction.atomic
def new_boat_measure(*, actor: User, rule: Rule, name: str, sail_number: str, email: str) -> Declaration:
    require(actor.is_measurer)
    require_another_address(actor, email)
    ownership = boat_create(actor=actor, owner=None, name=name, sail_number=sail_number)
    invite(actor, ownership, email)
    return _measurement(actor, ownership, rule)


@transaction.atomic
def measurement_hand_over(*, actor: User, declaration: Declaration) -> None:
    """Under a rule where the owner declares, the measurer's figures wait for her to confirm them."""
    declaration = declaration_for_writing(actor, declaration)
    require(declaration.is_with_measurer and declaration.rule.policy.declared_by == "owner")
    declaration.is_with_measurer, declaration.measured = False, provisional(declaration).data
    declaration.save()
    _close_answered(declaration)
    ownership, boat = declaration.ownership, declaration.boat
    audit(actor, gettext_noop("Sent measurements to the owner"), boat, boat_id=boat.pk)

    text = gettext_noop("A measurer’s values are filled in. She is certified once you have checked and attested them.")
    tell(
        ownership,
        gettext_noop("%(boat)s: please confirm her declaration"),
        text,
        reverse("my_boats"),
        boat=boat,
    )
