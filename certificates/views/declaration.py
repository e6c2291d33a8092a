"""The last step of the guided form, and the page that follows a declaration afterwards."""

from collections.abc import Mapping
from datetime import date
from typing import Any
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, require
from accounts.calendar import today
from accounts.models import User
from accounts.pages import DayField, bind, form_page
from boats.declarations import Provisional, assess, documents_of, provisional
from boats.letters.views import telling
from boats.models import EDITABLE, OPEN, Declaration, Status, Work
from boats.views.wizard import step_of, steps_of, wizard_context
from certificates import changes, submitting
from certificates.falls.confirming import confirmed
from certificates.falls.outstanding import outstanding, undeclared
from certificates.falls.undoing import may_read
from certificates.portraits.services import may_choose_looks
from certificates.reviewing import may_be_mended, review_of
from rules import display
from rules.core.causes import Version
from rules.core.fields import Data
from rules.core.messages import Message, Problem
from rules.core.paths import path_of
from rules.core.plausibility import known
from rules.core.rating import Finding, Rating
from rules.core.rule import Rule


class SubmitForm(forms.Form):
    def __init__(
        self,
        *args: Any,
        statements: dict[str, str],
        asks_work: bool,
        doubts: Mapping[str, str] | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.doubts = doubts or {}
        for key in self.doubts:
            self.fields[f"right_{key}"] = forms.BooleanField(
                label=_("I have checked, and it is right"),
                error_messages={"required": _("Mend this, or tick to say that it is right.")},
            )
            self.fields[f"because_{key}"] = forms.CharField(
                label=_("A word for the council, if you wish"), required=False, max_length=300
            )
        if asks_work:
            self.fields["work"] = forms.ChoiceField(
                label=_("Has she been altered?"), choices=Work.choices, widget=forms.RadioSelect
            )
            self.fields["altered_on"] = DayField(
                label=_("Date the work was done"),
                required=False,
                help_text=_("Her present certificate is invalid from that date, as soon as you submit."),
            )
        for key, statement in statements.items():
            self.fields[f"attest_{key}"] = forms.BooleanField(
                label=statement, error_messages={"required": _("Tick this to attest it.")}
            )

    def doubt_fields(self) -> list[tuple[str, forms.BoundField, forms.BoundField]]:
        return [(text, self[f"right_{key}"], self[f"because_{key}"]) for key, text in self.doubts.items()]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith(("right_", "because_"))]


class WorkForm(forms.Form):
    altered_on = DayField(label=gettext_lazy("Date the work was done"), initial=today)


def _beside(rule: Rule, change: changes.Change) -> list[display.Row]:
    """Her own differences. One that departs from the measurer's or the council's value says whose that was."""
    others = [(_("Measurer’s value"), change.by_measurer), (_("Council’s value"), change.by_council)]
    whose = {(given.field, given.new_index): {"whose": name} for name, theirs in others for given in theirs}
    return [display.change(rule, own) | whose.get((own.field, own.old_index), {}) for own in change.own]


def _findings(declaration: Declaration, data: Data, rating: Rating) -> list[display.Row]:
    rule, found = declaration.rule, list(rating.findings)
    if declaration.base and declaration.status == Status.DRAFT:  # Afterwards these are among the review's concerns.
        found += known.since_her_last(rule, data, declaration.base.data)
    rows = display.findings(rule, data, {"findings": [finding.to_json() for finding in found]})
    for row, finding in zip(rows, found, strict=True):
        answer = finding.answer_in(declaration.answers)
        row |= {"is_answered": answer is not None, "answer": answer}
        if finding.field or finding.sail is not None:
            step = step_of(declaration, Problem(finding.field, finding.message, finding.sail))
            row["url"] = f"{steps_of(declaration)[step][1]}?from_review#div_id_{path_of(finding.field, finding.sail)}"
    return rows


def _already_said(declaration: Declaration, doubts: list[Finding]) -> dict[str, str]:
    """A seller's answers stay with her: a buyer gives her own."""
    base = declaration.base
    said = [(doubt.key, doubt.answer_in(declaration.answers)) for doubt in doubts]
    if base and base.declaration.ownership_id == declaration.ownership_id:
        earlier = [(doubt.key, doubt.answer_in(base.declaration.answers)) for doubt in base.rule.doubts(base.data)]
        said = earlier + said
    return {key: answer for key, answer in said if answer is not None}


def declaration_context(
    declaration: Declaration, now: Provisional, change: changes.Change | None, reader: User | None = None
) -> dict[str, Any]:
    """Shared with the council's review page, so that both see the same."""
    rule = declaration.rule
    context: dict[str, Any] = {
        "declaration": declaration,
        "edition": now.edition,
        "season": now.season,
        "falls": [
            (fall, reader is not None and may_read(reader, fall))
            for fall in (outstanding(declaration.boat_id, rule) if declaration.status in OPEN else ())
        ],
        "clashes": [
            display.label(rule.fields[key]) if key in rule.fields else _("Sails") for key in declaration.clashes
        ],
        "problems": [
            (display.problem_text(rule, now.data, p), steps_of(declaration)[step_of(declaration, p)][1])
            for p in now.problems
        ],
        "proposals": [display.say(proposal) for proposal in now.proposals],
        "remarks": [
            (
                remark,
                [
                    (display.label(f := rule.fields[key]), *(display.shown(f, v) for v in pair))
                    for key, pair in remark.changes.items()
                ],
            )
            for remark in declaration.remarks.all()
        ],
        **display.explained(rule, now.data, now.rating.to_json() if now.rating else None, declaration.boat.drawn_as),
    }
    if now.rating:
        context["findings"] = _findings(declaration, now.data, now.rating)
    if change and change.previous:
        context |= {
            "change": change,
            "next_allowance": changes.next_allowance(),
            "differences": _beside(rule, change),
            "by_measurer": [display.change(rule, difference) for difference in change.by_measurer],
            "by_council": [display.change(rule, difference) for difference in change.by_council],
            "before": display.headline(rule, change.previous.entry.values),
        }
        if now.rating:
            context["why"] = display.why(
                rule, changes.causes_since(change.previous, Version(now.data, now.edition, now.season))
            )
    return context


@login_required
def declaration_page(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration.objects.select_related("boat", "ownership"), pk=pk)
    require(declaration.is_visible_to(request.user))
    is_writer = declaration.is_written_by(request.user)
    if is_writer and declaration.status in EDITABLE:
        return _review_and_submit(request, declaration)
    certificate = declaration.certificates.order_by("pk").first()
    now = assess(declaration, declaration.submitted or declaration.draft)
    context = declaration_context(declaration, now, None, request.user) | {
        "has_lapsed": declaration.status == Status.APPROVED and not review_of(declaration).is_approved,
        "undeclared": undeclared(declaration, now.data, outstanding(declaration.boat_id, declaration.rule)),
        "may_be_mended": may_be_mended(declaration),
    }
    if certificate:
        context |= display.explained(declaration.rule, certificate.data, certificate.rating)
    return render(
        request, "certificates/declaration.html", {**context, "certificate": certificate, "is_writer": is_writer}
    )


def _with_questions(declaration: Declaration, rows: list[display.Row]) -> list[display.Row]:
    """As she was asked them, in place of the criteria that her answers set."""
    asked = [(q, q.answer_in(declaration.draft)) for q in declaration.rule.questions(declaration.draft)]
    answered = [(question, question.answers[name]) for question, name in asked if name]
    covered = {key for question, _answer in answered for key in question.keys}
    said = [{"label": _(question.label), "value": _(answer.label)} for question, answer in answered]
    return [row for row in rows if row["key"] not in covered] + said


def _answers(declaration: Declaration, now: Provisional) -> list[dict[str, Any]]:
    """All that she has said, step by step, each with its way back."""
    rule, parts = declaration.rule, dict[str, list[display.Row]]()
    for row in (row for section in display.declared(rule, now.data) for row in section["rows"]):
        parts.setdefault(step_of(declaration, Problem(row["key"], Message(""))), []).append(row)
    files = [file for file in declaration.ownership.attachments.all() if not declaration.is_with_measurer]
    parts["documents"] = [{"label": file.get_kind_display(), "value": file.name} for file in files]
    notes = {}
    for spec in rule.fields.values():
        if spec.proposed and spec.key not in declaration.draft:
            why = rule.why_proposed(now.data, documents_of(declaration))
            step = step_of(declaration, Problem(spec.key, Message("")))
            notes[step] = why and display.say(why)
            parts[step] = _with_questions(declaration, parts.get(step, []))
    return [
        {"key": key, "title": title, "url": url, "rows": parts.get(key, []), "note": notes.get(key)}
        for key, (title, url) in steps_of(declaration).items()
        if key != "review"
    ]


def _review_and_submit(request: UserRequest, declaration: Declaration) -> HttpResponse:
    rule, now = declaration.rule, provisional(declaration)
    declaration.ruled_change, chosen, declaration.work = "", declaration.work, ""
    change = None if now.blockers else changes.classify(declaration, now.data, now.season)
    statements = {key: display.say(text) for key, text in rule.attestations(now.data, now.edition).items()}
    statements["whole"] = _("I have read the whole declaration, and it is true.")
    doubted = now.rating.doubts if now.rating else []
    doubts = {doubt.key: display.finding_text(rule, now.data, doubt) for doubt in doubted}
    is_acting = bool(declaration.instruction_id) and not declaration.ownership.is_managed_by(request.user)
    is_by_statement = any(f"attest_{key}" in request.POST for key in statements)
    said = _already_said(declaration, doubted)
    answered = {f"because_{key}": text for key, text in said.items()} | {f"right_{key}": True for key in said}
    form = bind(
        request,
        SubmitForm,
        doubts=doubts,
        # A page asks for one attestation. A program may still tick each statement.
        statements=statements
        if is_by_statement
        else {"all": _("The owner attests all of this.") if is_acting else _("I attest all of this.")},
        asks_work=bool(change and submitting.asks_about_work(declaration, change)),
        initial={"work": chosen, "altered_on": declaration.altered_on, **answered},
    )

    def submit(**answers: Any) -> None:
        seen = request.POST.get("revision", "")
        submitting.declaration_submit(
            actor=request.user,
            declaration=declaration,
            revision=declaration.revision if seen == str(declaration.revision) else 0,
            attested=list(statements),
            sends_receipt=True,
            work=answers.get("work", ""),
            altered_on=answers.get("altered_on"),
            answers={key: answers[f"because_{key}"] for key in doubts},
        )

    context = {
        **declaration_context(declaration, now, change, request.user),
        **wizard_context(declaration, "review", now),
    }
    act = confirmed(request, declaration.boat_id, submit)
    return form_page(
        request,
        form,
        telling(request, declaration.boat_id, act) if is_acting else act,
        template="certificates/submit.html",
        title=_("Submit to the council"),
        subject=declaration.boat,
        back=request.path,
        done=_("It is waiting in the queue.")
        if is_acting
        else _("Thank you. The council has your declaration, and will answer by email."),
        may_choose_looks=may_choose_looks(request.user, declaration.ownership),
        is_complete=not now.blockers,
        statements=statements.values(),
        answers=_answers(declaration, now),
        is_next_years=now.season > today().year,
        is_for_the_owner=declaration.is_with_measurer and rule.policy.declared_by == "owner",
        **context,
    )


@login_required
def work_done(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = get_object_or_404(Declaration, pk=pk)
    require(declaration.is_written_by(request.user))

    def confirm(altered_on: date) -> None:
        submitting.work_confirm(actor=request.user, declaration=declaration, altered_on=altered_on)

    return form_page(
        request,
        bind(request, WorkForm),
        confirmed(request, declaration.boat_id, confirm),
        title=_("Confirm that the work is done"),
        subject=declaration.boat,
        intro=_("If the approval no longer covers her, the council looks again before her new certificate is issued."),
        back=reverse("declaration", args=[pk]),
    )
