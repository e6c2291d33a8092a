"""A step that is one section of the rule."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.access import UserRequest
from accounts.pages import bind
from accounts.typing import tabs
from boats import declarations
from boats.guided.doubting import PageDoubts
from boats.guided.steps import being_written, is_live, onward, sections_of, wizard_context
from boats.models import Declaration
from rules import display
from rules.core.fields import Data, Section, read_fields
from rules.core.guiding import Question
from rules.core.typed import is_blank
from rules.forms import SectionForm

_ASK = "ask_"


class StepForm(SectionForm):
    """A group that leads to a proposed value is asked as the rule's questions. Programs may still post its fields."""

    def __init__(self, *args: Any, declaration: Declaration, section: Section, posted: Collection[str]) -> None:
        rule, draft = declaration.rule, declaration.draft
        self.group = next((group for group in section.groups if group.proposed_keys), None)
        elsewhere = set(rule.opening.fields if rule.opening and rule.opening != section else ()) - set(posted)
        criteria = {spec.key for spec in self.group.fields} if self.group else set()
        fixed = {*declarations.fixed_keys(declaration), *elsewhere, *(() if criteria & set(posted) else criteria)}
        super().__init__(*args, section=section, values=draft, fixed=fixed, rule=rule)
        self.rule, self.asked = rule, list[Question]()
        self.stands = [
            display.shown(rule.fields[key], draft[key])
            for key in (self.group.proposed_keys if self.group else ())
            if key in draft
        ]
        self.so_far = {**draft, **read_fields(section.fields.values(), dict(self.data.items()))[0]}
        self.so_far = {key: value for key, value in self.so_far.items() if key not in criteria}
        if self.stands:
            label = _("She stands as “%(value)s”. Work it out again.") % {"value": ", ".join(self.stands)}
            self.fields["propose_again"] = forms.BooleanField(label=label, required=False)
        if self.group and (not self.stands or self.data.get("propose_again")) and not criteria & set(posted):
            self._ask({} if self.stands else draft)

    def _ask(self, stored: Data) -> None:
        while question := next((q for q in self.rule.questions(self.so_far) if q not in self.asked), None):
            self.asked.append(question)
            self.fields[_ASK + question.key] = forms.ChoiceField(
                label=_(question.label),
                choices=[(name, _(answer.label)) for name, answer in question.answers.items()],
                widget=forms.RadioSelect,
                required=False,
                initial=question.answer_in(stored),
            )
            chosen = self.data.get(_ASK + question.key) if self.is_bound else question.answer_in(stored)
            if chosen in question.answers:
                self.so_far |= question.answers[chosen].sets

    def questions(self) -> list[forms.BoundField]:
        return [self[_ASK + question.key] for question in self.asked]

    @property
    def unanswered(self) -> str:
        return next((_ASK + question.key for question in self.asked if question.answer_in(self.so_far) is None), "")

    def typed(self) -> Data:
        answered = {key: self.so_far[key] for question in self.asked for key in question.keys if key in self.so_far}
        return {**self.cleaned_data, **answered}

    def as_shown(self) -> Data:
        """What its inputs hold, saved or not."""
        return {name: self[name].value() for name in self.fields if name in self.rule.fields}

    def dropped(self) -> set[str]:
        """Earlier answers to questions that no longer matter."""
        if not self.group or (self.stands and not self.cleaned_data.get("propose_again")):
            return set()
        return {spec.key for spec in self.group.fields if not spec.proposed} - self.typed().keys()


def _save(request: UserRequest, declaration: Declaration, section: Section, form: StepForm) -> None:
    typed, is_leaving = form.typed(), "go" in request.POST
    problems = declarations.section_save(
        actor=request.user,
        declaration=declaration,
        section=section,
        typed=typed,
        propose_again=typed.get("propose_again", False),
        dropped=form.dropped() if form.asked else (),
    )
    declaration.refresh_from_db()
    # She may leave a step unfinished, but not with something typed that could not be kept.
    unkept = [p for p in problems if not is_blank(typed.get(p.field))]
    form.show_problems(unkept if is_leaving else problems)
    if form.unanswered and not is_leaving and tabs.SEEN in request.POST:
        form.add_error(form.unanswered, _("One more answer is needed to settle her class."))
    vars(form)["seen"] = tabs.seen_in(StepForm(declaration=declaration, section=section, posted=request.POST))


@login_required
def section_step(request: UserRequest, pk: UUID, key: str) -> HttpResponse:
    declaration = being_written(request, pk)
    rule, section = declaration.rule, sections_of(declaration.rule).get(key)
    if section is None:
        raise Http404
    form = bind(request, StepForm, declaration=declaration, section=section, posted=request.POST)
    if not is_live(request) and form.is_valid():
        _save(request, declaration, section, form)
        if form.is_valid():
            PageDoubts(declaration, form.as_shown()).warn_of_unseen(request)
            return onward(request, declaration, key, form)
    PageDoubts(declaration, form.as_shown()).show_on(form)
    fixed, documents = declarations.fixed_keys(declaration), declarations.documents_of(declaration)
    rows = (row for part in display.declared(rule, declaration.draft) if part["key"] == key for row in part["rows"])
    is_proposing = form.group and not form.unanswered and (form.asked or not form.stands)
    why = rule.why_proposed(form.so_far, documents) if is_proposing else None
    context = {
        "form": form,
        "section": section,
        "offers_series": bool(section.fields.keys() & set(rule.policy.series_keys)),
        "has_lengths": any(spec.unit == "m" for spec in section.fields.values()),
        "fixed_rows": [row for row in rows if row["key"] in fixed],
        "why_proposed": why and display.say(why),
    }
    return render(request, "boats/step.html", wizard_context(declaration, key) | context)
