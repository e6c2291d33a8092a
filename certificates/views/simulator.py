from dataclasses import replace
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.limits import count_request
from accounts.pages import bind, form_page
from boats.declarations import declaration_start, open_declaration
from boats.models import Ownership
from boats.ownership import ownerships_of
from certificates import trials
from certificates.issuing import current_certificate
from certificates.views.owners import boat_add
from rules import display
from rules.core.causes import causes
from rules.core.looks import USUAL
from rules.core.rule import MOST_SAILS
from rules.forms import WholeForm

_PLACE_AFTER = {"pin": "result", "add": "wanting", "remove": "sails"}


class BoatChoiceField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, ownership: Ownership) -> str:
        return f"{ownership.boat} {ownership.boat.sail_number}"


def _has_new_doubts(trial: trials.Trial) -> bool:
    """Those that she had at the start stay folded away."""
    standing = {doubt.key for doubt in trial.rule.doubts(trial.start.data)} if trial.start else set()
    return any(doubt.key not in standing for doubt in trial.rule.doubts(trial.version.data))


def _first_wanting(trial: trials.Trial) -> int | None:
    """The position of the first section or sail that lacks something."""
    sections = trial.rule.sections
    wanted = {problem.field for problem in trial.problems if problem.sail is None}
    positions = [position for position, section in enumerate(sections) if wanted & section.fields.keys()]
    positions += [len(sections) + problem.sail for problem in trial.problems if problem.sail is not None]
    return min(positions, default=None)


def _result(trial: trials.Trial) -> dict[str, Any]:
    rule, data = trial.rule, trial.version.data
    query = trial.query
    context: dict[str, Any] = {
        "trial": trial,
        "query": query,
        "link": f"{settings.JAUGE_BASE_URL}{reverse('simulator')}?{query}",
        "problems": [display.problem_text(rule, trial.raw, problem) for problem in trial.problems],
    }
    if trial.rating:
        rating = trial.rating.to_json()
        context |= {
            "headline": display.headline(rule, rating["values"]),
            "findings": display.findings(rule, data, rating),
            "has_new_doubts": trial.rating.doubts and _has_new_doubts(trial),
            "profile": display.profile(rule, [data], trial.entry.boat.drawn_as if trial.entry else USUAL),
            "ideas": [
                {"label": display.say(label), "query": tried.query, "seconds": display.number(seconds, 1, signed=True)}
                for label, tried, seconds in trials.one_tap_trials(trial)
            ],
            "why": display.why(rule, causes(rule, trial.start, trial.version)) if trial.start else None,
            **(display.explained(rule, data, rating) if "steps" in trial.settings else {}),
        }
    return context


def _after_button(request: HttpRequest, trial: trials.Trial) -> trials.Trial | None:
    sails, asked = list(trial.raw.get("sails", [])), request.GET
    if "pin" in asked and trial.rating:
        return replace(trial, settings={**trial.settings, "base": trial.packed()})
    if "add" in asked and asked.get("new_sail") in trial.rule.sail_kinds and len(sails) < MOST_SAILS:
        return replace(trial, raw={**trial.raw, "sails": [*sails, {"kind": asked["new_sail"]}]})
    if "remove" in asked:
        return replace(trial, raw={**trial.raw, "sails": [s for i, s in enumerate(sails) if str(i) != asked["remove"]]})
    return None


def simulator_page(request: HttpRequest) -> HttpResponse:
    count_request(request, "simulator")
    trial = trials.read_trial(request.GET.dict())
    if changed := _after_button(request, trial):
        place = next(place for button, place in _PLACE_AFTER.items() if button in request.GET)
        return redirect(f"{reverse('simulator')}?{changed.query}#{place}")
    form = WholeForm(rule=trial.rule, values=trial.raw, rated_only=True)
    context = {"form": form, "boat": trial.entry, "first_wanting": _first_wanting(trial), **_result(trial)}
    return render(request, "certificates/simulator.html", context)


def result(request: HttpRequest) -> HttpResponse:
    """What htmx swaps in as figures are typed."""
    count_request(request, "simulator")
    context = _result(trials.read_trial(request.GET.dict()))
    html = render_to_string("certificates/_trial.html", {**context, "is_update": True})
    return HttpResponse(html, headers={"HX-Replace-Url": f"{reverse('simulator')}?{context['query']}"})


@login_required
def declare(request: UserRequest) -> HttpResponse:
    trial = trials.read_trial(request.GET.dict())
    rule, back = trial.rule, f"{reverse('simulator')}?{trial.query}"
    if trial.rating is None or rule.policy.declared_by != "owner":
        return redirect(back)
    own = ownerships_of(request.user)
    if "new" in request.GET or not own.exists():
        return boat_add(request, rule, trials.as_draft(trial, {}))

    @transaction.atomic
    def start(ownership: Ownership | None) -> str:
        if ownership is None:
            return f"{request.path}?{trial.query}&new=1"
        if open_declaration(ownership, rule):
            raise Refusal(_("This boat already has a declaration under way. Finish or withdraw it first."), "ownership")
        last = current_certificate(ownership.boat_id, rule)
        draft = trials.as_draft(trial, last.data if last else {})
        declaration = declaration_start(actor=request.user, ownership=ownership, rule=rule, draft=draft)
        messages.success(request, _("The trial is now a draft. Nothing goes to the council until you submit it."))
        return reverse("declaration", args=[declaration.pk])

    form = bind(request, forms.Form)
    form.fields["ownership"] = BoatChoiceField(
        own, label=_("For which boat?"), required=False, empty_label=_("A new boat")
    )
    return form_page(request, form, start, title=_("Make it a draft declaration"), back=back)
