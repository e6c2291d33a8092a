"""A race committee's moves."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import day_of, today
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from boats.models import Boat
from certificates.models import Ending, Entry
from certificates.standing import withdrawn_endings
from regattas import matching
from regattas.entry_lists import MOST_ENTRANTS, read_entry_list
from regattas.models import Entrant, Finish, Race, Regatta
from rules import race_times
from rules.core.messages import BadValue
from rules.core.typed import fold
from rules.display import say
from rules.office import edition_for


def _own(actor: User, regatta: Regatta) -> Regatta:
    require(regatta.committee_id == actor.pk)
    return Regatta.objects.select_for_update().get(pk=regatta.pk)


@transaction.atomic
def regatta_save(*, actor: User, regatta: Regatta, name: str, starts_on: date, ends_on: date) -> Regatta:
    require(regatta.committee_id == actor.pk)
    if ends_on < starts_on:
        raise Refusal(_("The end cannot be before the start."), "ends_on")
    regatta.name, regatta.starts_on, regatta.ends_on = name, starts_on, ends_on
    regatta.save()
    return regatta


@transaction.atomic
def regatta_delete(*, actor: User, regatta: Regatta) -> None:
    _own(actor, regatta).delete()


def entrants_add(*, actor: User, regatta: Regatta, content: bytes) -> int:
    """Lines that are already on the list are left alone, so a longer list can be sent again."""
    require(regatta.committee_id == actor.pk)
    try:
        lines = [Entrant(regatta=regatta, **line) for line in read_entry_list(content)]
    except BadValue as fault:
        raise Refusal(say(fault.message)) from fault

    def key(entrant: Entrant) -> tuple[str, ...]:
        return tuple(map(fold, (entrant.name, entrant.sail_number, entrant.certificate_number)))

    with transaction.atomic():
        listed = {key(entrant) for entrant in _own(actor, regatta).entrants.all()}
        new = [entrant for entrant in lines if key(entrant) not in listed]
        if len(listed) + len(new) > MOST_ENTRANTS:
            raise Refusal(_("A regatta takes at most %(most)s entries.") % {"most": MOST_ENTRANTS})
        return len(Entrant.objects.bulk_create(new))


@transaction.atomic
def entrant_settle(*, actor: User, entrant: Entrant, boat: Boat | None) -> None:
    """The committee's answer to an ambiguous match. No boat means none of those offered."""
    _own(actor, entrant.regatta)
    require(boat is None or boat.is_public)
    Entrant.objects.filter(pk=entrant.pk).update(boat=boat, is_settled=True, frozen=None)


@transaction.atomic
def entrant_remove(*, actor: User, entrant: Entrant) -> None:
    _own(actor, entrant.regatta)
    entrant.delete()


@transaction.atomic
def ratings_freeze(*, actor: User, regatta: Regatta, only: Entrant | None = None) -> int:
    """Freezes every rating that is not yet frozen. With `only`, takes that boat's certificate as it now stands."""
    regatta = _own(actor, regatta)
    found = (
        [matching.match(regatta, only)]
        if only
        else [m for m in matching.matches(regatta) if m.entry and not m.entrant.frozen]
    )
    for match in found:
        match.entrant.frozen_id = match.entry.pk if match.entry else None
        match.entrant.boat, match.entrant.is_settled = match.boat or match.entrant.boat, True
        match.entrant.save()
    regatta.edition = regatta.edition or edition_for(regatta.rule, regatta.starts_on.year).name
    regatta.save()
    audit(actor, gettext_noop("Froze a regatta’s ratings"), regatta)
    return len(found)


def read_finish(race: Race, typed: str) -> int | None:
    """Elapsed seconds, or None for a code."""
    if typed.upper() in race_times.CODES:
        return None
    if race.start is None:
        return race_times.read_elapsed(typed)
    start = datetime.combine(race.day, race.start, timezone.get_default_timezone())
    race_times.unambiguous(start)
    return race_times.elapsed_until(typed, start)


@transaction.atomic
def race_save(*, actor: User, race: Race, **details: Any) -> Race:
    _own(actor, race.regatta)
    was_by_clock = race.start is not None
    for name, value in details.items():
        setattr(race, name, value)
    if race.method == Race.Method.DISTANCE and not race.miles:
        raise Refusal(_("Time on distance needs the length of the course."), "miles")
    race.save()
    timed = race.finishes.exclude(elapsed=None)
    if was_by_clock != (race.start is not None) and timed.exists():
        raise Refusal(_("The times already typed would change their meaning. Clear them first."), "start")
    finishes_save(actor=actor, race=race, typed=dict(timed.values_list("entrant", "typed")))
    return race


@transaction.atomic
def race_delete(*, actor: User, race: Race) -> None:
    _own(actor, race.regatta)
    race.delete()


@transaction.atomic
def finishes_save(*, actor: User, race: Race, typed: Mapping[int, str]) -> None:
    """By entrant. An empty text clears her finish."""
    for entrant in _own(actor, race.regatta).entrants.filter(pk__in=typed):
        if not (text := typed[entrant.pk].strip()):
            race.finishes.filter(entrant=entrant).delete()
            continue
        try:
            elapsed = read_finish(race, text)
        except BadValue as fault:
            raise Refusal(f"{entrant}: {say(fault.message)}") from fault
        Finish.objects.update_or_create(
            race=race, entrant=entrant, defaults={"typed": text if elapsed else text.upper(), "elapsed": elapsed}
        )


def committees_tell(ending: Ending) -> None:
    """Of an ending that takes effect before their event is over, even if it is recorded long after."""
    concerned = Entrant.objects.filter(frozen=ending.certificate_id, regatta__ends_on__gte=day_of(ending.effective_at))
    for entrant in concerned.filter(regatta__committee__is_active=True).select_related("regatta__committee"):
        notify(
            [entrant.regatta.committee],
            gettext_noop("%(regatta)s: the certificate of %(boat)s has changed"),
            gettext_noop(
                "Certificate %(number)s, which you froze, is not valid from %(day)s. %(cause)s Your frozen rating "
                "has not moved."
            ),
            entrant.regatta.get_absolute_url(),
            regatta=entrant.regatta,
            boat=entrant,
            number=ending.certificate.number,
            day=day_of(ending.effective_at),
            cause=lazy(ending.get_cause_display, str)(),
        )


def committees_tell_restored(entry: Entry) -> None:
    """Every committee that the ending concerned, or that it kept from using her rating."""
    undone = withdrawn_endings(entry)
    since = day_of(min((ending.effective_at for ending in undone), default=entry.starts_at))
    concerned = Entrant.objects.filter(
        Q(frozen=entry.pk) | Q(frozen=None, boat=entry.boat_id, regatta__rule_key=entry.rule_key),
        regatta__ends_on__gte=since,
        regatta__committee__is_active=True,
    )
    for entrant in concerned.select_related("regatta__committee"):
        notify(
            [entrant.regatta.committee],
            gettext_noop("%(regatta)s: the certificate of %(boat)s has changed"),
            gettext_noop(
                "The council has withdrawn the ending of certificate %(number)s. It counts again from %(day)s."
            ),
            entrant.regatta.get_absolute_url(),
            regatta=entrant.regatta,
            boat=entrant,
            number=entry.number,
            day=since,
        )


def runs_a_race_with(user: User, boat_id: UUID) -> bool:
    regattas = user.regattas.filter(ends_on__gte=today().replace(month=1, day=1))
    return any(match.boat and match.boat.pk == boat_id for regatta in regattas for match in matching.matches(regatta))
