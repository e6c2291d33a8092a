"""Each boat's time is saved by itself, so that two devices can work on one race."""

from collections.abc import Mapping
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from accounts.text import labelled
from regattas.access import regatta_lock
from regattas.course import Course, spelt
from regattas.course import course_of as course_of
from regattas.course import read_finish as read_finish
from regattas.models import Entrant, Finish, Keying, Race, Regatta
from regattas.ratings.listing import Rated
from regattas.timing.doubts import far_times as far_times
from regattas.timing.doubts import loose_ends as loose_ends
from rules.core.messages import BadValue
from rules.display import say
from rules.scoring.codes import read_marks, with_marks


def starters(race: Race) -> list[Rated]:
    """Released. `Course.boats` has the unrated ones too."""
    return [boat for boat in course_of(race).boats if isinstance(boat, Rated)]


def _elapsed(course: Course, entrant: Entrant, typed: str, stamped_at: datetime | None) -> int | None:
    try:
        return course.elapsed_of(entrant, typed, stamped_at)
    except BadValue as fault:
        raise Refusal(labelled(entrant, say(fault.message))) from fault


def _write(course: Course, keying: Keying, seen: str | None = None) -> bool:
    """`keying` is not saved yet. With no `seen`, it replaces whatever she has."""
    race, entrant, held = course.race, keying.entrant, course.typed_for(keying.entrant)
    elapsed = _elapsed(course, entrant, keying.typed, keying.stamped_at) if keying.typed else None
    if elapsed:
        keying.stamped_at = keying.stamped_at or course.stamp_behind(entrant, keying.typed)
    else:
        keying.typed = keying.typed.upper()
    if seen is not None and held not in (seen, keying.typed):
        keying.is_clash, keying.is_settled = True, False
        keying.save()
        return False
    if keying.typed != held:
        keying.save()
    her_lines = [pk for pk, starter in course.starters.items() if starter == entrant.starter]
    race.keyings.filter(entrant__in=her_lines, is_settled=False).update(is_settled=True)
    hers = race.finishes.filter(entrant__in=her_lines)
    hers.exclude(typed=keying.typed).delete()
    if keying.typed and not hers.exists():
        race.finishes.create(entrant=entrant, typed=keying.typed, elapsed=elapsed, stamped_at=keying.stamped_at)
    return True


@transaction.atomic
def finish_set(
    *,
    actor: User,
    race: Race,
    entrant: Entrant,
    typed: str,
    seen: str,
    key: str = "",
    stamped_at: datetime | None = None,
) -> bool:
    """Applied only if her time is still the one that was `seen`. Otherwise it is kept as a clash, and this says no."""
    regatta_lock(actor, race.regatta)
    if key and (earlier := race.keyings.filter(key=key).first()):
        return not earlier.is_clash
    keying = Keying(race=race, entrant=entrant, typed=typed.strip(), by=actor, key=key, stamped_at=stamped_at)
    return _write(course_of(race), keying, seen)


@transaction.atomic
def finishes_save(*, actor: User, race: Race, typed: Mapping[int, str]) -> None:
    """By entrant, whatever was there. An empty text clears her finish."""
    regatta = regatta_lock(actor, race.regatta)
    course = course_of(race)
    for entrant in regatta.entrants.filter(pk__in=typed):
        _write(course, Keying(race=race, entrant=entrant, typed=typed[entrant.pk].strip(), by=actor))


def clash_apply(clash: Keying) -> None:
    """Under the regatta's lock. The time stays that of whoever entered it."""
    keying = Keying(race=clash.race, entrant=clash.entrant, typed=clash.typed, by=clash.by, stamped_at=clash.stamped_at)
    _write(course_of(clash.race), keying)


def last_keyings(course: Course) -> dict[object, Keying]:
    """Starter → the entering of the time that she has."""
    keyings = course.race.keyings.filter(is_clash=False).select_related("by").order_by("pk")
    return {course.starters[keying.entrant_id]: keying for keying in keyings if keying.entrant_id in course.starters}


def takers(course: Course) -> dict[object, User]:
    return {starter: keying.by for starter, keying in last_keyings(course).items()}


def require_same_meaning(race: Race, was_by_clock: bool) -> None:
    if was_by_clock != (race.start is not None) and race.finishes.exclude(elapsed=None).exists():
        raise Refusal(_("The times already typed would change their meaning. Clear them first."), "start")


def _spelt_again(course: Course, typed: str, stamped_at: datetime) -> str:
    return with_marks(spelt(course.race, stamped_at), read_marks(typed)[1])


def finishes_read_again(race: Race) -> None:
    """After a start, a day or the time zone has moved, or a boat has changed fleet."""
    course = course_of(race)
    for finish in race.finishes.exclude(elapsed=None).select_related("entrant"):
        typed = _spelt_again(course, finish.typed, finish.stamped_at) if finish.stamped_at else finish.typed
        elapsed = _elapsed(course, finish.entrant, typed, finish.stamped_at)
        if (typed, elapsed) != (finish.typed, finish.elapsed):
            Finish.objects.filter(pk=finish.pk).update(typed=typed, elapsed=elapsed)
    for clash in race.keyings.filter(is_settled=False):
        if clash.stamped_at:
            clash.typed = _spelt_again(course, clash.typed, clash.stamped_at)
            clash.save()


def races_read_again(regatta: Regatta) -> None:
    for race in regatta.races.all():
        finishes_read_again(race)
