from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.pages import bind, download, form_page
from regattas import matching, results, services
from regattas.access import own_entrant, own_race, own_regatta, regattas_of
from regattas.changes.views import one_press, shown_first
from regattas.entries.headings import COLUMNS
from regattas.entries.views import entrants_add as entrants_add
from regattas.forms import AbandonForm, RaceForm, RegattaForm, ScoredRegattaForm
from regattas.models import Race, Regatta
from regattas.organisers import inviting
from regattas.organisers.views import organisers as organisers
from regattas.overall.views import race_results as race_results
from regattas.ratings.views import entrant_refreeze as entrant_refreeze
from regattas.ratings.views import freeze as freeze
from regattas.timing.views import times as times
from rules import race_times
from rules.core.messages import Message
from rules.display import say
from rules.office import offered_rules


@login_required
def index(request: UserRequest) -> HttpResponse:
    rule = next((rule for rule in offered_rules().values() if rule.is_time_factor), None)
    if rule is None:
        raise Refusal(_("None of this office’s rules gives corrected times."))
    regatta = Regatta(committee=request.user, rule_key=rule.key)
    return form_page(
        request,
        bind(request, RegattaForm),
        lambda **values: reverse(
            "entrants_add", args=[services.regatta_save(actor=request.user, regatta=regatta, **values).pk]
        ),
        template="regattas/index.html",
        title=_("Regattas"),
        button=_("Set up a regatta"),
        regattas=regattas_of(request.user).order_by("-starts_on"),
        invitations=inviting.pending().filter(email=request.user.email).select_related("regatta", "invited_by"),
        back=reverse("home"),
    )


@login_required
def detail(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    matches = matching.matches(regatta)
    last = regatta.last_list or {"columns": [], "notes": []}
    has_frozen = any(match.entrant.frozen_id or match.entrant.provisional_rating for match in matches)
    context = {
        "regatta": regatta,
        "matches": matches,
        "counts": Counter(match.shown for match in matches).items(),
        "twice": matching.entered_twice(matches),
        "columns_read": [f"{key} → {_(COLUMNS[column])}" for key, column in last["columns"] if column],
        "columns_unread": [key for key, column in last["columns"] if not column],
        "list_notes": [say(Message.from_json(note)) for note in last["notes"]],
        "to_freeze": sum(match.is_to_freeze for match in matches),
        "changes": regatta.changes.select_related("by").defer("rows"),
        "has_frozen": has_frozen,
        "is_under_way": has_frozen or regatta.races.exists(),
    }
    return render(request, "regattas/regatta.html", context)


@login_required
def edit(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    save = partial(services.regatta_save, actor=request.user, regatta=regatta)
    return form_page(
        request,
        bind(request, ScoredRegattaForm, initial={**vars(regatta), "time_zone": regatta.zone.key}),
        shown_first(request, regatta, save, gettext_noop("Scoring or time zone changed"), regatta),
        title=_("Name, dates and scoring"),
        button=_("Save"),
        back=regatta.get_absolute_url(),
    )


def _confirm_deleting(
    request: UserRequest, doomed: Regatta | Race, delete: Any, title: str, onward: str
) -> HttpResponse:
    back, warning = doomed.get_absolute_url(), _("Its times and results go with it.")
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: delete() or onward,
        title=title,
        subject=doomed,
        warning=warning,
        back=back,
    )


@login_required
def delete(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    return _confirm_deleting(
        request,
        regatta,
        lambda: services.regatta_delete(actor=request.user, regatta=regatta),
        _("Delete the regatta"),
        reverse("regattas"),
    )


@login_required
@require_POST
def entrant_settle(request: UserRequest, pk: int) -> HttpResponse:
    entrant = own_entrant(request, pk)
    offered = matching.match(entrant.regatta, entrant).candidates
    if not offered:
        return redirect(entrant.regatta)
    boat = next((boat for boat in offered if str(boat.pk) == request.POST.get("boat")), None)
    settle = partial(services.entrant_settle, actor=request.user, entrant=entrant, boat=boat)
    return one_press(
        request,
        shown_first(request, entrant.regatta, settle, gettext_noop("Entry changed"), entrant),
        _("Which boat is it?"),
        back=entrant.regatta.get_absolute_url(),
    )


@login_required
def entrant_remove(request: UserRequest, pk: int) -> HttpResponse:
    entrant = own_entrant(request, pk)
    remove = partial(services.entrant_remove, actor=request.user, entrant=entrant)
    return form_page(
        request,
        bind(request, forms.Form),
        shown_first(request, entrant.regatta, remove, gettext_noop("Entry removed"), entrant),
        title=_("Remove the entry"),
        subject=entrant,
        warning=_("Its times and results go with it."),
        back=entrant.regatta.get_absolute_url(),
    )


@login_required
def rating_list(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    boats = results.rating_list(regatta)
    fastest = {boat.entrant.fleet: boat.factor for boat in reversed(boats)}
    rows = [(boat, race_times.owed_per_hour(fastest[boat.entrant.fleet], boat.factor)) for boat in boats]
    return render(request, "regattas/rating_list.html", {"regatta": regatta, "rows": rows})


@login_required
def export(request: UserRequest, pk: UUID, program: str) -> HttpResponse:
    regatta = own_regatta(request, pk)
    if program not in results.EXPORTS:
        raise Http404
    charset = "windows-1252" if results.EXPORTS[program] == "cp1252" else "utf-8"
    return download(
        b"".join(results.scoring_file(regatta, program)), f"text/csv; charset={charset}", f"{regatta}-{program}.csv"
    )


def _race_form(request: UserRequest, race: Race, title: str, save: Callable[..., Race]) -> HttpResponse:
    return form_page(
        request,
        bind(request, RaceForm, race=race),
        lambda **details: reverse("race_times", args=[save(actor=request.user, race=race, **details).pk]),
        template="regattas/race.html",
        title=title,
        subject=race.regatta,
        button=_("Save and continue"),
        back=race.regatta.get_absolute_url(),
    )


@login_required
def race_add(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    name = _("Race %(number)s") % {"number": regatta.races.count() + 1}
    day = min(max(timezone.localdate(timezone=regatta.zone), regatta.starts_on), regatta.ends_on)
    race = Race(regatta=regatta, name=name, day=day, method=Race.Method.TIME)
    return _race_form(request, race, _("Add a race"), shown_first(request, regatta, services.race_save))


@login_required
def race_edit(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    save = shown_first(request, race.regatta, services.race_save, gettext_noop("Race changed"), race)
    return _race_form(request, race, _("Start and course"), save)


@login_required
def race_abandon(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    abandon = partial(services.race_abandon, actor=request.user, race=race)
    return form_page(
        request,
        bind(request, AbandonForm, race=race),
        shown_first(request, race.regatta, abandon, gettext_noop("Race abandoned or reinstated"), race),
        title=_("Abandon the race"),
        subject=f"{race.regatta}, {race}",
        intro=_("An abandoned race keeps its times, gives no points and uses no discard. Untick it to score it again."),
        button=_("Save"),
        back=race.get_absolute_url(),
    )


@login_required
def race_delete(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    remove = partial(services.race_delete, actor=request.user, race=race)
    return _confirm_deleting(
        request,
        race,
        shown_first(request, race.regatta, remove, gettext_noop("Race deleted"), race),
        _("Delete the race"),
        race.regatta.get_absolute_url(),
    )
