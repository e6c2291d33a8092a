"""The page on which a race's times are typed."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.forms import BoundField
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.typing import tabs, unsent
from regattas.access import own_race
from regattas.course import Course, course_of
from regattas.forms import TimesForm
from regattas.models import Keying, Race
from regattas.timing import finishes
from regattas.timing.doubts import Timed, looks_abandoned, loose_ends
from regattas.timing.entering import Reading, reading_of, times_enter
from regattas.timing.line import finish_line as finish_line
from rules import display, race_times
from rules.scoring.codes import read_marks, with_marks

EDIT_THE_RACE = "_edit_race"
"""A button that goes to the race's own form, while what is typed waits for her return."""


@dataclass(frozen=True)
class Row:
    """One boat's box, with what its time comes to."""

    field: BoundField
    clashes: list[Keying]
    to_vouch_for: str | None
    day: date | None = None
    elapsed: str = ""
    knots: float | None = None
    doubt: str = ""
    day_before: str = ""
    day_after: str = ""
    """Each is what `forms.js` puts in the box."""


def _doubt(reading: Reading, pk: int) -> str:
    each = reading.times[pk]
    told = {"time": race_times.as_clock(each.elapsed), "knots": display.number(each.knots or 0, 1)}
    if pk in reading.doubts.speed:
        return _("That makes %(knots)s knots, which no such boat does. Check the time, its day and the course.") % told
    if pk in reading.doubts.far:
        return _("That makes %(time)s of racing, far from the others.") % told
    if pk in reading.doubts.overnight:
        return _("That is on the day after the start. In the afternoon, write 15:41:07 and not 3:41:07.")
    if pk in reading.doubts.own_day:
        return _("Her corrected time would be nearer the others’ on another day. Check her day.")
    return ""


def _on_another_day(course: Course, field: BoundField, each: Timed, step: int) -> str:
    moment = course.moment_after(each.boat.entrant, each.elapsed)
    if moment is None or each.elapsed + step * race_times.DAY <= 0:
        return ""
    days = (moment.date() - course.race.day).days + step
    return json.dumps({field.name: with_marks(f"+{days} {moment:%H:%M:%S}", read_marks(field.value())[1])})


def _row(form: TimesForm, name: str, reading: Reading, unsettled: list[Keying]) -> Row:
    course, field, entrant = form.course, form[name], form.boats[name].entrant
    clashes = [keying for keying in unsettled if course.starters.get(keying.entrant_id) == entrant.starter]
    if (each := reading.times.get(entrant.pk)) is None:
        return Row(field, clashes, form.doubted.get(name))
    moment, doubt = course.moment_after(entrant, each.elapsed), _doubt(reading, entrant.pk)
    can_move = bool(doubt) or course.race.days_later > 0 or entrant.pk in reading.doubts.day
    return Row(
        field,
        clashes,
        form.doubted.get(name),
        day=moment.date() if moment else None,
        elapsed=race_times.as_clock(each.elapsed),
        knots=each.knots,
        doubt=doubt,
        day_before=_on_another_day(course, field, each, -1) if can_move else "",
        day_after=_on_another_day(course, field, each, 1) if can_move else "",
    )


def _seen(posted: QueryDict, form: TimesForm) -> dict[str, str]:
    try:
        return {name: str(text or "") for name, text in dict(json.loads(posted.get(tabs.SEEN, ""))).items()}
    except (ValueError, TypeError):
        # With no word of what the page showed, an empty box is no reason to erase a time.
        return {name: form.fields[name].initial or "" for name in form.boats if posted.get(name)}


def _save(request: UserRequest, form: TimesForm) -> set[str]:
    """Returns the boxes that need her again."""
    posted, course, seen = request.POST, form.course, _seen(request.POST, form)
    names = {boat.entrant.pk: name for name, boat in form.boats.items()}
    form.full_clean()
    typed: Mapping[int, str] = form.cleaned_data["typed"]
    changed = {pk: text for pk, text in typed.items() if text != seen.get(names[pk], "")}
    held_back = times_enter(
        actor=request.user,
        course=course,
        typed=changed,
        seen={pk: seen.get(names[pk], "") for pk in changed},
        vouched_for=[pk for pk, text in changed.items() if posted.get(f"sure_{names[pk]}") == text],
        are_days_sure="sure_days" in posted,
    )
    for pk in held_back.alone:
        form.doubted[names[pk]] = changed[pk]
        form.add_error(names[pk], _("This is not saved yet. Correct it, or tick that it is right."))
    for pk in held_back.for_their_days:
        form.are_days_doubted = True
        form.add_error(names[pk], _("This is not saved yet. Correct its day, or tick below that every day is right."))
    now = course_of(course.race)
    for pk in held_back.overtaken:
        entrant = form.boats[names[pk]].entrant
        told = {"name": finishes.takers(now).get(entrant.starter, "?"), "value": now.typed_for(entrant)}
        form.add_error(names[pk], _("%(name)s has entered “%(value)s” meanwhile. Save again to keep yours.") % told)
    if settled := form.boats.get(posted.get("keep", "")):
        held = now.typed_for(settled.entrant)
        finishes.finish_set(actor=request.user, race=now.race, entrant=settled.entrant, typed=held, seen=held)
    return form.errors.keys() & form.boats.keys()


def _onward(request: UserRequest, race: Race) -> HttpResponse:
    for warning in loose_ends(race):
        messages.warning(request, warning)
    return redirect("race_abandon", race.pk) if looks_abandoned(course_of(race)) else redirect(race)


def _page(request: UserRequest, race: Race, form: TimesForm) -> HttpResponse:
    in_boxes = {boat.entrant.pk: (form[name].value() or "").strip() for name, boat in form.boats.items()}
    reading = reading_of(form.course, in_boxes)
    keyings = list(race.keyings.select_related("by", "entrant").order_by("-pk"))
    unsettled = [keying for keying in keyings if not keying.is_settled]
    context: dict[str, Any] = {
        "form": form,
        "title": _("Finishing times") if race.start is not None else _("Elapsed times"),
        "subject": f"{race.regatta}, {race}",
        "button": _("Work out the results"),
        "race": race,
        "rows": [_row(form, name, reading, unsettled) for name in form.boats],
        "has_split_fleet": reading.doubts.has_split_fleet or bool(reading.doubts.day),
        "keyings": keyings[:500],
        "discarded": race.spare_times.filter(is_waiting=False)
        .exclude(at__in=race.finishes.exclude(stamped_at=None).values("stamped_at"))
        .select_related("by"),
        "codes": ", ".join(race_times.CODES),
        "back": race.get_absolute_url(),
    }
    return render(request, "regattas/times.html", context)


def _as_she_left_it(race: Race, waiting: QueryDict) -> TimesForm:
    """The boxes that she changed, over what is stored now."""
    now = TimesForm(race=race)
    stored, seen = tabs.stored_values(now), _seen(waiting, now)
    hers = {name: text for name, text in waiting.dict().items() if name in stored and text != seen.get(name, "")}
    form = TimesForm(stored | hers, race=race)
    form.seen = json.dumps(stored | {name: seen.get(name, "") for name in hers})
    if EDIT_THE_RACE in waiting:
        form.add_error(None, _("What you typed is here, and is not saved yet. Check it, and send it."))
    else:
        form.add_error(None, _("Your login had run out, so nothing was saved. What you typed is here: send it again."))
    return form


@login_required
def times(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    if request.method != "POST":
        waiting = unsent.take(request)
        form = _as_she_left_it(race, waiting) if waiting else TimesForm(race=race)
        form.seen = form.seen or tabs.seen_in(form)
        return _page(request, race, form)
    if EDIT_THE_RACE in request.POST and unsent.keep(request):
        return redirect("race_edit", race.pk)
    form = TimesForm(request.POST, race=race)
    if "_live" in request.POST:
        form.seen = request.POST.get(tabs.SEEN, "")
        return _page(request, race, form)
    try:
        unsaved = _save(request, form)
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        unsaved = set(form.boats)
    if not form.errors:
        return _onward(request, race)
    stored = TimesForm(race=race)
    form.data = tabs.stored_values(stored) | {name: request.POST.get(name, "") for name in unsaved}
    form.course, form.seen = stored.course, tabs.seen_in(stored)
    return _page(request, race, form)
