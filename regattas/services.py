"""A race committee's moves."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils import formats, timezone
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
from certificates.models import Certificate, Ending, Entry
from certificates.standing import withdrawn_endings
from regattas import matching
from regattas.access import regatta_lock, regattas_of
from regattas.entries.services import entries_add, same_boat
from regattas.entry_lists import read_sheets, sheets_of
from regattas.models import Entrant, Finish, OrganiserInvitation, Race, Regatta
from regattas.ratings.services import ratings_freeze as ratings_freeze
from regattas.timing.finishes import finishes_read_again, races_read_again, require_same_meaning
from regattas.timing.finishes import finishes_save as finishes_save
from regattas.timing.finishes import read_finish as read_finish
from regattas.zones import every_zone
from rules.core.messages import BadValue
from rules.display import say


@transaction.atomic
def regatta_save(
    *, actor: User, regatta: Regatta, name: str, starts_on: date, ends_on: date, **scoring: Any
) -> Regatta:
    if regatta._state.adding:
        require(regatta.committee_id == actor.pk)
    else:
        regatta_lock(actor, regatta)
        regatta.refresh_from_db()
    if ends_on < starts_on:
        raise Refusal(_("The end cannot be before the start."), "ends_on")
    regatta.name, regatta.starts_on, regatta.ends_on = name, starts_on, ends_on
    for key in ("discards", "absent_points", "time_zone"):
        if scoring.get(key) not in (None, ""):
            setattr(regatta, key, scoring[key])
    if regatta.time_zone and regatta.time_zone not in every_zone():
        raise Refusal(_("Choose a time zone from the list."), "time_zone")
    regatta.save()
    races_read_again(regatta)
    return regatta


@transaction.atomic
def results_declare(*, actor: User, regatta: Regatta, is_final: bool) -> None:
    regatta = regatta_lock(actor, regatta, even_if_final=True)
    if is_final and not Finish.objects.filter(race__regatta=regatta).exists():
        raise Refusal(_("No race has any times yet."))
    regatta.final_at = (regatta.final_at or timezone.now()) if is_final else None
    regatta.posted_at = regatta.final_at or timezone.now()
    if not is_final:
        # Every change needs a reopening, so what stays recognised is what the council saw.
        regatta.recognised_at = None
    regatta.save()
    audit(actor, gettext_noop("Declared results final") if is_final else gettext_noop("Reopened results"), regatta)


@transaction.atomic
def organiser_add(*, actor: User, regatta: Regatta, user: User) -> None:
    """With no invitation. Pages use `organiser_invite`, since this shows her name before she has agreed."""
    regatta = regatta_lock(actor, regatta, even_if_final=True)
    if not regatta.is_run_by(user):
        regatta.organisers.add(user)
        text = gettext_noop("%(name)s has made you an organiser. You can now edit its entries and enter its times.")
        subject = gettext_noop("%(regatta)s: you are an organiser")
        notify([user], subject, text, regatta.get_absolute_url(), regatta=regatta, name=actor)


@transaction.atomic
def organiser_remove(*, actor: User, regatta: Regatta, user: User) -> None:
    regatta_lock(actor, regatta, even_if_final=True).organisers.remove(user)
    regatta.invitations.filter(invited_by=user).delete()


def regattas_hand_over(user: User) -> None:
    """When an account is deleted, a regatta that has another organiser becomes hers."""
    user.shared_regattas.clear()
    OrganiserInvitation.objects.filter(Q(email=user.email) | Q(invited_by=user)).delete()
    for regatta in user.regattas.all():
        if heir := regatta.organisers.filter(is_active=True).order_by("pk").first():
            regatta.organisers.remove(heir)
            Regatta.objects.filter(pk=regatta.pk).update(committee=heir)


def coming_fleets() -> list[tuple[UUID, str, Callable[[], list[Certificate]]]]:
    """The regattas of the next month, for measurers, each with its boats' certificates."""
    coming = Regatta.objects.filter(ends_on__gte=today(), starts_on__lte=today() + timedelta(days=31))
    return [
        (r.pk, f"{r}, {formats.date_format(r.starts_on)}", partial(_certificates_of, r))
        for r in coming.order_by("starts_on")[:50]
    ]


def _certificates_of(regatta: Regatta) -> list[Certificate]:
    return list({match.entry.certificate for match in matching.matches(regatta) if match.entry})


@transaction.atomic
def regatta_delete(*, actor: User, regatta: Regatta) -> None:
    regatta_lock(actor, regatta).delete()


def entrants_add(*, actor: User, regatta: Regatta, content: bytes) -> int:
    require(regatta.is_run_by(actor))
    try:
        return entries_add(actor=actor, regatta=regatta, read=read_sheets(sheets_of(content)))
    except BadValue as fault:
        raise Refusal(say(fault.message)) from fault


@transaction.atomic
def entrant_settle(*, actor: User, entrant: Entrant, boat: Boat | None) -> None:
    """The committee's answer to an ambiguous match. No boat means none of those offered."""
    regatta = regatta_lock(actor, entrant.regatta)
    require(boat is None or boat.is_public)
    same_boat(entrant).update(boat=boat, is_settled=True, frozen=None)
    races_read_again(regatta)


@transaction.atomic
def entrant_remove(*, actor: User, entrant: Entrant) -> None:
    regatta = regatta_lock(actor, entrant.regatta)
    if other := same_boat(entrant).exclude(pk=entrant.pk).first():
        entrant.finishes.exclude(race__finishes__entrant=other).update(entrant=other)
        entrant.kept_ratings.update(entrant=other)
        entrant.keyings.update(entrant=other)
    entrant.delete()
    if other:
        races_read_again(regatta)


@transaction.atomic
def race_save(
    *, actor: User, race: Race, starts: Mapping[str, Mapping[str, Any]] | None = None, **details: Any
) -> Race:
    """`starts` maps each fleet that has its own to its `start` and `miles`."""
    regatta_lock(actor, race.regatta)
    was_by_clock = race.start is not None
    for name, value in details.items():
        setattr(race, name, value)
    own = {fleet: each for fleet, each in (starts or {}).items() if any(v is not None for v in each.values())}
    # The race's own are for boats in no fleet, so the first fleet's can stand in.
    for name in ("start", "miles"):
        if getattr(race, name) is None and (
            given := [each[name] for each in own.values() if each.get(name) is not None]
        ):
            if len(given) < len(starts or ()):
                raise Refusal(_("Give this for the race, or for every fleet."), name)
            setattr(race, name, min(given))
    if race.method == Race.Method.DISTANCE and not race.miles:
        raise Refusal(_("Time on distance needs the length of the course."), "miles")
    race.save()
    if starts is not None:
        race.starts.exclude(fleet__in=own).delete()
        for fleet, each in own.items():
            race.starts.update_or_create(fleet=fleet, defaults={"start": None, "miles": None, **each})
    require_same_meaning(race, was_by_clock)
    finishes_read_again(race)
    return race


@transaction.atomic
def race_abandon(*, actor: User, race: Race, is_abandoned: bool = True, fleets: Sequence[str] = ()) -> None:
    """For all, or for those fleets alone. With neither, it counts again. Its times stay."""
    regatta = regatta_lock(actor, race.regatta)
    regatta.races.filter(pk=race.pk).update(is_abandoned=is_abandoned, abandoned_fleets=sorted(fleets))


@transaction.atomic
def race_delete(*, actor: User, race: Race) -> None:
    regatta_lock(actor, race.regatta)
    race.delete()


def _scored_on(certificate_id: int) -> Q:
    return Q(frozen=certificate_id) | Q(kept_ratings__frozen=certificate_id)


def committees_tell(ending: Ending) -> None:
    """Of an ending that takes effect before their event is over, even if it is recorded long after."""
    concerned = Entrant.objects.filter(
        _scored_on(ending.certificate_id), regatta__ends_on__gte=day_of(ending.effective_at)
    )
    for entrant in {line.regatta_id: line for line in concerned.select_related("regatta__committee")}.values():
        notify(
            entrant.regatta.people(),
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
        _scored_on(entry.pk) | Q(frozen=None, boat=entry.boat_id, regatta__rule_key=entry.rule_key),
        regatta__ends_on__gte=since,
    )
    for entrant in {line.regatta_id: line for line in concerned.select_related("regatta__committee")}.values():
        notify(
            entrant.regatta.people(),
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
    regattas = regattas_of(user).filter(ends_on__gte=today().replace(month=1, day=1))
    return any(match.boat and match.boat.pk == boat_id for regatta in regattas for match in matching.matches(regatta))
