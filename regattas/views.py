from collections import Counter
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, require
from accounts.errors import Refusal
from accounts.limits import limit_posts
from accounts.pages import bind, download, form_page
from boats.uploads import read_upload
from regattas import matching, results, services
from regattas.forms import EntryListForm, RaceForm, RegattaForm, TimesForm
from regattas.models import Entrant, Race, Regatta
from rules import race_times
from rules.office import offered_rules


def _own(request: UserRequest, pk: UUID) -> Regatta:
    regatta = get_object_or_404(Regatta, pk=pk)
    require(regatta.committee == request.user)
    return regatta


def _own_race(request: UserRequest, pk: UUID) -> Race:
    race = get_object_or_404(Race, pk=pk)
    require(race.regatta.committee == request.user)
    return race


def _own_entrant(request: UserRequest, pk: int) -> Entrant:
    entrant = get_object_or_404(Entrant, pk=pk)
    require(entrant.regatta.committee == request.user)
    return entrant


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
        regattas=request.user.regattas.order_by("-starts_on"),
        back=reverse("home"),
    )


@login_required
def detail(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = _own(request, pk)
    matches = matching.matches(regatta)
    entered = Counter(match.boat for match in matches if match.boat)
    context = {
        "regatta": regatta,
        "matches": matches,
        "counts": Counter(match.check for match in matches).items(),
        "twice": [boat for boat, times in entered.items() if times > 1],
        "to_freeze": sum(bool(match.entry and not match.entrant.frozen_id) for match in matches),
        "has_frozen": any(match.entrant.frozen_id for match in matches),
    }
    return render(request, "regattas/regatta.html", context)


@login_required
def edit(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = _own(request, pk)
    return form_page(
        request,
        bind(request, RegattaForm, initial=vars(regatta)),
        lambda **values: services.regatta_save(actor=request.user, regatta=regatta, **values),
        title=_("Name and dates"),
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
    regatta = _own(request, pk)
    return _confirm_deleting(
        request,
        regatta,
        lambda: services.regatta_delete(actor=request.user, regatta=regatta),
        _("Delete the regatta"),
        reverse("regattas"),
    )


@login_required
@limit_posts("upload")
def entrants_add(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = _own(request, pk)

    def add(pasted: str, file: Any) -> None:
        added = services.entrants_add(
            actor=request.user, regatta=regatta, content=read_upload(file) if file else pasted.encode()
        )
        messages.success(request, _("Entries added: %(count)s.") % {"count": added})

    form = bind(request, EntryListForm)
    return form_page(request, form, add, title=_("Add entries"), subject=regatta, back=regatta.get_absolute_url())


@login_required
@require_POST
def entrant_settle(request: UserRequest, pk: int) -> HttpResponse:
    entrant = _own_entrant(request, pk)
    offered = matching.match(entrant.regatta, entrant).candidates
    if offered:
        boat = next((boat for boat in offered if str(boat.pk) == request.POST.get("boat")), None)
        services.entrant_settle(actor=request.user, entrant=entrant, boat=boat)
    return redirect(entrant.regatta)


@login_required
def entrant_remove(request: UserRequest, pk: int) -> HttpResponse:
    entrant = _own_entrant(request, pk)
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
    entrant = _own_entrant(request, pk)
    services.ratings_freeze(actor=request.user, regatta=entrant.regatta, only=entrant)
    return redirect(entrant.regatta)


@login_required
@require_POST
def freeze(request: UserRequest, pk: UUID) -> HttpResponse:
    count = services.ratings_freeze(actor=request.user, regatta=_own(request, pk))
    messages.success(
        request, _("Ratings frozen: %(count)s. We will write if one of their certificates changes.") % {"count": count}
    )
    return redirect("regatta", pk)


@login_required
def rating_list(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = _own(request, pk)
    boats = results.rating_list(regatta)
    fastest = {boat.entrant.fleet: boat.factor for boat in reversed(boats)}
    rows = [(boat, race_times.owed_per_hour(fastest[boat.entrant.fleet], boat.factor)) for boat in boats]
    return render(request, "regattas/rating_list.html", {"regatta": regatta, "rows": rows})


@login_required
def export(request: UserRequest, pk: UUID, program: str) -> HttpResponse:
    regatta = _own(request, pk)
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
    regatta = _own(request, pk)
    return _race_form(request, Race(regatta=regatta, day=regatta.starts_on, method=Race.Method.TIME), _("Add a race"))


@login_required
def race_edit(request: UserRequest, pk: UUID) -> HttpResponse:
    return _race_form(request, _own_race(request, pk), _("Start and course"))


@login_required
def race_delete(request: UserRequest, pk: UUID) -> HttpResponse:
    race = _own_race(request, pk)
    return _confirm_deleting(
        request,
        race,
        lambda: services.race_delete(actor=request.user, race=race),
        _("Delete the race"),
        race.regatta.get_absolute_url(),
    )


@login_required
def times(request: UserRequest, pk: UUID) -> HttpResponse:
    race = _own_race(request, pk)
    return form_page(
        request,
        bind(request, TimesForm, race=race),
        lambda typed: services.finishes_save(actor=request.user, race=race, typed=typed),
        template="regattas/times.html",
        title=_("Finishing times") if race.start else _("Elapsed times"),
        subject=f"{race.regatta}, {race}",
        button=_("Work out the results"),
        race=race,
        codes=", ".join(race_times.CODES),
        back=race.get_absolute_url(),
    )


def race_results(request: HttpRequest, pk: UUID) -> HttpResponse:
    race = get_object_or_404(Race, pk=pk)
    context = {"race": race, "results": results.results(race), "link": request.build_absolute_uri(request.path)}
    return render(request, "regattas/results.html", context)
