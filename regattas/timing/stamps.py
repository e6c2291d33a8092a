"""The finish line's moves. A stamp is a moment and not a time of day, so neither its day nor its zone is in doubt.

A phone may send each of them twice.
"""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from accounts.text import labelled
from regattas.access import regatta_lock
from regattas.course import course_of, spelt
from regattas.models import Entrant, Race
from regattas.timing.finishes import clash_apply, finish_set, takers
from rules.scoring.codes import read_marks


def _has_marks(typed: str) -> bool:
    return bool(read_marks(typed)[1])


class AnothersTime(Refusal):
    """It goes only once she has said that she is sure."""

    def __init__(self, taker: User, typed: str) -> None:
        told = {"time": typed, "name": taker}
        super().__init__(_("%(time)s was taken by %(name)s. It was not removed.") % told)
        self.question = _("%(time)s was taken by %(name)s. It will be removed.") % told
        self.taker, self.has_marks = taker, _has_marks(typed)


def goes_in_one_tap(actor: User, taker: User | None, typed: str) -> bool:
    """Her own time, unless a code or a penalty has been typed beside it."""
    return taker == actor and not _has_marks(typed)


def _require_hers(actor: User, taker: User, typed: str, is_sure: bool) -> None:
    if not (is_sure or goes_in_one_tap(actor, taker, typed)):
        raise AnothersTime(taker, typed)


def _race_by_clock(actor: User, race: Race) -> Race:
    """Without a start, the time of day would be read as an elapsed time."""
    stored = regatta_lock(actor, race.regatta).races.filter(pk=race.pk).exclude(start=None).first()
    if stored is None:
        raise Refusal(_("Give the time of the start first."))
    return stored


@transaction.atomic
def spare_time_add(*, actor: User, race: Race, at: datetime) -> None:
    regatta_lock(actor, race.regatta)
    race.spare_times.get_or_create(at=at, defaults={"by": actor})


@transaction.atomic
def finish_stamp(*, actor: User, race: Race, entrant: Entrant, at: datetime, seen: str = "", key: str = "") -> bool:
    race = _race_by_clock(actor, race)
    return finish_set(actor=actor, race=race, entrant=entrant, typed=spelt(race, at), seen=seen, key=key, stamped_at=at)


@transaction.atomic
def spare_time_give(*, actor: User, race: Race, entrant: Entrant, at: datetime, key: str = "") -> None:
    regatta_lock(actor, race.regatta)
    if key and race.keyings.filter(key=key).exists():
        return
    if not race.spare_times.filter(at=at, is_waiting=True).update(is_waiting=False):
        raise Refusal(labelled(entrant, _("%(time)s is no longer waiting for a boat.") % {"time": spelt(race, at)}))
    if held := course_of(race).typed_for(entrant):
        told = {"boat": entrant, "held": held, "time": spelt(race, at)}
        raise Refusal(_("%(boat)s has a time already, %(held)s. %(time)s still has no boat.") % told)
    finish_stamp(actor=actor, race=race, entrant=entrant, at=at, key=key)


@transaction.atomic
def spare_time_discard(*, actor: User, race: Race, at: datetime, is_sure: bool = False) -> None:
    regatta_lock(actor, race.regatta)
    if spare := race.spare_times.filter(at=at, is_waiting=True).first():
        _require_hers(actor, spare.by, spelt(race, at), is_sure)
        spare.is_waiting = False
        spare.save()


def _clash_withdraw(actor: User, race: Race, entrant: Entrant, at: datetime) -> bool:
    """Her stamp, if it met another's time and so was never applied."""
    is_found = race.keyings.filter(entrant=entrant, by=actor, stamped_at=at, is_clash=True).update(is_settled=True)
    if is_found:
        race.spare_times.get_or_create(at=at, defaults={"by": actor})
    return bool(is_found)


@transaction.atomic
def finish_undo(
    *, actor: User, race: Race, entrant: Entrant, seen: str | datetime, key: str = "", is_sure: bool = False
) -> None:
    """`seen` is her time as the page had it, or its stamp. A stamp goes back to wait, in case the boat was wrong.

    If someone else had given her another time, that one now stands.
    """
    regatta_lock(actor, race.regatta)
    course = course_of(race)
    held = course.finish_of(entrant)
    if key and race.keyings.filter(key=key).exists():
        return
    if held is None or seen not in (held.typed, held.stamped_at):
        is_withdrawn = isinstance(seen, datetime) and _clash_withdraw(actor, race, entrant, seen)
        if held and not is_withdrawn:
            text = _("%(boat)s has another time now, %(time)s, so nothing was undone.")
            raise Refusal(text % {"boat": entrant, "time": held.typed})
        return
    taker = takers(course).get(entrant.starter, actor)
    _require_hers(actor, taker, held.typed, is_sure)
    rival = race.keyings.filter(entrant=entrant, is_settled=False).exclude(typed="").order_by("pk").last()
    finish_set(actor=actor, race=race, entrant=entrant, typed="", seen=held.typed, key=key)
    if rival:
        clash_apply(rival)
    if held.stamped_at:
        race.spare_times.update_or_create(at=held.stamped_at, defaults={"by": taker, "is_waiting": True})
