"""A page of typed times. Each that raises no question is saved, and the others wait for her answer."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from accounts.models import User
from regattas.course import Course
from regattas.timing.doubts import Doubts, Timed, doubts_about, stored_times, timed
from regattas.timing.finishes import finish_set
from rules.core.messages import BadValue


@dataclass(frozen=True)
class Reading:
    """Every boat's time as it would stand. Each collection is by entrant's key."""

    times: dict[int, Timed]
    doubts: Doubts


@dataclass
class HeldBack:
    alone: set[int] = field(default_factory=set)
    for_their_days: set[int] = field(default_factory=set)
    overtaken: set[int] = field(default_factory=set)
    """Someone else has given her another time meanwhile."""


def reading_of(course: Course, typed: Mapping[int, str]) -> Reading:
    """`typed` lies over what is stored. What cannot be read is left out."""
    times = stored_times(course, [boat for boat in course.boats if boat.entrant.pk not in typed])
    for boat in course.boats:
        text = typed.get(boat.entrant.pk)
        try:
            if text and (elapsed := course.elapsed_of(boat.entrant, text)):
                times[boat.entrant.pk] = timed(course, boat, text, elapsed)
        except BadValue:
            continue
    return Reading(times, doubts_about(course, times))


def times_enter(
    *,
    actor: User,
    course: Course,
    typed: Mapping[int, str],
    seen: Mapping[int, str],
    vouched_for: Collection[int] = (),
    are_days_sure: bool = False,
) -> HeldBack:
    """`typed` has the times that she changed, and `seen` what her page showed for them."""
    doubts, held_back = reading_of(course, typed).doubts, HeldBack()
    for entrant in (boat.entrant for boat in course.boats if boat.entrant.pk in typed):
        pk = entrant.pk
        if pk in doubts.speed | doubts.far and pk not in vouched_for:
            held_back.alone.add(pk)
        elif pk in doubts.about_days and pk not in vouched_for and not are_days_sure:
            held_back.for_their_days.add(pk)
        elif not finish_set(actor=actor, race=course.race, entrant=entrant, typed=typed[pk], seen=seen.get(pk, "")):
            held_back.overtaken.add(pk)
    return held_back
