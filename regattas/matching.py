"""Which boat an entry means, and whether her certificate covers the race dates. It never guesses."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from uuid import UUID

from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.calendar import end_of, start_of, today
from boats.models import Boat, Declaration, Ownership, Status
from certificates.models import Entry, Standing
from certificates.past.ratings import once_numbered
from regattas.models import Entrant, Regatta
from rules.core.typed import fold

MOST_CANDIDATES = 10


class Check(models.TextChoices):
    VALID = "valid", _("Valid")
    EXPIRING = "expiring", _("Expires during the event")
    LATE = "late", _("Issued during the event")
    INVALID = "invalid", _("Invalid")
    PENDING = "pending", _("Pending")
    UNKNOWN = "unknown", _("Unknown")
    AMBIGUOUS = "ambiguous", _("Which boat is it?")


@dataclass(frozen=True)
class Match:
    """A pending boat comes with no more than that word: no boat, and no entry."""

    entrant: Entrant
    check: Check
    boat: Boat | None = None
    entry: Entry | None = None
    candidates: list[Boat] = field(default_factory=list)
    will_renew: bool = False
    since: datetime | None = None
    """When her cover began, if that is after the first day did."""

    @property
    def shown(self) -> tuple[str, str]:
        """A tag's kind and words."""
        if self.will_renew:
            return "valid", gettext("Will be renewed")
        return "expiring" if self.check == Check.LATE else self.check.value, str(self.check.label)

    @property
    def is_to_freeze(self) -> bool:
        return bool(self.entry) and not self.entrant.frozen_id and not self.entrant.is_certificate_declined

    @property
    def has_moved(self) -> bool:
        """Whether the certificate that was frozen is no longer the one that covers the event."""
        if self.entrant.frozen is None or self.entrant.frozen_id == (self.entry.pk if self.entry else None):
            return False
        # One that she has moved to in mid-regatta is not that of its first day.
        frozen = self.entrant.frozen.entry
        return not frozen.starts_at <= end_of(self.entrant.regatta.ends_on) < frozen.ends_at


def _pending(regatta: Regatta) -> models.QuerySet[Declaration]:
    return Declaration.objects.filter(rule_key=regatta.rule_key, status=Status.SUBMITTED)


def _with_any_zeros(sail_key: str) -> set[str]:
    return {re.sub(r"^(\D*)0*(?=\d)", rf"\g<1>{'0' * zeros}", sail_key) for zeros in range(4)} | {sail_key}


def _found_by_each_clue(regatta: Regatta, entrant: Entrant) -> list[set[UUID]]:
    boats = Boat.objects.filter(Q(is_public=True) | Q(pk__in=_pending(regatta).values("boat")), is_removed=False)
    number, sails = entrant.certificate_number, _with_any_zeros(fold(entrant.sail_number) or "-")
    under_the_rule = Entry.objects.filter(rule_key=regatta.rule_key, is_current=True, sail_key__in=sails).values("boat")
    numbered = Entry.objects.filter(number=number.upper()).values_list(Coalesce("boat__merged_into", "boat"), flat=True)
    formerly = boats.filter(pk__in=once_numbered(number)).values_list("pk", flat=True)
    clues = (
        (entrant.name, boats.filter(name_key=fold(entrant.name) or "-").values_list("pk", flat=True)),
        (
            entrant.sail_number,
            boats.filter(Q(sail_key__in=sails) | Q(pk__in=under_the_rule)).values_list("pk", flat=True),
        ),
        (number, chain(numbered, formerly)),
    )
    return [set(found) for typed, found in clues if typed]


def fits(regatta: Regatta, entrant: Entrant, boat: Boat) -> bool:
    """Whether all that the line says is true of her."""
    return all(boat.pk in found for found in _found_by_each_clue(regatta, entrant))


def _near(regatta: Regatta, entrant: Entrant) -> set[UUID]:
    keys = [key for key in map(fold, (entrant.name, entrant.sail_number)) if len(key) >= 3]
    current = Entry.objects.filter(is_current=True, rule_key=regatta.rule_key)
    found = (current.filter(Q(boat__name_key__contains=key) | Q(sail_key__contains=key)) for key in keys)
    # In a list with no headings, an old number looks like a sail number or a name.
    formerly = {*once_numbered(entrant.name), *once_numbered(entrant.sail_number)}
    return formerly | {boat for entries in found for boat in entries.values_list("boat", flat=True)[:MOST_CANDIDATES]}


def match(regatta: Regatta, entrant: Entrant) -> Match:
    """A boat is taken only if she alone fits all that the line says. Anything less is asked."""
    if entrant.boat:
        return _checked(regatta, entrant, entrant.boat.kept)
    found = _found_by_each_clue(regatta, entrant)
    fitting = list(Boat.objects.filter(pk__in=set.intersection(*found)))
    if len(fitting) == 1 and not entrant.is_settled:
        return _checked(regatta, entrant, fitting[0])
    candidates = [boat for boat in fitting if boat.is_public]
    if not candidates:
        candidates = list(Boat.objects.filter(pk__in=set.union(*found) | _near(regatta, entrant), is_public=True))
    if candidates and not entrant.is_settled:
        return Match(entrant, Check.AMBIGUOUS, candidates=sorted(candidates, key=str)[:MOST_CANDIDATES])
    return Match(entrant, Check.PENDING if any(not boat.is_public for boat in fitting) else Check.UNKNOWN)


def _moment(regatta: Regatta) -> datetime:
    """Before the event, its start. During it, now. After it, the end of its first day."""
    now = timezone.now()
    return end_of(regatta.starts_on) if now > end_of(regatta.ends_on) else max(now, start_of(regatta.starts_on))


def _will_renew(regatta: Regatta, versions: list[Entry]) -> bool:
    """Whether seasons that are not open yet will give her a certificate for the event, with no word from her owner."""
    if not versions or versions[-1].is_void or regatta.ends_on < today():
        return False
    if Ownership.objects.filter(boat=versions[-1].boat_id, until=None).exclude(retired_on=None).exists():
        return False
    last, renewals = versions[-1], regatta.rule.policy.renewals
    return bool(renewals) and last.season < regatta.ends_on.year <= last.certificate.attested_year + renewals


def _checked(regatta: Regatta, entrant: Entrant, boat: Boat) -> Match:
    """A record that was merged into hers may hold the certificate of the day. The one that was frozen comes first."""
    versions: dict[UUID, list[Entry]] = {boat.pk: []}
    entries = Entry.objects.filter(boat__in=Boat.records_of(boat.pk), rule_key=regatta.rule_key)
    for entry in entries.order_by(*Entry.IN_ORDER):
        versions.setdefault(entry.boat_id, []).append(entry)
    found = [_covered(regatta, entrant, boat, each) for each in versions.values()]
    covering = [match for match in found if match.entry]
    return min(covering, key=lambda match: (match.has_moved, match.check != Check.VALID), default=found[0])


def _covered(regatta: Regatta, entrant: Entrant, boat: Boat, versions: list[Entry]) -> Match:
    moment, close = _moment(regatta), end_of(regatta.ends_on)
    held = first = last = next(
        (e for e in versions if max(e.starts_at, moment) < e.ends_at and e.starts_at <= close), None
    )
    for entry in versions:
        if last and last.ends_at <= close and entry.starts_at == last.ends_at < entry.ends_at:
            last = entry
    for entry in reversed(versions):
        if first and entry.starts_at < entry.ends_at == first.starts_at:
            first = entry
    if first and last and (last.ends_at > close or last.ends_as == Standing.EXPIRED):
        since = first.starts_at if first.starts_at > start_of(regatta.starts_on) else None
        if last.ends_at <= close:
            return Match(entrant, Check.EXPIRING, boat, held, will_renew=_will_renew(regatta, versions), since=since)
        return Match(
            entrant, Check.LATE if first.starts_at > end_of(regatta.starts_on) else Check.VALID, boat, held, since=since
        )
    if _pending(regatta).filter(boat=boat).exists():
        return Match(entrant, Check.PENDING)
    if not boat.is_public:
        return Match(entrant, Check.UNKNOWN)
    return Match(entrant, Check.INVALID, boat, will_renew=_will_renew(regatta, versions))


def matches(regatta: Regatta) -> list[Match]:
    return [match(regatta, entrant) for entrant in regatta.entrants.select_related("boat", "frozen__entry")]


def entered_twice(found: list[Match]) -> list[Boat]:
    """In one fleet, as when two records turn out to be one boat."""
    entered = Counter((each.boat, each.entrant.fleet) for each in found if each.boat)
    return [boat for (boat, _fleet), count in entered.items() if count > 1]
