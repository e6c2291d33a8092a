"""A fall is a fact about the boat, so it also ends what another record of her holds."""

from datetime import date, datetime

from accounts.calendar import day_of, start_of
from accounts.models import User
from boats.models import Boat
from certificates.falls.alterations import predates
from certificates.falls.outstanding import falls_of
from certificates.issuing import entries_since, fall_apply
from certificates.models import Cause, Certificate, Entry, Fall
from rules.catalogue import RULES
from rules.core.compare import rated_differences
from rules.core.rule import Rule


def _rules_of(fall: Fall) -> list[Rule]:
    """Its own record may have had no certificate under a rule that it would have ended."""
    if fall.cause == Cause.NON_COMPLIANCE or fall.withdrawn_rules:
        return [RULES[key] for key in fall.standing_rules]
    return [rule for rule in RULES.values() if fall.cause == Cause.ALTERATION or rule.policy.ends_on_sale]


def _declared_at(held: Certificate) -> datetime:
    """A file speaks for the year of its attestation, however late it was sent."""
    declaration = held.declaration
    if declaration.submitted_by_id and declaration.submitted_at:
        return declaration.submitted_at
    return start_of(date(held.attested_year, 1, 1))


def _is_the_sellers(sale: Fall, held: Certificate) -> bool:
    if held.endings.filter(cause=Cause.SALE).exists():
        return False
    buyer = sale.boat.ownerships.filter(pk__gt=sale.ownership_id).earliest("pk").kept
    is_the_buyers = buyer.owner_id is not None and held.declaration.submitted_by_id == buyer.owner_id
    return not is_the_buyers and _declared_at(held) <= sale.effective_at


def _rests_on(fall: Fall, held: Certificate) -> bool:
    if fall.cause == Cause.SALE:
        return _is_the_sellers(fall, held)
    if fall.cause == Cause.ALTERATION and not predates(day_of(fall.effective_at), held):
        return False
    if _declared_at(held) <= fall.recorded_at:
        return True
    # Declared since, to a reviewer who was not shown the fall. Only new figures from a person answer it.
    ended = Entry.objects.filter(certificate__endings__fall=fall, rule_key=held.rule_key)
    unanswered = ended.filter(is_current=True)
    if unanswered and held.declaration.submitted_by_id is None:
        return True
    untrue = ended if fall.cause == Cause.ALTERATION else unanswered
    return any(not rated_differences(held.rule, entry.certificate.data, held.data) for entry in untrue)


def falls_share(actor: User, one: Boat, other: Boat) -> None:
    """Before the merge, while each still has a history of its own."""
    for source, target in ((one, other), (other, one)):
        for fall in falls_of(source.pk):
            if fall.stands:
                reached = [
                    entry
                    for rule in _rules_of(fall)
                    for record in Boat.records_of(target.pk)
                    for entry in entries_since(record, rule, fall.effective_at)
                ]
                fall_apply(actor, fall, [entry for entry in reached if _rests_on(fall, entry.certificate)])
