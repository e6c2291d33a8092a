"""Each boat's time is saved by itself, so that two devices can work on one race."""

from collections.abc import Mapping
from datetime import datetime, time

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from accounts.text import labelled
from regattas.access import regatta_lock
from regattas.models import Entrant, Finish, Race
from regattas.results import Course, Rated, once_each, rating_list
from rules import race_times
from rules.core.messages import BadValue
from rules.core.typed import fold
from rules.display import say


def read_finish(race: Race, typed: str, start: time | None = None) -> int | None:
    """Elapsed seconds, or None for a code alone. `start` is her fleet's, where that is not the race's."""
    entered, start = race_times.read_entered(typed), race.start if start is None else start
    if entered.code and not entered.time:
        return None
    if start is None:
        return race_times.read_elapsed(entered.time)
    gun = datetime.combine(race.day, start, timezone.get_default_timezone())
    race_times.unambiguous(gun)
    return race_times.elapsed_until(entered.time, gun)


def course_of(race: Race) -> Course:
    return Course(Race.objects.get(pk=race.pk), list(race.regatta.entrants.all()))


def starters(race: Race) -> list[Rated]:
    return sorted(once_each(rating_list(race.regatta, race.fleet)), key=lambda boat: fold(boat.name))


def _elapsed(course: Course, entrant: Entrant, typed: str) -> int | None:
    try:
        return read_finish(course.race, typed, course.start_of(entrant))
    except BadValue as fault:
        raise Refusal(labelled(entrant, say(fault.message))) from fault


def _write(actor: User, course: Course, entrant: Entrant, typed: str, seen: str | None, key: str) -> bool:
    race, held = course.race, course.finishes.get(entrant.starter)
    elapsed = _elapsed(course, entrant, typed) if typed else None
    typed, now = typed if elapsed else typed.upper(), held.typed if held else ""
    is_clash = seen is not None and now not in (seen, typed)
    if not is_clash:
        race.keyings.filter(entrant=entrant, is_settled=False).update(is_settled=True)
    if typed != now:
        race.keyings.create(entrant=entrant, typed=typed, by=actor, is_clash=is_clash, is_settled=not is_clash, key=key)
    if typed != now and not is_clash:
        if held:
            course.finishes.pop(entrant.starter).delete()
        if typed:
            course.finishes[entrant.starter] = Finish.objects.create(
                race=race, entrant=entrant, typed=typed, elapsed=elapsed
            )
    return not is_clash


@transaction.atomic
def finish_set(*, actor: User, race: Race, entrant: Entrant, typed: str, seen: str, key: str = "") -> bool:
    """Applied only if her time is still the one that was `seen`. Otherwise it is kept as a clash, and this says no."""
    regatta_lock(actor, race.regatta)
    if key and (earlier := race.keyings.filter(key=key).first()):
        return not earlier.is_clash
    return _write(actor, course_of(race), entrant, typed.strip(), seen, key)


@transaction.atomic
def finishes_save(*, actor: User, race: Race, typed: Mapping[int, str]) -> None:
    """By entrant, whatever was there. An empty text clears her finish."""
    regatta = regatta_lock(actor, race.regatta)
    course = course_of(race)
    for entrant in regatta.entrants.filter(pk__in=typed):
        _write(actor, course, entrant, typed[entrant.pk].strip(), None, "")


def finishes_read_again(race: Race) -> None:
    """After a start has moved, or a boat has changed fleet."""
    course = course_of(race)
    for finish in race.finishes.exclude(elapsed=None).select_related("entrant"):
        if (elapsed := _elapsed(course, finish.entrant, finish.typed)) != finish.elapsed:
            Finish.objects.filter(pk=finish.pk).update(elapsed=elapsed)


def far_times(course: Course, boats: list[Rated], typed: Mapping[int, int | None] | None = None) -> dict[int, int]:
    """Entrant → her elapsed time, where it is far from those of her own start. `typed` lies over what is stored."""
    by_start: dict[object, dict[int, int]] = {}
    for entrant in (boat.entrant for boat in boats):
        held = course.finishes.get(entrant.starter)
        if elapsed := (typed or {}).get(entrant.pk, held.elapsed if held else None):
            by_start.setdefault((course.start_of(entrant), course.miles_of(entrant)), {})[entrant.pk] = elapsed
    fleets = [(times, sorted(times.values())) for times in by_start.values()]
    return {
        pk: elapsed for times, all_of in fleets for pk, elapsed in times.items() if race_times.is_far(elapsed, all_of)
    }


def loose_ends(race: Race) -> list[str]:
    """What should be looked at before its results are trusted."""
    course, boats = course_of(race), starters(race)
    far, clashing = (
        far_times(course, boats),
        set(race.keyings.filter(is_settled=False).values_list("entrant", flat=True)),
    )
    kinds = (
        (
            _("%(race)s: no time or code, so scored DNC: %(boats)s."),
            [b for b in boats if b.entrant.starter not in course.finishes],
        ),
        (_("%(race)s: far from the others’ times: %(boats)s."), [b for b in boats if b.entrant.pk in far]),
        (_("%(race)s: two different times were entered: %(boats)s."), [b for b in boats if b.entrant.pk in clashing]),
    )
    if not course.finishes:
        return [_("%(race)s has no times, so it is not scored.") % {"race": race}]
    return [text % {"race": race, "boats": ", ".join(b.name for b in found)} for text, found in kinds if found]
