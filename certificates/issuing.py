"""Writing the register: a certificate is issued, or one ends. `falls` decides which ones a fall ends.

Callers hold the boat's lock inside a transaction, and have checked the actor's right.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID

from django.conf import settings
from django.db.models import F, Max
from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.calendar import day_of, start_of
from accounts.models import User
from boats.declarations import open_declaration
from boats.letters.telling import WELCOME, letters_recall
from boats.models import Boat, Declaration, Ownership
from certificates.extensions import ending_listeners
from certificates.models import (
    NEVER,
    Cause,
    Certificate,
    Ending,
    Entry,
    Fall,
    NumberSeries,
    Reason,
    Restoration,
    Standing,
)
from certificates.past.completing import to_complete
from rules.catalogue import RULES
from rules.core.compare import unchanged_paths
from rules.core.fields import Data
from rules.core.rating import Rating
from rules.core.rule import Rule
from rules.core.typed import fold

_CARRIED_OVER = (Reason.RENEWAL, Reason.REISSUE, Reason.CORRECTION)


class Missed(NamedTuple):
    """A renewal or reissue that is made up for: the certificate that it follows, and when it would have begun."""

    after: Certificate
    at: datetime


def current_certificate(boat_id: UUID, rule: Rule) -> Certificate | None:
    """The boat's latest, whether or not it is still valid."""
    latest = Certificate.objects.filter(boat=boat_id, rule_key=rule.key, entry__is_current=True)
    return latest.select_related("entry").first()


def expiry(valid_until: date | None) -> datetime:
    return start_of(valid_until + timedelta(days=1)) if valid_until else NEVER


def series_for(kind: str, year: int) -> str:
    """JCH-2026 or, for the rest of a year in which the office was restored, a series that it cannot have used."""
    restoration = Restoration.objects.order_by("pk").last()
    if restoration and year <= day_of(restoration.at).year:
        return f"{kind}-{year}-{restoration.mark}"
    return f"{kind}-{year}"


def next_number(prefix: str) -> str:
    """The row stays locked until the transaction ends, so numbers have no gaps and no doubles."""
    series = NumberSeries.objects.filter(prefix=prefix)
    NumberSeries.objects.bulk_create([NumberSeries(prefix=prefix)], ignore_conflicts=True)
    series.update(last=F("last") + 1)
    return f"{prefix}-{series.get().last:04d}"


def compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def _first_moment(rule: Rule, data: Data, previous: Certificate | None, reason: Reason) -> datetime:
    now = timezone.now()
    first_day = None if previous and reason in _CARRIED_OVER else rule.first_day(data)
    starts = start_of(first_day) if first_day else now
    if previous is None:
        return starts
    # Never before the last one began or fell, so that two are never valid at once.
    last = previous.entry
    return max(starts, last.ends_at if last.ends_at <= now else last.starts_at)


def _old_number(boat: Boat, rule: Rule, previous: Certificate | None) -> str:
    known = previous or to_complete(boat.pk, rule)
    return known.old_number if known else ""


def certificate_issue(
    *,
    actor: User | None,
    boat: Boat,
    declaration: Declaration,
    data: Data,
    rating: Rating,
    reason: Reason,
    validator: User,
    minor_change: int | None = None,
    why: str = "",
    missed: Missed | None = None,
) -> Certificate:
    rule = declaration.rule
    previous = missed.after if missed else current_certificate(boat.pk, rule)
    is_latest = previous is None or previous.entry.is_current
    carried = previous if reason in _CARRIED_OVER else None
    starts = missed.at if missed else _first_moment(rule, data, previous, reason)
    measurer = declaration.measurer.name if declaration.measurer and declaration.is_with_measurer else ""
    certificate = Certificate(
        number=next_number(series_for(rule.prefix, rating.season)),
        boat=boat,
        declaration=declaration,
        previous=previous if is_latest else None,
        rule_key=rule.key,
        edition=rating.edition,
        season=rating.season,
        reason=reason,
        attested_year=declaration.attested_year or rating.season,
        minor_change=minor_change,
        issued_at=timezone.now(),
        valid_from=starts,
        valid_until=rule.last_day(data, rating.season),
        validated_by=validator,
        validator_name=carried.validator_name if carried and reason != Reason.CORRECTION else validator.name,
        measurer_name=carried.measurer_name if carried else measurer,
        authority=settings.JAUGE_AUTHORITY,
        language=boat.kept.current_ownership().language,
        is_demo=settings.JAUGE_DEMO,
        old_number=declaration.old_number or _old_number(boat, rule, previous),
        data_json=compact_json(data),
        rating_json=compact_json(rating.to_json()),
    )
    certificate_enter(actor, certificate, previous, is_latest, why)
    audit(actor, gettext_noop("Issued a certificate"), f"{boat} {certificate}", boat_id=boat.pk, reason=why)
    return certificate


def certificate_enter(
    actor: User | None, certificate: Certificate, previous: Certificate | None, is_latest: bool, why: str = ""
) -> Entry:
    """Seals it, and gives it its line in the register, just after `previous`."""
    certificate.seal = certificate.computed_seal()
    certificate.save()
    data, starts = certificate.data, certificate.valid_from
    entry = entry_for(certificate, certificate.rating["values"])
    entry.is_current = is_latest
    if not is_latest:
        entry.follows = previous.entry.place if previous else Entry.BEFORE_ALL
    if previous:
        entry.verified = carried_over(previous.entry.verified, previous, data)
        entry.is_verified = bool(entry.verified)
        previous.entry.is_current = False
        previous.entry.save(update_fields=["is_current"])
    entry.save(force_insert=True)
    if previous and previous.entry.ends_at > starts:
        entry_end(previous.entry, Cause.SUPERSEDED, starts, actor, why)
    if is_latest:
        _call_after(certificate.boat, data, previous.data if previous else {})
    return entry


def _call_after(boat: Boat, data: Data, before: Data) -> None:
    """She takes a name when a certificate changes it, and the sail number of the first rule that gives her one."""
    if all(data.get(key) == before.get(key) for key in ("name", "sail_number")):
        return
    numbers = dict(boat.entries.filter(is_current=True).values_list("rule_key", "sail_number"))
    boat.call(
        boat.name if data["name"] == before.get("name") else data["name"],
        next(filter(None, map(numbers.get, RULES)), ""),
    )
    boat.is_public = True
    boat.save()


def entry_for(certificate: Certificate, values: dict[str, float]) -> Entry:
    rule, data = certificate.rule, certificate.data
    words = {key: data.get(key, "") for key in ("name", "sail_number", "designer", "series", "club")}
    searched = (words["name"], words["sail_number"], words["designer"], words["series"])
    return Entry(
        certificate=certificate,
        number=certificate.number,
        boat_id=certificate.boat_id,
        rule_key=rule.key,
        edition=certificate.edition,
        season=certificate.season,
        starts_at=certificate.valid_from,
        ends_at=expiry(certificate.valid_until),
        valid_until=certificate.valid_until,
        values=values,
        main_value=values[rule.main_value],
        # Hexadecimal sorts the same under every database collation.
        sort_key=fold(words["name"]).encode().hex()[:240],
        sail_key=fold(words["sail_number"])[:60],
        search=" ".join(map(fold, (*searched, certificate.number, certificate.old_number))),
        **words,
        **vars(rule.facets(data)),
    )


def carried_over(by_path: Data, earlier: Certificate, data: Data) -> Data:
    """What was noted of an earlier certificate's values, for those of them that are the same in `data`."""
    kept = unchanged_paths(earlier.rule, earlier.data, data) if by_path else {}
    return {kept[path]: note for path, note in by_path.items() if path in kept}


def entry_settle(entry: Entry) -> None:
    """Works out when and why it ends, from those of its endings that have not been withdrawn."""
    endings = list(Ending.objects.filter(certificate=entry.pk).order_by("pk"))
    standing = [ending for ending in endings if not ending.withdrawal]
    entry.ends_at, entry.ends_as = expiry(entry.valid_until), Standing.EXPIRED
    for ending in standing:
        if ending.effective_at < entry.ends_at:
            entry.ends_at = ending.effective_at
            entry.ends_as = Standing.SUPERSEDED if ending.cause == Cause.SUPERSEDED else Standing.INVALIDATED
    entry.is_void = any(ending.cause != Cause.SUPERSEDED for ending in standing)
    entry.was_restored = len(standing) < len(endings)
    entry.save(update_fields=["ends_at", "ends_as", "is_void", "was_restored"])


def entry_end(
    entry: Entry, cause: Cause, effective_at: datetime, actor: User | None, reason: str, fall: Fall | None = None
) -> bool:
    """Whether that changed anything. The ending is written either way, so that it holds if another is withdrawn."""
    before = (entry.ends_at, entry.is_void)
    ending = Ending.objects.create(
        certificate_id=entry.pk, cause=cause, effective_at=effective_at, actor=actor, reason=reason, fall=fall
    )
    entry_settle(entry)
    if entry.ends_at < before[0]:
        for listener in ending_listeners:
            listener(ending)
    return before != (entry.ends_at, entry.is_void)


def spans(entries: Sequence[Entry]) -> Iterator[tuple[Entry, datetime]]:
    """Each of one rule's certificates, oldest first, with when it would end if nothing had ever invalidated it."""
    for position, entry in enumerate(entries):
        yield entry, min([expiry(entry.valid_until), *(later.starts_at for later in entries[position + 1 :])])


def spans_of(record: Boat, rule: Rule) -> list[tuple[Entry, datetime]]:
    """Those of one record. Nothing outlasts its merge into another."""
    entries = record.entries.filter(rule_key=rule.key).select_related("certificate").order_by(*Entry.IN_ORDER)
    return [(entry, min(end, record.merged_at or NEVER)) for entry, end in spans(list(entries))]


def entries_since(record: Boat, rule: Rule, moment: datetime) -> list[Entry]:
    """The certificate of that moment and all issued since. The latest counts even if it had expired by then."""
    return [entry for entry, end in spans_of(record, rule) if end > moment or entry.is_current]


def fall_apply(actor: User, fall: Fall, entries: Iterable[Entry]) -> list[Entry]:
    """Gives those that this changed."""
    cause, boat = Cause(fall.cause), fall.boat.kept
    voided = [entry for entry in entries if entry_end(entry, cause, fall.effective_at, actor, fall.reason, fall)]
    for entry in voided:
        subject = f"{boat} {entry.number}"
        audit(actor, gettext_noop("Invalidated a certificate"), subject, boat_id=boat.pk, reason=fall.reason)
    return voided


def fall_record(
    *,
    actor: User,
    ownership: Ownership,
    rules: Iterable[Rule],
    cause: Cause,
    effective_at: datetime,
    reason: str = "",
    rests_on_it: Callable[[Certificate], bool] = lambda certificate: True,
    **particulars: Any,
) -> tuple[Fall, list[Entry]]:
    """Ends the certificate of that moment and all issued since, if they rest on the state that has fallen.

    The latest is voided even if it has expired, so that it is never renewed. Also gives those that this changed.
    """
    records = list(Boat.records_of(ownership.boat.kept.pk))
    hit: list[Entry] = []
    latest: dict[str, int | None] = {}
    for rule in rules:
        for record in records:
            hit += [entry for entry in entries_since(record, rule, effective_at) if rests_on_it(entry.certificate)]
        last = Entry.objects.filter(boat__in=records, rule_key=rule.key).aggregate(last=Max("pk"))["last"]
        if last or open_declaration(ownership, rule):
            latest[rule.key] = last
    fall = Fall.objects.create(
        boat=ownership.boat,
        ownership=ownership,
        cause=cause,
        effective_at=effective_at,
        actor=actor,
        reason=reason,
        **{"latest": latest, **particulars},
    )
    # It may quote the rating that falls.
    letters_recall(ownership.notices.filter(topic=WELCOME))
    return fall, fall_apply(actor, fall, hit)


def certificates_invalidate(
    *, actor: User, boat: Boat, rules: Iterable[Rule], cause: Cause, effective_at: datetime, reason: str = ""
) -> list[Entry]:
    """A fall that is about the boat as she now is."""
    return fall_record(
        actor=actor,
        ownership=boat.current_ownership(),
        rules=rules,
        cause=cause,
        effective_at=effective_at,
        reason=reason,
    )[1]
