"""What the council can do to a certificate once it is issued."""

from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.calendar import day_of, start_of, today
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from boats.models import Boat
from boats.ownership import boat_lock, require_past
from certificates.issuing import certificate_issue, certificates_invalidate
from certificates.models import Cause, Certificate, Entry, Reason
from certificates.notices import tell_issued
from rules.core.fields import Data
from rules.core.messages import Invalid
from rules.display import problems_text
from rules.office import edition_for


def boat_to_judge(actor: User, certificate: Certificate, reason: str) -> Boat:
    require_council(actor)
    require_reason(reason)
    boat = boat_lock(certificate.boat_id)
    if boat.current_ownership().involves(actor):
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))
    return boat


@transaction.atomic
def certificate_invalidate(*, actor: User, certificate: Certificate, reason: str, since: date | None = None) -> None:
    """For non-compliance (JCH A.12.4), from now or from the start of an earlier day."""
    boat = boat_to_judge(actor, certificate, reason)
    if not Entry.objects.get(pk=certificate.pk).is_current:
        raise Refusal(_("A newer certificate has replaced this one. Open that one instead."))
    if since:
        require_past(since, "since")
    effective_at = start_of(since) if since else timezone.now()
    if not certificates_invalidate(
        actor=actor,
        boat=boat,
        rules=[certificate.rule],
        cause=Cause.NON_COMPLIANCE,
        effective_at=effective_at,
        reason=reason,
    ):
        raise Refusal(_("This certificate is already invalid."))
    notify(
        boat.current_ownership().people(),
        gettext_noop("%(boat)s: her certificate is invalidated"),
        gettext_noop("Certificate %(number)s is invalid from %(day)s. The council writes: %(reason)s"),
        reverse("my_boat", args=[boat.pk]),
        boat=boat,
        number=certificate.number,
        day=day_of(effective_at),
        reason=reason,
    )


@transaction.atomic
def certificate_correct(*, actor: User, certificate: Certificate, raw: Data, reason: str) -> Certificate:
    """A new version for the same season. It costs the owner no change, and does not restart the renewals."""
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
    tell_issued(corrected, reason)
    return corrected
