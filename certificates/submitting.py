"""The declarer's moves that concern the register: submitting, and reporting work on the boat."""

from collections.abc import Collection, Mapping
from datetime import date
from functools import partial

from django.db import transaction
from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from boats.acting.instructions import Word, instruction_record
from boats.declarations import (
    Provisional,
    declaration_for_writing,
    declaration_lock,
    declaration_start,
    provisional,
    require_status,
)
from boats.letters.telling import tell
from boats.models import Boat, Declaration, Ownership, Status, Work
from boats.ownership import ownership_lock
from boats.uploads import atomic_with_files
from certificates.changes import Change, classify
from certificates.falls.alterations import alteration_record, declared_alteration_record
from certificates.falls.outstanding import outstanding, undeclared
from certificates.issuing import current_certificate
from certificates.models import Cause, Certificate, Fall
from certificates.past.completing import to_complete
from certificates.reviewing import issue_reviewed, premature, review_of, send_to_council
from rules import display
from rules.catalogue import RULES
from rules.core.rule import Rule
from rules.display import problems_text


def declaration_begin(*, actor: User, ownership: Ownership, rule: Rule, word: Word | None = None) -> Declaration:
    """From her last certificate, or from what the council's file gave. Neither is an owner's, so both suit a buyer."""
    last, kept = current_certificate(ownership.boat_id, rule), to_complete(ownership.boat_id, rule)
    known = last.data if last else kept and kept.draft
    draft = {**known, "name": Boat.objects.get(pk=ownership.boat_id).name} if known else {}
    return declaration_start(actor=actor, ownership=ownership, rule=rule, draft=draft, word=word)


def _know_her_falls(declaration: Declaration) -> list[Fall]:
    falls = outstanding(declaration.boat_id, declaration.rule)
    declaration.falls_known = [fall.pk for fall in falls]
    return falls


def asks_about_work(declaration: Declaration, change: Change) -> bool:
    """Also when the new figures are a measurer's or the council's, if they are how she declares an alteration."""
    if change.alters_the_boat:
        return True
    is_hers = declaration.rule.policy.declared_by == "owner" and any(
        d.role != "descriptive" for d in change.differences
    )
    return is_hers and any(f.cause == Cause.ALTERATION for f in outstanding(declaration.boat_id, declaration.rule))


@transaction.atomic
def declaration_submit(
    *,
    actor: User,
    declaration: Declaration,
    revision: int,
    attested: Collection[str],
    work: str = "",
    altered_on: date | None = None,
    answers: Mapping[str, str] | None = None,
    sends_receipt: bool = False,
) -> Declaration:
    """`answers` are by each doubt's key. One with no answer reaches the reviewer as unanswered."""
    declaration = declaration_for_writing(actor, declaration)
    rule = declaration.rule
    require(declaration.is_with_measurer == (rule.policy.declared_by == "measurer"))
    if revision != declaration.revision:
        raise Refusal(_("This declaration has changed since you opened the page. Read it again."))
    now = provisional(declaration)
    if now.blockers:
        raise Refusal(problems_text(rule, now.data, now.blockers))
    if not {"whole", *rule.attestations(now.data, now.edition)} <= set(attested):
        raise Refusal(_("Tick each statement to attest it."))
    declaration.work, declaration.ruled_change = work, ""
    change = classify(declaration, now.data, now.season)
    if not asks_about_work(declaration, change):
        declaration.work = ""
    elif work not in Work.values:
        raise Refusal(_("Say whether the work is done."), "work")
    change.require_allowed()
    if declaration.work == Work.DONE:
        declared_alteration_record(actor, declaration, change.own, altered_on)
    declaration.altered_on = altered_on if declaration.work == Work.DONE else None
    if obstacle := premature(declaration, now) or undeclared(declaration, now.data, _know_her_falls(declaration)):
        raise Refusal(obstacle)
    if declaration.ownership.is_managed_by(actor):
        declaration.instruction = None
    declaration.answers, declaration.sail_rows = dict(answers or {}), None
    declaration.submitted, declaration.submitted_by, declaration.attested_year = now.data, actor, today().year
    send_to_council(actor, declaration)
    if sends_receipt:
        _receipt(actor, declaration, now)
    return declaration


def _receipt(actor: User, declaration: Declaration, now: Provisional) -> None:
    def answers() -> str:
        view = display.explained(declaration.rule, now.data, now.rating.to_json() if now.rating else None)
        rows = [*view.get("headline", ()), *(row for section in view["declared"] for row in section["rows"])]
        lines = [f"{row['label']} — {row['value']}" for row in rows]
        for sail in view["sails"]:
            figures = (value["stated"] or f"{value['short']} {value['value']}" for value in sail["values"])
            lines.append(f"{sail['title']} — {' · '.join(figures)}")
        return "\n".join(lines)

    # An owner is shown what the council has declared for her.
    send = partial(tell, declaration.ownership) if declaration.instruction_id else partial(notify, [actor])
    send(
        gettext_noop("%(boat)s: we have your declaration"),
        gettext_noop(
            "The council will look at it, and answer you. Her rating is provisional until then. "
            "Here is what you declared.\n\n%(answers)s"
        ),
        reverse("declaration", args=[declaration.pk]),
        boat=declaration.boat,
        answers=lazy(answers, str)(),
    )


@transaction.atomic
def work_confirm(*, actor: User, declaration: Declaration, altered_on: date) -> Certificate | None:
    """Issues an approved change. If the approval has lapsed, the council reviews it again."""
    declaration = declaration_lock(declaration)
    require(declaration.is_written_by(actor))
    require_status(declaration, Status.APPROVED)
    planned = review_of(declaration)
    is_approved = planned.is_approved
    declared_alteration_record(actor, declaration, planned.change.own, altered_on)
    declaration.work, declaration.altered_on = Work.DONE, altered_on
    _know_her_falls(declaration)
    review = review_of(declaration)
    if premature(declaration, review.now):
        # The work was done sooner than planned, so she has a year to mend.
        declaration.status = Status.DRAFT
        declaration.save()
    elif is_approved and declaration.decided_by and not review.obstacle:
        return issue_reviewed(actor, declaration.decided_by, review)
    else:
        send_to_council(actor, declaration)
    return None


@atomic_with_files()
def alteration_report(
    *, actor: User, ownership: Ownership, rule: Rule, altered_on: date, reason: str, word: Word | None = None
) -> None:
    """For an alteration that cannot be declared yet, or that a measurer must measure.

    Words cannot tell which rules measure it, so it ends her certificates under `rule` and under every other.
    """
    ownership = ownership_lock(ownership)
    if word:
        instruction_record(actor, ownership, word, gettext_noop("Reported an alteration for an owner"))
    else:
        require(ownership.is_managed_by(actor))
    alteration_record(actor=actor, ownership=ownership, rules=RULES.values(), altered_on=altered_on, reason=reason)
    audit(actor, gettext_noop("Reported an alteration"), ownership.boat, boat_id=ownership.boat_id, reason=reason)
