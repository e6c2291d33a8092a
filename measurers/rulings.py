"""What follows an inspection that is not compliant."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.declarations import declaration_create
from boats.models import OPEN, Status
from certificates.amending import boat_to_judge, certificate_invalidate
from certificates.issuing import carried_over, current_certificate
from measurers.marks import standing_reports
from measurers.models import Reply, Report, Ruling
from rules.core.compare import with_values
from rules.forms import without_inapplicable


def awaiting_ruling() -> QuerySet[Report]:
    return standing_reports().filter(is_compliant=False, ruling=None).order_by("signed_at")


@transaction.atomic
def report_reply(*, actor: User, report: Report, text: str) -> Reply:
    inspection = report.inspection
    require(inspection.ownership.is_managed_by(actor))
    boat = inspection.ownership.boat
    audit(actor, gettext_noop("Replied to an inspection"), f"{boat} {report}", boat_id=boat.pk)
    subject = gettext_noop("%(boat)s: the owner has replied")
    notify(
        council(),
        subject,
        gettext_noop("The reply is with the inspection report."),
        inspection.get_absolute_url(),
        boat=boat,
    )
    return Reply.objects.create(report=report, author=actor, text=text)


@transaction.atomic
def report_rule(*, actor: User, report: Report, is_upheld: bool, reason: str) -> Ruling:
    inspection = report.inspection
    boat = boat_to_judge(actor, inspection.certificate, reason)
    if inspection.measurer_id == actor.pk:
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))
    if not awaiting_ruling().filter(pk=report.pk).exists():
        raise Refusal(_("This has already been decided."))
    if is_upheld:
        _uphold(actor, report, reason)
        action, subject = gettext_noop("Upheld an inspection"), gettext_noop("%(boat)s: the inspection is upheld")
    else:
        action, subject = gettext_noop("Dismissed an inspection"), gettext_noop("%(boat)s: the inspection is dismissed")
    audit(actor, action, f"{boat} {report}", boat_id=boat.pk, reason=reason)
    people = [*inspection.ownership.people(), inspection.measurer]
    notify(
        people,
        subject,
        gettext_noop("The council writes: %(reason)s"),
        inspection.get_absolute_url(),
        boat=boat,
        reason=reason,
    )
    return Ruling.objects.create(report=report, is_upheld=is_upheld, reason=reason, decided_by=actor)


def _uphold(actor: User, report: Report, reason: str) -> None:
    """It falls on her latest certificate, which may be a renewal of the one inspected."""
    inspection = report.inspection
    inspected, rule = inspection.certificate, inspection.certificate.rule
    latest = current_certificate(inspected.boat_id, rule)
    assert latest
    if not latest.entry.is_void:
        certificate_invalidate(actor=actor, certificate=latest, reason=reason)
    if inspection.ownership.until:
        return  # The details are the seller's, and stay with her.
    measured = carried_over(
        {reading["path"]: reading["measured"] for reading in report.readings}, inspected, latest.data
    )
    data = without_inapplicable(rule.fields, with_values(latest.data, measured))
    inspection.ownership.declarations.filter(rule_key=rule.key, status__in=OPEN).update(status=Status.WITHDRAWN)
    by_measurer = (
        {"measurer": inspection.measurer, "is_with_measurer": True} if rule.policy.declared_by == "measurer" else {}
    )
    declaration_create(actor, inspection.ownership, rule, rule.starting_from(data), measured=data, **by_measurer)
