from collections import Counter
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.pages import bind, download, form_page
from regattas import matching, results, services
from regattas.access import own_entrant, own_race, own_regatta, regattas_of
from regattas.entries.headings import COLUMNS
from regattas.entries.views import entrants_add as entrants_add
from regattas.forms import RaceForm, RegattaForm, ScoredRegattaForm
from regattas.models import Race, Regatta
from regattas.organisers import inviting
from regattas.organisers.views import organisers as organisers
from regattas.overall.views import race_results as race_results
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
    entered = Counter((match.boat, match.entrant.fleet) for match in matches if match.boat)
    last = regatta.last_list or {"columns": [], "notes": []}
    context = {
        "regatta": regatta,
        "matches": matches,
        "counts": Counter(match.shown for match in matches).items(),
        "twice": [boat for (boat, _fleet), count in entered.items() if count > 1],
        "columns_read": [f"{key} → {_(COLUMNS[column])}" for key, column in last["columns"] if column],
        "columns_unread": [key for key, column in last["columns"] if not column],
        "list_notes": [say(Message.from_json(note)) for note in last["notes"]],
        "to_freeze": sum(bool(match.entry and not match.entrant.frozen_id) for match in matches),
        "has_frozen": any(match.entrant.frozen_id or match.entrant.provisional_rating for match in matches),
    }
    return render(request, "regattas/regatta.html", context)


@login_required
def edit(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    return form_page(
        request,
        bind(request, ScoredRegattaForm, initial=vars(regatta)),
        lambda **values: services.regatta_save(actor=request.user, regatta=regatta, **values),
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
    if offered:
        boat = next((boat for boat in offered if str(boat.pk) == request.POST.get("boat")), None)
        services.entrant_settle(actor=request.user, entrant=entrant, boat=boat)
    return redirect(entrant.regatta)


@login_required
def entrant_remove(request: UserRequest, pk: int) -> HttpResponse:
    entrant = own_entrant(request, pk)
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: services.entrant_remove(actor=request.user, entrant=entrant),
        title=_("Remove the entry"),
        subject=entrant,
        warning=_("Its times and results go with it."),
        back=entrant.regatta.get_absolute_url(),
    )


@login_required
@require_POST
def entrant_refreeze(request: UserRequest, pk: int) -> HttpResponse:
    entrant = own_entrant(request, pk)
    services.ratings_freeze(actor=request.user, regatta=entrant.regatta, only=entrant)
    return redirect(entrant.regatta)


@login_required
@require_POST
def freeze(request: UserRequest, pk: UUID) -> HttpResponse:
    count = services.ratings_freeze(actor=request.user, regatta=own_regatta(request, pk))
    messages.success(
        request, _("Ratings frozen: %(count)s. We will write if one of their certificates changes.") % {"count": count}
    )
    return redirect("regatta", pk)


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


def _race_form(request: UserRequest, race: Race, title: str) -> HttpResponse:
    return form_page(
        request,
        bind(request, RaceForm, race=race),
        lambda **details: reverse("race_times", args=[services.race_save(actor=request.user, race=race, **details).pk]),
        title=title,
        subject=race.regatta,
        button=_("Save and continue"),
        back=race.regatta.get_absolute_url(),
    )


@login_required
def race_add(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    name = _("Race %(number)s") % {"number": regatta.races.count() + 1}
    day = min(max(today(), regatta.starts_on), regatta.ends_on)
    return _race_form(request, Race(regatta=regatta, name=name, day=day, method=Race.Method.TIME), _("Add a race"))


@login_required
def race_edit(request: UserRequest, pk: UUID) -> HttpResponse:
    return _race_form(request, own_race(request, pk), _("Start and course"))


@login_required
def race_delete(request: UserRequest, pk: UUID) -> HttpResponse:
    race = own_race(request, pk)
    return _confirm_deleting(
        request,
        race,
        lambda: services.race_delete(actor=request.user, race=race),
        _("Delete the race"),
        race.regatta.get_absolute_url(),
    )
