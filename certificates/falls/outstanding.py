"""The falls that no certificate has yet answered, and what they ask of a declaration."""

from collections.abc import Iterable
from uuid import UUID

from django.db.models import QuerySet
from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import day_of
from boats.models import Boat, Declaration, Work
from certificates.issuing import current_certificate
from certificates.models import Cause, Certificate, Entry, Fall
from rules.core.compare import rated_differences
from rules.core.fields import Data
from rules.core.rule import Rule


def falls_of(boat_id: UUID) -> QuerySet[Fall]:
    """With those of the records that were merged into hers."""
    return Fall.objects.filter(boat__in=Boat.records_of(boat_id)).order_by("pk")


def last_place(fall: Fall, rule_key: str) -> int:
    """Of the certificates that the fall can be about. A merge or a late renewal can add to those of its day."""
    ended = Entry.objects.filter(rule_key=rule_key, certificate__endings__fall=fall)
    return max([fall.latest.get(rule_key) or 0, *(entry.place for entry in ended)])


def is_about(fall: Fall, held: Certificate) -> bool:
    """Whether the certificate rests on the boat as she was before the fall, whatever its dates."""
    if fall.cause == Cause.SALE and fall.boat.merged_into_id and held.boat_id != fall.boat_id:
        # The other record may be the buyer's own.
        return fall.endings.filter(certificate__declaration=held.declaration_id).exists()
    return held.entry.place <= last_place(fall, held.rule_key)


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
