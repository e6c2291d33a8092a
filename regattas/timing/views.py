import json
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.typing import tabs, unsent
from regattas.access import own_race
from regattas.forms import TimesForm
from regattas.models import Race
from regattas.timing import finishes
from rules import race_times


def _save(request: UserRequest, race: Race, form: TimesForm) -> None:
    """Saves each time that can be, and leaves on the form those that need her again."""
    try:
        seen = dict(json.loads(request.POST[tabs.SEEN]))
    except (KeyError, ValueError, TypeError):
        # With no word of what the page showed, an empty box is no reason to erase a time.
        seen = {name: form.fields[name].initial for name in form.boats if request.POST.get(name)}
    form.full_clean()
    typed = {name: form.cleaned_data["typed"].get(boat.entrant.pk) for name, boat in form.boats.items()}
    changed = {name: text for name, text in typed.items() if text not in (None, seen.get(name) or "")}
    elapsed = {form.boats[name].entrant.pk: form.elapsed.get(name) for name in changed}
    far = finishes.far_times(form.course, list(form.boats.values()), elapsed)
    for name, text in changed.items():
        entrant = form.boats[name].entrant
        if entrant.pk in far and request.POST.get(f"sure_{name}") != text:
            form.doubted[name] = text
            hint = _("That makes %(time)s of racing, far from the others. Correct it, or tick that it is right.")
            form.add_error(name, hint % {"time": race_times.as_clock(far[entrant.pk])})
        elif not finishes.finish_set(
            actor=request.user, race=race, entrant=entrant, typed=text, seen=seen.get(name) or ""
        ):
            last = race.keyings.filter(entrant=entrant, is_clash=False).order_by("pk").last()
            hint = _("%(name)s has entered “%(value)s” meanwhile. Save again to keep yours.")
            form.add_error(name, hint % {"name": last.by if last else "?", "value": last.typed if last else "?"})
    if (settled := request.POST.get("keep")) in form.boats:
        held = finishes.course_of(race).finishes.get((entrant := form.boats[settled].entrant).starter)
        now = held.typed if held else ""
        finishes.finish_set(actor=request.user, race=race, entrant=entrant, typed=now, seen=now)


@login_required
def times(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    posted = request.POST if request.method == "POST" else unsent.take(request)
    form = TimesForm(posted, race=race)
    if request.method == "POST":
        try:
            _save(request, race, form)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        if not form.errors:
            for warning in finishes.loose_ends(race):
                messages.warning(request, warning)
            return redirect(race)
        stored = TimesForm(race=race)
        unsaved = {
            name: request.POST.get(name, "") for name in form.boats if name in form.errors or form.non_field_errors()
        }
        form.data = tabs.stored_values(stored) | unsaved
        vars(form)["seen"] = tabs.seen_in(stored)
    else:
        vars(form)["seen"] = posted[tabs.SEEN] if posted else tabs.seen_in(form)
        if posted:
            form.add_error(
                None, _("Your login had run out, so nothing was saved. What you typed is here: send it again.")
            )
    keyings = list(race.keyings.select_related("by", "entrant").order_by("-pk"))
    context = {
        "form": form,
        "title": _("Finishing times") if race.start else _("Elapsed times"),
        "subject": f"{race.regatta}, {race}",
        "button": _("Work out the results"),
        "race": race,
        "rows": [
            (
                form[name],
                form.doubted.get(name),
                [k for k in keyings if k.entrant_id == boat.entrant.pk and not k.is_settled],
            )
            for name, boat in form.boats.items()
        ],
        "keyings": keyings[:500],
        "codes": ", ".join(race_times.CODES),
        "back": race.get_absolute_url(),
    }
    return render(request, "regattas/times.html", context)


def _stamp(request: UserRequest, race: Race) -> str:
    """One press of a button. A phone says its own time; a page with no script takes ours. Returns what went wrong."""
    pressed = request.POST.get("boat") or request.POST.get("undo", "")
    boat = next((boat for boat in finishes.starters(race) if str(boat.entrant.pk) == pressed), None)
    if boat is None:
        return _("This boat is no longer in the race.")
    now = timezone.localtime()
    typed = (
        "" if "undo" in request.POST else now.strftime("%H:%M:%S" if now.date() == race.day else "%Y-%m-%d %H:%M:%S")
    )
    typed, seen, key = (
        request.POST.get(name, default).replace("\0", "")[:40]
        for name, default in (("typed", typed), (f"seen_{pressed}", ""), ("key", ""))
    )
    try:
        if finishes.finish_set(actor=request.user, race=race, entrant=boat.entrant, typed=typed, seen=seen, key=key):
            return ""
    except Refusal as refusal:
        return f"{refusal} ({typed})"
    return _("%(boat)s has another time from someone else. Yours, %(time)s, is kept beside it on the times page.") % {
        "boat": boat.name,
        "time": typed or "—",
    }


@login_required
def finish_line(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    fault = _stamp(request, race) if request.POST.keys() & {"boat", "undo"} and race.start else ""
    course = finishes.course_of(race)
    boats = [
        (boat, getattr(course.finishes.get(boat.entrant.starter), "typed", "")) for boat in finishes.starters(race)
    ]
    if "key" in request.POST:
        return JsonResponse({"fault": fault, "times": {boat.entrant.pk: typed for boat, typed in boats}})
    if request.method == "POST":
        if fault:
            messages.error(request, fault)
        return redirect("finish_line", pk)
    context: dict[str, Any] = {"race": race, "boats": boats, "zone": settings.TIME_ZONE}
    return render(request, "regattas/finish_line.html", context)
