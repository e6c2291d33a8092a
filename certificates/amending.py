"""What the council can do to a certificate once it is issued."""

from collections.abc import Callable
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.calendar import start_of, today
from accounts.errors import Refusal
from accounts.models import User
from boats.declarations import open_declaration, rebase
from boats.models import OPEN, Boat, Declaration, Status, Work
from boats.ownership import boat_lock, require_past
from certificates.concerns import Concern, in_the_figures
from certificates.extensions import inspector_checks
from certificates.issuing import certificate_issue, fall_record
from certificates.models import Cause, Certificate, Entry, Reason
from certificates.notices import tell_invalidated, tell_issued
from certificates.reviewing import review_of, send_to_council
from certificates.unweighed import not_issued_with
from rules.core.fields import Data
from rules.core.merging import merged
from rules.core.messages import Invalid
from rules.core.rating import Rating
from rules.display import problems_text
from rules.office import edition_for


def require_impartial(actor: User, boat: Boat, has_a_stake: bool = False, *, ever_measured: bool = True) -> None:
    """With `ever_measured`, also bars whoever has measured or inspected her at any time."""
    declarations = Declaration.objects.filter(boat__in=Boat.records_of(boat.pk))
    measured = declarations.filter(measurer=actor, status__in=(*OPEN, Status.VALIDATED))
    if (
        has_a_stake
        or boat.current_ownership().involves(actor)
        or (ever_measured and (measured.exists() or any(check(actor, boat.pk) for check in inspector_checks)))
    ):
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))


def boat_to_judge(actor: User, certificate: Certificate, reason: str, *, ever_measured: bool = True) -> Boat:
    require_council(actor)
    require_reason(reason)
    boat = boat_lock(certificate.boat_id)
    require_impartial(actor, boat, certificate.declaration.involves(actor), ever_measured=ever_measured)
    return boat


@transaction.atomic
def certificate_invalidate(*, actor: User, certificate: Certificate, reason: str, since: date | None = None) -> None:
    """For non-compliance (JCH A.12.4), from now or from the start of an earlier day."""
    boat = boat_to_judge(actor, certificate, reason)
    if not Entry.objects.get(pk=certificate.pk).is_current:
        raise Refusal(_("A newer certificate has replaced this one. Open that one instead."))
    if since:
        require_past(since, "since")
    fall, voided = fall_record(
        actor=actor,
        ownership=boat.current_ownership(),
        rules=[certificate.rule],
        cause=Cause.NON_COMPLIANCE,
        effective_at=start_of(since) if since else timezone.now(),
        reason=reason,
    )
    if not voided:
        raise Refusal(_("This certificate is already invalid."))
    tell_invalidated(fall, certificate)


@transaction.atomic
def certificate_correct(
    *,
    actor: User,
    certificate: Certificate,
    raw: Data,
    reason: str,
    weigh: Callable[[list[Concern]], None] | None = None,
) -> Certificate:
    """A new version for the same season. It costs the owner no change, and does not restart the renewals.

    `weigh` is given the concerns that the correction raises, and raises unless the member has seen them.
    """
    boat, rule = boat_to_judge(actor, certificate, reason), certificate.rule
    if not Entry.objects.get(pk=certificate.pk).is_valid:
        raise Refusal(_("Only a valid certificate can be corrected."))
    try:
        data = rule.read({"name": boat.name, **raw}, certificate.season)
        rating = rule.compute(data, edition_for(rule, certificate.season), certificate.season)
        rating.require_certifiable()
        if problems := list(rule.check_for_issue(data, None, today())):
            raise Invalid(*problems)
    except Invalid as invalid:
        raise Refusal(problems_text(rule, raw, invalid.problems)) from invalid
    if data == certificate.data:
        raise Refusal(_("Nothing has changed."))
    if weigh and (raised := _concerns_raised(certificate, data, rating)):
        weigh(raised)
        said = "\n".join(concern.text for concern in raised)
        audit(actor, gettext_noop("Weighed a correction’s concerns"), boat, boat_id=boat.pk, reason=said)
    waiting = open_declaration(boat.current_ownership(), rule)
    was_approved = waiting is not None and review_of(waiting).is_approved
    corrected = certificate_issue(
        actor=actor,
        boat=boat,
        declaration=certificate.declaration,
        data=data,
        rating=rating,
        reason=Reason.CORRECTION,
        validator=actor,
        why=reason,
    )
    if waiting:
        declaration_follow(actor, waiting, certificate.data, corrected, was_approved)
    tell_issued(corrected, reason)
    return corrected


def _concerns_raised(certificate: Certificate, data: Data, rating: Rating) -> list[Concern]:
    declaration, rule, season = certificate.declaration, certificate.rule, certificate.season
    as_it_was = rule.compute(certificate.data, edition_for(rule, season), season)
    unseen = not_issued_with(certificate, as_it_was.doubts)
    as_it_was.findings = [finding for finding in as_it_was.findings if finding not in unseen]
    known = in_the_figures(declaration, certificate.data, as_it_was)
    return [concern for concern in in_the_figures(declaration, data, rating) if concern not in known]


def declaration_follow(
    actor: User, declaration: Declaration, before: Data, corrected: Certificate, was_approved: bool
) -> None:
    """An approval survives the correction of a value that the work leaves alone. A clash goes back to review."""
    has_clash = rebase(declaration, before, corrected.data)
    declaration.base = corrected
    if declaration.measured:
        declaration.measured = merged(corrected.rule, before, corrected.data, declaration.measured)[0]
    review = review_of(declaration)
    if declaration.work == Work.PLANNED and not review.change.alters_the_boat:
        declaration.work = ""
    if was_approved and not has_clash and declaration.work and not review.obstacle:
        declaration.approved_basis = review.basis
    elif declaration.status == Status.APPROVED:
        send_to_council(actor, declaration)
    declaration.save()
