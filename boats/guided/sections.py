"""A step that is one section of the rule."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import UserRequest
from accounts.pages import bind
from accounts.typing import tabs
from boats import declarations
from boats.guided import keeping
from boats.guided.doubting import PageDoubts
from boats.guided.steps import being_written, is_in_feet, is_live, onward, sections_of, wizard_context
from boats.models import Declaration
from rules import display
from rules.core.fields import Data, Section, read_fields
from rules.core.guiding import Question
from rules.core.messages import Problem
from rules.core.typed import is_blank
from rules.forms import SectionForm, without_inapplicable

_ASK = "ask_"


class StepForm(SectionForm):
    """A group that leads to a proposed value is asked as the rule's questions. Programs may still post its fields."""

    def __init__(
        self, *args: Any, declaration: Declaration, section: Section, posted: Collection[str], in_feet: bool = False
    ) -> None:
        rule, draft = declaration.rule, declaration.draft
        self.group = next((group for group in section.groups if group.proposed_keys), None)
        elsewhere = set(rule.opening.fields if rule.opening and rule.opening != section else ()) - set(posted)
        if posted and section == rule.opening:
            # A program may send the rig alone.
            elsewhere = {key for key, spec in section.fields.items() if spec.kind == "text"} - set(posted)
        criteria = {spec.key for spec in self.group.fields} if self.group else set()
        fixed = {*declarations.fixed_keys(declaration), *elsewhere, *(() if criteria & set(posted) else criteria)}
        super().__init__(*args, section=section, values=draft, fixed=fixed, rule=rule, in_feet=in_feet)
        self.rule, self.draft, self.asked = rule, draft, list[Question]()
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

    def as_read(self) -> Data:
        """The draft as this page would leave it, without what cannot be read."""
        return read_fields(self.rule.fields.values(), self.draft | self.as_shown())[0]

    def dropped(self) -> set[str]:
        """Earlier answers to questions that no longer matter."""
        if not self.group or (self.stands and not self.cleaned_data.get("propose_again")):
            return set()
        return {spec.key for spec in self.group.fields if not spec.proposed} - self.typed().keys()


def _store(
    request: UserRequest, declaration: Declaration, section: Section, form: StepForm, typed: Data
) -> list[Problem]:
    problems = declarations.section_save(
        actor=request.user,
        declaration=declaration,
        section=section,
        typed=typed,
        propose_again=typed.get("propose_again", False),
        dropped=form.dropped() if form.asked else (),
    )
    declaration.refresh_from_db()
    return problems


def _save(request: UserRequest, declaration: Declaration, section: Section, form: StepForm) -> None:
    typed, is_leaving = form.typed(), "go" in request.POST
    problems = _store(request, declaration, section, form, typed)
    # She may leave a step unfinished, but not with something typed that could not be kept.
    unkept = [p for p in problems if not is_blank(typed.get(p.field))]
    form.show_problems(unkept if is_leaving else problems)
    if form.unanswered and not is_leaving and tabs.SEEN in request.POST:
        form.add_error(form.unanswered, _("One more answer is needed to settle her class."))
    vars(form)["seen"] = _seen_now(request, declaration, section)


def _seen_now(request: UserRequest, declaration: Declaration, section: Section) -> str:
    blank = StepForm(declaration=declaration, section=section, posted=request.POST, in_feet=is_in_feet(request))
    return tabs.seen_in(blank)


def _unread(section: Section, typed: Data) -> list[Problem]:
    problems = read_fields(section.fields.values(), without_inapplicable(section.fields, typed))[1]
    return [problem for problem in problems if not is_blank(typed.get(problem.field))]


def _readable(request: UserRequest, section: Section, typed: Data) -> Data:
    """On its way to 1020 a figure was 10. That must not stay behind, so it goes back to what she found there."""
    found = keeping.drawn_with(request)
    return typed | {problem.field: found.get(problem.field, "") for problem in _unread(section, typed)}


@transaction.atomic
def _keep(request: UserRequest, declaration: Declaration, section: Section, form: StepForm) -> HttpResponse:
    is_current = request.POST.get(tabs.SEEN) == _seen_now(request, declaration, section)
    if not is_current or keeping.is_overtaken(request) or not form.is_valid():
        return keeping.not_kept()
    settled = {key for key, spec in declaration.rule.fields.items() if spec.proposed and key in declaration.draft}
    typed = _readable(request, section, form.typed())
    _store(request, declaration, section, form, typed)
    # "Starlight" begins with "Star", a class that the rule names. Half a word must not cost her the class she has.
    if settled - declaration.draft.keys():
        transaction.set_rollback(True)
        return keeping.not_kept()
    return keeping.kept(request, _seen_now(request, declaration, section), is_whole=typed == form.typed())


@never_cache
@login_required
def section_step(request: UserRequest, pk: UUID, key: str) -> HttpResponse:
    declaration = being_written(request, pk)
    rule, section = declaration.rule, sections_of(declaration.rule).get(key)
    if section is None:
        raise Http404
    keeping.catch_up(request)
    options = {"declaration": declaration, "section": section, "posted": request.POST, "in_feet": is_in_feet(request)}
    form = bind(request, StepForm, **options)
    if keeping.is_keeping(request):
        return _keep(request, declaration, section, form)
    if not is_live(request) and form.is_valid():
        _save(request, declaration, section, form)
        if form.is_valid():
            PageDoubts(declaration, form.as_shown()).warn_of_unseen(request)
            return onward(request, declaration, key, form)
    PageDoubts(declaration, form.as_shown()).show_on(form)
    form.flag_unread(_unread(section, form.as_shown()))
    form.looks = declaration.boat.drawn_as
    form.diagrams[None] = rule.section_diagrams(section, form.as_read(), form.looks)
    fixed, documents = declarations.fixed_keys(declaration), declarations.documents_of(declaration)
    rows = [row for part in display.declared(rule, declaration.draft) for row in part["rows"] if row["key"] in fixed]
    is_first = key == next(iter(sections_of(rule)))
    is_proposing = form.group and not form.unanswered and (form.asked or not form.stands)
    why = rule.why_proposed(form.so_far, documents) if is_proposing else None
    context = {
        "form": form,
        "section": section,
        "offers_series": is_first and rule.policy.series_keys,
        "has_lengths": bool(form.lengths),
        "has_diagrams": any(diagram.spans.keys() & form.lengths for diagram in form.diagrams[None]),
        "fixed_rows": rows if is_first or section.fields.keys() & set(rule.policy.series_keys) else [],
        "why_proposed": why and display.say(why),
    }
    return render(request, "boats/step.html", wizard_context(declaration, key) | context)
