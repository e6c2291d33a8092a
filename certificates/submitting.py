"""The declarer's moves that concern the register: submitting, and reporting work on the boat."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import start_of, today
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.declarations import declaration_for_writing, declaration_lock, declaration_start, provisional, require_status
from boats.models import Declaration, Ownership, Status, Work
from boats.ownership import ownership_lock, require_past
from certificates.changes import classify
from certificates.issuing import certificates_invalidate, current_certificate
from certificates.models import Cause, Certificate
from certificates.reviewing import issue_reviewed, review_of
from rules.core.rule import Rule
from rules.display import problems_text


def declaration_begin(*, actor: User, ownership: Ownership, rule: Rule) -> Declaration:
    """From the boat's last certificate, if she has one: it is public, so it suits a buyer too."""
    last = current_certificate(ownership.boat_id, rule)
    return declaration_start(actor=actor, ownership=ownership, rule=rule, draft=last.data if last else {})


def _invalidate_as_altered(
    actor: User, ownership: Ownership, rule: Rule, altered_on: date | None, reason: str = ""
) -> None:
    if altered_on is None:
        raise Refusal(_("Give the date on which the work was done."), "altered_on")
    require_past(altered_on, "altered_on")
    if ownership.since and altered_on < ownership.since:
        # A buyer cannot void what the seller raced with; the sale has already ended the certificate.
        altered_on = ownership.since
    certificates_invalidate(
        actor=actor,
        boat=ownership.boat,
        rules=[rule],
        cause=Cause.ALTERATION,
        effective_at=start_of(altered_on),
        reason=reason,
    )


def _send_to_council(actor: User, declaration: Declaration) -> None:
    declaration.status, declaration.submitted_at = Status.SUBMITTED, timezone.now()
    declaration.revision += 1
    declaration.save()
    boat = declaration.boat
    audit(actor, gettext_noop("Submitted a declaration"), boat, boat_id=boat.pk)
    reviewers = [member for member in council() if not declaration.is_own_of(member)]
    subject, text = gettext_noop("%(boat)s: a declaration to review"), gettext_noop("It is waiting in the queue.")
    notify(reviewers, subject, text, reverse("review", args=[declaration.pk]), boat=boat)


@transaction.atomic
def declaration_submit(
    *,
    actor: User,
    declaration: Declaration,
    revision: int,
    attested: Collection[str],
    work: str = "",
    altered_on: date | None = None,
) -> Declaration:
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
    declaration.work, declaration.ruled_change, declaration.altered_on = work, "", None
    change = classify(declaration, now.data)
    if not change.alters_the_boat:
        declaration.work = ""
    elif work not in Work.values:
        raise Refusal(_("Say whether the work is done."), "work")
    change.require_allowed()
    if declaration.work == Work.DONE:
        _invalidate_as_altered(actor, declaration.ownership, rule, altered_on)
        declaration.altered_on = altered_on
    declaration.submitted, declaration.submitted_by, declaration.attested_year = now.data, actor, today().year
    _send_to_council(actor, declaration)
    return declaration


@transaction.atomic
def work_confirm(*, actor: User, declaration: Declaration, altered_on: date) -> Certificate | None:
    """Issues an approved change. If its season or edition has moved since, the council reviews it again."""
    declaration = declaration_lock(declaration)
    require(declaration.is_written_by(actor))
    require_status(declaration, Status.APPROVED)
    _invalidate_as_altered(actor, declaration.ownership, declaration.rule, altered_on)
    declaration.work, declaration.altered_on = Work.DONE, altered_on
    review = review_of(declaration)
    if review.basis == declaration.approved_basis and declaration.decided_by:
        return issue_reviewed(actor, declaration.decided_by, review)
    _send_to_council(actor, declaration)
    return None


@transaction.atomic
def alteration_report(*, actor: User, ownership: Ownership, rule: Rule, altered_on: date, reason: str) -> None:
    """For an alteration that cannot be declared yet, or that a measurer must measure."""
    ownership = ownership_lock(ownership)
    require(ownership.is_managed_by(actor))
    _invalidate_as_altered(actor, ownership, rule, altered_on, reason)
