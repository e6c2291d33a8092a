"""Writing the register: a certificate is issued, or one ends. `falls` decides which ones a fall ends.

Callers hold the boat's lock inside a transaction, and have checked the actor's right.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.calendar import start_of
from accounts.models import User
from boats.declarations import open_declaration
from boats.models import Boat, Declaration, Ownership
from certificates.extensions import ending_listeners
from certificates.models import NEVER, Cause, Certificate, Ending, Entry, Fall, NumberSeries, Reason, Standing
from rules.catalogue import RULES
from rules.core.compare import unchanged_paths
from rules.core.fields import Data
from rules.core.rating import Rating
from rules.core.rule import Rule
from rules.core.typed import fold

_CARRIED_OVER = (Reason.RENEWAL, Reason.REISSUE, Reason.CORRECTION)


def current_certificate(boat_id: UUID, rule: Rule) -> Certificate | None:
    """The boat's latest, whether or not it is still valid."""
    latest = Certificate.objects.filter(boat=boat_id, rule_key=rule.key, entry__is_current=True)
    return latest.select_related("entry").first()


def expiry(valid_until: date | None) -> datetime:
    return start_of(valid_until + timedelta(days=1)) if valid_until else NEVER


def next_number(prefix: str) -> str:
    """The row stays locked until the transaction ends, so numbers have no gaps and no doubles."""
    series = NumberSeries.objects.filter(prefix=prefix)
    NumberSeries.objects.bulk_create([NumberSeries(prefix=prefix)], ignore_conflicts=True)
    series.update(last=F("last") + 1)
    return f"{prefix}-{series.get().last:04d}"


def compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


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
) -> Certificate:
    rule, now = declaration.rule, timezone.now()
    previous = current_certificate(boat.pk, rule)
    carried = previous if reason in _CARRIED_OVER else None
    first_day = None if carried else rule.first_day(data)
    starts = start_of(first_day) if first_day else now
    if previous:
        # Never before the last one began or fell, so that two are never valid at once.
        last = previous.entry
        starts = max(starts, last.ends_at if last.ends_at <= now else last.starts_at)
    reader = boat.current_ownership().owner or declaration.submitted_by or validator
    measurer = declaration.measurer.name if declaration.measurer and declaration.is_with_measurer else ""
    certificate = Certificate(
        number=next_number(f"{rule.prefix}-{rating.season}"),
        boat=boat,
        declaration=declaration,
        previous=previous,
        rule_key=rule.key,
        edition=rating.edition,
        season=rating.season,
        reason=reason,
        attested_year=declaration.attested_year or rating.season,
        minor_change=minor_change,
        issued_at=now,
        valid_from=starts,
        valid_until=rule.last_day(data, rating.season),
        validated_by=validator,
        validator_name=carried.validator_name if carried and reason != Reason.CORRECTION else validator.name,
        measurer_name=carried.measurer_name if carried else measurer,
        authority=settings.JAUGE_AUTHORITY,
        language=reader.language,
        is_demo=settings.JAUGE_DEMO,
        old_number=declaration.old_number or (previous.old_number if previous else ""),
        data_json=compact_json(data),
        rating_json=compact_json(rating.to_json()),
    )
    certificate.seal = certificate.computed_seal()
    certificate.save()
    entry = entry_for(certificate, rating.values)
    if previous:
        entry.verified = carried_over(previous.entry.verified, previous, data)
        entry.is_verified = bool(entry.verified)
        previous.entry.is_current = False
        previous.entry.save(update_fields=["is_current"])
    entry.save(force_insert=True)
    if previous and previous.entry.ends_at > starts:
        entry_end(previous.entry, Cause.SUPERSEDED, starts, actor, why)
    _call_after(boat, data, previous.data if previous else {})
    audit(actor, gettext_noop("Issued a certificate"), f"{boat} {certificate}", boat_id=boat.pk, reason=why)
    return certificate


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
    boat = ownership.boat
    hit: list[Entry] = []
    latest: dict[str, int | None] = {}
    for rule in rules:
        entries = list(boat.entries.filter(rule_key=rule.key).select_related("certificate").order_by("pk"))
        hit += [
            entry
            for entry, end in spans(entries)
            if (end > effective_at or entry.is_current) and rests_on_it(entry.certificate)
        ]
        if entries or open_declaration(ownership, rule):
            latest[rule.key] = entries[-1].pk if entries else None
    fall = Fall.objects.create(
        boat=boat,
        ownership=ownership,
        cause=cause,
        effective_at=effective_at,
        actor=actor,
        reason=reason,
        **{"latest": latest, **particulars},
    )
    voided = [entry for entry in hit if entry_end(entry, cause, effective_at, actor, reason, fall)]
    for entry in voided:
        audit(
            actor, gettext_noop("Invalidated a certificate"), f"{boat} {entry.number}", boat_id=boat.pk, reason=reason
        )
    return fall, voided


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
