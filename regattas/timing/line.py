"""The finish line's page, and what its script is told."""

import re
from collections import defaultdict
from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.calendar import as_number
from accounts.errors import Refusal
from accounts.models import User
from accounts.pages import require_confirmed
from certificates.recovering.lost_spans import lost_spans
from regattas.access import own_race
from regattas.changes.views import one_press
from regattas.course import Course, course_of, spelt
from regattas.models import Finish, Keying
from regattas.ratings.listing import Starter
from regattas.timing.doubts import is_a_day_late
from regattas.timing.finishes import last_keyings
from regattas.timing.presses import Press
from regattas.timing.stamps import AnothersTime, goes_in_one_tap


def _by_number(boat: Starter) -> tuple[bool, int]:
    """The figures are what can be read on a sail from afar."""
    figures = re.search(r"\d+", boat.sail_number, re.ASCII)
    return figures is None, int(figures[0]) if figures else 0


def _state(course: Course, user: User) -> dict[str, Any]:
    race, keyings = course.race, last_keyings(course)
    stamped = [finish.stamped_at for finish in course.finishes.values() if finish.stamped_at]

    def taken(taker: User | None, at: Any, typed: str = "") -> dict[str, Any]:
        return {"at": at and as_number(at), "name": str(taker or ""), "is_yours": goes_in_one_tap(user, taker, typed)}

    def finished(finish: Finish, keying: Keying | None) -> dict[str, Any]:
        if keying is None:
            return taken(None, finish.stamped_at, finish.typed)
        return {**taken(keying.by, finish.stamped_at, finish.typed), "entered_at": as_number(keying.at)}

    return {
        "names": {boat.entrant.pk: f"{boat.sail_number} {boat.name}" for boat in course.boats},
        "times": {boat.entrant.pk: course.typed_for(boat.entrant) for boat in course.boats},
        "taken": {
            boat.entrant.pk: finished(finish, keyings.get(boat.entrant.starter))
            for boat in course.boats
            if (finish := course.finish_of(boat.entrant))
        },
        "spare": [
            {**taken(spare.by, spare.at), "typed": spelt(race, spare.at)}
            for spare in race.spare_times.filter(is_waiting=True).select_related("by")
        ],
        "zone": race.regatta.zone.key,
        "day": str(race.expected_on),
        "is_a_day_late": is_a_day_late(race, min(stamped, default=timezone.now())),
        "lostSpans": lost_spans(),
        "now": as_number(timezone.now()),
    }


def _page(request: UserRequest, course: Course) -> HttpResponse:
    race, fleets = course.race, defaultdict(list)
    offered = [] if race.fleet else race.regatta.fleets()
    for line in race.regatta.entrants.exclude(fleet=""):
        if line.fleet in offered:
            fleets[line.starter].append(offered.index(line.fleet))
    boats = sorted(course.boats, key=_by_number)
    context = {
        "race": race,
        "rows": [(boat, course.typed_for(boat.entrant), fleets[boat.entrant.starter]) for boat in boats],
        "fleets": offered if len(offered) > 1 else [],
        "state": _state(course, request.user),
    }
    return render(request, "regattas/finish_line.html", context)


@login_required
def finish_line(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    if request.method != "POST":
        return _page(request, course_of(race))
    press = Press(request, race)

    def apply_once_confirmed() -> None:
        try:
            press.apply(is_sure=False)
        except AnothersTime as refusal:
            require_confirmed(request, [refusal.question])
            press.apply(is_sure=True)

    if "key" not in request.POST:
        return one_press(request, apply_once_confirmed, _("Finish line"), back=request.path)
    fault = ""
    try:
        press.apply_from_phone()
    except Refusal as refusal:
        fault = str(refusal)
    course = course_of(race)
    # The phone then keeps the press, and sends it again.
    is_held_up = bool(fault and (race.regatta.final_at or course.race.regatta.final_at))
    return JsonResponse({"fault": fault, "is_held_up": is_held_up, **_state(course, request.user)})
