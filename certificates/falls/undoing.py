"""A mistake is undone by a new record: the council withdraws a fall, and an owner can ask it to."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime

from django.db import transaction
from django.utils import formats
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require, require_council, require_reason
from accounts.audit import audit
from accounts.calendar import day_of, start_of, today
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.letters.telling import letters_recall
from boats.models import OPEN, Boat, Declaration, Notice, Ownership, Status
from boats.ownership import history_lock, require_past
from certificates.amending import require_impartial
from certificates.extensions import restoration_listeners
from certificates.falls.alterations import predates
from certificates.falls.catching_up import missed_make_up
from certificates.falls.outstanding import is_about, last_place
from certificates.falls.telling import tell_withdrawn
from certificates.issuing import current_certificate, entry_settle, fall_record, spans_of
from certificates.models import Appeal, Cause, Ending, Entry, Fall, Withdrawal
from certificates.notices import reminders_recall, tell_sold, topic_of
from certificates.seasons import boat_catch_up
from rules.catalogue import RULES
from rules.core.rule import Rule


def may_appeal(user: User, fall: Fall) -> bool:
    """The owner whom it was about, even after a sale, and whoever now looks after the boat."""
    return fall.ownership.kept.owner_id == user.pk or fall.boat.kept.current_ownership().is_managed_by(user)


def may_read(user: User, fall: Fall) -> bool:
    about = fall.ownership.kept
    return user.is_council or about.owner_id == user.pk or about.is_managed_by(user)


def _locked(fall: Fall) -> Fall:
    history_lock(fall.boat_id)
    return Fall.objects.get(pk=fall.pk)


def _require_standing(fall: Fall) -> None:
    if not fall.stands:
        raise Refusal(_("This has already been withdrawn."))


@transaction.atomic
def appeal_open(*, actor: User, fall: Fall, message: str) -> Appeal:
    fall = _locked(fall)
    _require_standing(fall)
    require(may_appeal(actor, fall))
    if fall.appeals.filter(asked_by=actor, granted=None).exists():
        raise Refusal(_("The council already has your request."))
    audit(actor, gettext_noop("Asked to undo an ending"), fall.boat, boat_id=fall.boat_id)
    subject = gettext_noop("%(boat)s: an owner asks to undo an ending")
    notify(council(), subject, gettext_noop("It is waiting for a decision."), fall.get_absolute_url(), boat=fall.boat)
    return Appeal.objects.create(fall=fall, asked_by=actor, message=message)


def _to_judge(actor: User, fall: Fall, reason: str) -> Fall:
    require_council(actor)
    require_reason(reason)
    fall = _locked(fall)
    require_impartial(actor, fall.boat.kept, has_a_stake=fall.ownership.kept.owner_id == actor.pk)
    return fall


def _answer(fall: Fall, granted: bool) -> list[User]:
    appeals = fall.appeals.filter(granted=None)
    askers = [appeal.asked_by for appeal in appeals]
    appeals.update(granted=granted)
    return askers


@transaction.atomic
def appeal_refuse(*, actor: User, fall: Fall, reason: str) -> None:
    fall = _to_judge(actor, fall, reason)
    if not (askers := _answer(fall, granted=False)):
        raise Refusal(_("This has already been decided."))
    audit(actor, gettext_noop("Refused to undo an ending"), fall.boat, boat_id=fall.boat_id, reason=reason)
    subject, text = gettext_noop("%(boat)s: the ending stands"), gettext_noop("The council writes: %(reason)s")
    notify(askers, subject, text, fall.get_absolute_url(), boat=fall.boat, reason=reason)


@transaction.atomic
def fall_withdraw(
    *, actor: User, fall: Fall, reason: str, rule_keys: Collection[str] | None = None, right_day: date | None = None
) -> Withdrawal:
    """Under every rule, or under some. With `right_day` it did happen, and is recorded again from that day."""
    fall = _to_judge(actor, fall, reason)
    _require_standing(fall)
    boat, standing = fall.boat.kept, fall.standing_rules
    holder, sales = boat.current_ownership(), fall.boat.falls.filter(cause=Cause.SALE)
    keys = standing if rule_keys is None or fall.cause == Cause.SALE else [k for k in standing if k in rule_keys]
    if standing and not keys:
        raise Refusal(_("Choose at least one rule."), "rule_keys")
    if fall.cause == Cause.SALE and any(sale.stands for sale in sales.filter(pk__gt=fall.pk)):
        raise Refusal(_("She has been sold again since. Withdraw that sale first."))
    before = dict(Entry.objects.filter(boat__in=Boat.records_of(boat.pk)).values_list("pk", "ends_at"))
    withdrawal = Withdrawal.objects.create(fall=fall, rule_keys=keys, actor=actor, reason=reason)
    audit(actor, gettext_noop("Withdrew an ending"), boat, boat_id=boat.pk, reason=reason)
    letters = Notice.objects.filter(topic=topic_of(fall))
    if right_day:
        # They are true but for the date, which the next letter puts right.
        letters.update(topic=topic_of(_record_again(actor, fall, keys, right_day)))
    else:
        letters_recall(letters)
        if fall.cause == Cause.SALE:
            _give_back(fall, holder)
    for key in keys:
        _restore(actor, boat, RULES[key], before)
    tell_withdrawn(withdrawal, holder, _answer(fall, granted=True), right_day)
    return withdrawal


def sale_bring_forward(actor: User, boat: Boat, sold_on: date) -> None:
    """Her last sale took place sooner than the seller said. That ends his certificates sooner, and not the buyer's."""
    if sale := next((fall for fall in boat.falls.filter(cause=Cause.SALE).order_by("-pk") if fall.stands), None):
        keys = sale.standing_rules
        Withdrawal.objects.create(fall=sale, rule_keys=keys, actor=actor, reason="")
        moved = _record_again(actor, sale, keys, sold_on)
        sale.appeals.filter(granted=None).update(fall=moved)
        letters_recall(Notice.objects.filter(topic=topic_of(sale)))
        tell_sold(moved, moved.get_absolute_url())


def require_after_purchase(seller: Ownership, sold_on: date, field: str) -> None:
    if seller.since and sold_on < seller.since:
        raise Refusal(
            _("This is before the last sale, on %(day)s.") % {"day": formats.date_format(seller.since)}, field
        )


def _restore(actor: User, boat: Boat, rule: Rule, before: Mapping[int, datetime]) -> None:
    for record in [boat, *boat.merged.all()]:
        for entry, end in spans_of(record, rule):
            entry_settle(entry)
            if entry.ends_at > end:
                # It had fallen when the next was issued or its record merged, so nothing yet says that it ends there.
                Ending.objects.create(certificate_id=entry.pk, cause=Cause.SUPERSEDED, effective_at=end, actor=actor)
                entry_settle(entry)
            if entry.ends_at > max(before[entry.pk], entry.starts_at):
                for listener in restoration_listeners:
                    listener(entry)
        missed_make_up(actor, record, rule)
    boat_catch_up(boat, rule)


def _record_again(actor: User, fall: Fall, keys: Iterable[str], day: date) -> Fall:
    """It is about the same state as before, so it ends no certificate that was declared since."""
    require_past(day, "right_day")
    if day == day_of(fall.effective_at):
        raise Refusal(_("Nothing has changed."), "right_day")
    if fall.cause == Cause.SALE:
        require_after_purchase(fall.ownership, day, "right_day")
        ownerships = fall.boat.ownerships
        ownerships.filter(pk__gt=fall.ownership_id, since=day_of(fall.effective_at)).update(since=day)
        ownerships.filter(pk=fall.ownership_id).update(until=day)
    elif fall.cause == Cause.ALTERATION:
        Declaration.objects.filter(pk__in=fall.declarations).update(altered_on=day)

    again, _voided = fall_record(
        actor=actor,
        ownership=fall.ownership,
        rules=[RULES[key] for key in keys],
        cause=Cause(fall.cause),
        effective_at=start_of(day),
        reason=fall.reason,
        rests_on_it=lambda held: is_about(fall, held) and (fall.cause != Cause.ALTERATION or predates(day, held)),
        latest={key: last_place(fall, key) or None for key in keys},
        outdated=fall.outdated,
        measured=fall.measured,
        declarations=fall.declarations,
    )
    for declaration in fall.boat.kept.declarations.filter(status__in=OPEN):
        if fall.pk in declaration.falls_known:
            declaration.falls_known.append(again.pk)
            declaration.save(update_fields=["falls_known"])
    return again


def _give_back(sale: Fall, buyer: Ownership) -> None:
    """The seller has her again, with the declarations that the sale had closed."""
    if sale.boat.is_removed:
        raise Refusal(_("This record is merged into another, so it cannot go back to her seller. Correct the other."))
    buyer.declarations.filter(status__in=OPEN).update(status=Status.WITHDRAWN)
    reminders_recall(buyer)
    Ownership.objects.filter(pk=buyer.pk).update(until=today())
    Ownership.objects.filter(pk=sale.ownership_id).update(until=None)
    for closed in Declaration.objects.filter(pk__in=sale.declarations):
        latest = current_certificate(closed.boat_id, closed.rule)
        if latest is None or latest.pk <= (sale.latest.get(closed.rule_key, closed.base_id) or 0):
            closed.status = Status.DRAFT
            closed.save(update_fields=["status"])
