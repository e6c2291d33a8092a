"""The steps of the guided form, and moving between them."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, require
from accounts.typing import unsent
from boats import declarations
from boats.models import EDITABLE, Declaration
from rules import display, feet
from rules.core.fields import Section
from rules.core.messages import Problem
from rules.core.rule import Rule
from rules.forms import RuleForm

UNIT_BUTTONS = {"in_metres": False, "in_feet": True}


def sections_of(rule: Rule) -> dict[str, Section]:
    by_key = {section.key: section for section in rule.sections}
    return {
        section.key: section for section in filter(None, [rule.opening, *map(by_key.get, rule.step_order or by_key)])
    }


def _place_of_sails(rule: Rule) -> int:
    if "sails" in rule.step_order:
        return rule.step_order.index("sails") + bool(rule.opening)
    return 1 if rule.opening else len(sections_of(rule))


def steps_of(declaration: Declaration) -> dict[str, tuple[str, str]]:
    """Step → its label and address."""
    rule, pk = declaration.rule, declaration.pk
    steps = [(key, (_(s.label), reverse("declaration_step", args=[pk, key]))) for key, s in sections_of(rule).items()]
    if rule.sail_kinds:
        steps.insert(_place_of_sails(rule), ("sails", (_("Sails"), reverse("declaration_sails", args=[pk]))))
    steps.append(("documents", (_("Documents"), reverse("declaration_documents", args=[pk]))))
    steps.append(("review", (_("Review"), reverse("declaration", args=[pk]))))
    return dict(steps)


def first_step(declaration: Declaration) -> str:
    opening, addresses = declaration.rule.opening, [url for _label, url in steps_of(declaration).values()]
    is_answered = opening and all(key in declaration.draft for key, spec in opening.fields.items() if spec.required)
    return addresses[1 if is_answered else 0]


def step_of(declaration: Declaration, problem: Problem) -> str:
    sections = sections_of(declaration.rule)
    if problem.sail is not None or problem.field == "sails":
        return "sails"
    return next((key for key, section in sections.items() if problem.field in section.fields), next(iter(sections)))


def _is_begun(declaration: Declaration, key: str) -> bool:
    """A step that asks for nothing in particular is not done merely because nothing in it is wrong."""
    section = sections_of(declaration.rule).get(key)
    if section is None:
        return key == "sails" and bool(declaration.draft.get("sails"))
    return any(declaration.draft.get(spec.key, spec.default) != spec.default for spec in section.fields.values())


def wizard_context(declaration: Declaration, step: str, now: declarations.Provisional | None = None) -> dict[str, Any]:
    now = now or declarations.provisional(declaration)
    steps = steps_of(declaration)
    unmeasured = [limit.key for limit in now.rating.limits if limit.state == "unmeasured"] if now.rating else []
    unfinished = {step_of(declaration, problem) for problem in now.blockers}
    unfinished |= {key for key, section in sections_of(declaration.rule).items() if section.fields.keys() & unmeasured}
    following = list(steps.values())[list(steps).index(step) + 1 :]
    return {
        "declaration": declaration,
        "step": steps[step][0],
        "step_number": list(steps).index(step) + 1,
        "wizard": [
            {
                "key": key,
                "label": label,
                "url": url,
                "current": key == step,
                "done": key not in unfinished and _is_begun(declaration, key),
            }
            for key, (label, url) in steps.items()
        ],
        "next_url": following[0][1] if following else "",
        "provisional": display.headline(declaration.rule, now.rating.values) if now.rating else None,
    }


def being_written(request: UserRequest, pk: UUID) -> Declaration:
    declaration = get_object_or_404(Declaration.objects.select_related("boat", "ownership"), pk=pk)
    require(declaration.is_written_by(request.user))
    declarations.require_status(declaration, *EDITABLE)
    return declaration


def is_live(request: HttpRequest) -> bool:
    """A script is asking how the page would look with what is typed so far. Nothing is saved."""
    return "_live" in request.POST


def is_in_feet(request: UserRequest) -> bool:
    """A page that is sent, or comes back after a login, stays in the unit that it was drawn in."""
    typed = request.POST if request.method == "POST" else unsent.peek(request)
    return request.user.measures_in_feet if typed is None else typed.get(feet.UNIT) == "ft"


def onward(request: UserRequest, declaration: Declaration, step: str, form: RuleForm | None = None) -> HttpResponse:
    """To the step whose button was pressed, back to the review if she came from it, or else to the next."""
    if (button := request.POST.get("go", "")) in UNIT_BUTTONS:
        request.user.measures_in_feet = UNIT_BUTTONS[button]
        request.user.save(update_fields=["measures_in_feet"])
        return redirect(request.get_full_path() + ("" if step == "sails" else "#unit"))
    for conversion in form.conversions() if form else ():
        messages.info(request, conversion)
    addresses = {key: url for key, (_label, url) in steps_of(declaration).items()}
    following = "review" if "from_review" in request.GET else list(addresses)[list(addresses).index(step) + 1]
    addresses["series"] = reverse("declaration_series", args=[declaration.pk])
    return redirect(addresses.get(button, addresses[following]))
