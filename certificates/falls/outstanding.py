"""The falls that no certificate has yet answered, and what they ask of a declaration."""

from collections.abc import Iterable
from uuid import UUID

from django.db.models import QuerySet
from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import day_of
from boats.models import Boat, Declaration, Work
from certificates.issuing import current_certificate
from certificates.models import Cause, Fall
from rules.core.compare import rated_differences
from rules.core.fields import Data
from rules.core.rule import Rule


def falls_of(boat_id: UUID) -> QuerySet[Fall]:
    """With those of the records that were merged into hers."""
    return Fall.objects.filter(boat__in=Boat.records_of(boat_id)).order_by("pk")


def outstanding(boat_id: UUID, rule: Rule) -> list[Fall]:
    """Oldest first. A fall is answered by the next certificate, whose reviewer must have seen it."""
    latest = current_certificate(boat_id, rule)
    falls = Fall.objects.filter(endings__certificate=latest) if latest else falls_of(boat_id)
    return [fall for fall in falls.order_by("pk") if rule.key in fall.standing_rules]


def declares(declaration: Declaration, data: Data, alteration: Fall) -> bool:
    """Whether these figures are those of the boat since that alteration."""
    rule, altered_on = declaration.rule, day_of(alteration.effective_at)
    measured_on = rule.measured_on(data)
    if measured_on and measured_on != altered_on:
        return measured_on > altered_on
    must_say_so = declaration.base_id and rule.policy.declared_by == "owner"
    return (
        alteration.pk in declaration.falls_known
        and (declaration.work == Work.DONE or not must_say_so)
        and all(rated_differences(rule, old, data) for old in alteration.outdated.get(rule.key, []))
    )


def undeclared(declaration: Declaration, data: Data, falls: Iterable[Fall]) -> str:
    """Why she cannot be certified on these figures, or nothing if she can."""
    for fall in falls:
        if fall.cause == Cause.ALTERATION and not declares(declaration, data, fall):
            return _(
                "Her alteration of %(day)s is not in this declaration. She needs her new figures, given as work "
                "that is done, unless the council withdraws the report."
            ) % {"day": formats.date_format(day_of(fall.effective_at))}
    return ""
