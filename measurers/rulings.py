"""What follows an inspection that is not compliant."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.declarations import declaration_create, open_declaration, rebase
from boats.letters.telling import tell
from boats.models import Status
from certificates.amending import boat_to_judge
from certificates.issuing import carried_over, current_certificate, fall_record
from certificates.models import Cause, Certificate
from certificates.notices import tell_invalidated
from measurers.marks import standing_reports
from measurers.models import Inspection, Reply, Report, Ruling
from measurers.sheet import FAILED, agrees, judged_values, rated_with
from rules.core.compare import later_values, with_values
from rules.core.fields import Data
from rules.core.merging import merged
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
    boat = boat_to_judge(actor, inspection.certificate, reason, ever_measured=False)
    if inspection.measurer_id == actor.pk:
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))
    if not awaiting_ruling().filter(pk=report.pk).exists():
        raise Refusal(_("This has already been decided."))
    inspection.ownership.refresh_from_db()
    if is_upheld:
        _uphold(actor, report, reason)
        action, subject = gettext_noop("Upheld an inspection"), gettext_noop("%(boat)s: the inspection is upheld")
    else:
        action, subject = gettext_noop("Dismissed an inspection"), gettext_noop("%(boat)s: the inspection is dismissed")
    audit(actor, action, f"{boat} {report}", boat_id=boat.pk, reason=reason)
    tell(
        inspection.ownership,
        subject,
        gettext_noop("The council writes: %(reason)s"),
        inspection.get_absolute_url(),
        also=[inspection.measurer],
        boat=boat,
        reason=reason,
    )
    return Ruling.objects.create(report=report, is_upheld=is_upheld, reason=reason, decided_by=actor)


def _carried_readings(report: Report, latest: Certificate) -> Data:
    readings = {reading["path"]: reading["measured"] for reading in report.readings}
    return carried_over(readings, report.inspection.certificate, latest.data)


def _still_wrong(report: Report, latest: Certificate) -> bool:
    """Whether her latest certificate rests on the state that was inspected, or on one that has been put right."""
    inspected, rule = report.inspection.certificate, latest.rule
    if (rule.measured_on(latest.data) or report.inspected_on) > report.inspected_on:
        return False
    if FAILED in report.checks.values() and latest.declaration.ownership_id == report.inspection.ownership_id:
        return True
    judged = carried_over(judged_values(report.readings), inspected, latest.data)
    if report.faults and rule.inspection_faults(rated_with(latest, judged)):
        return True
    now = later_values(rule, inspected.data, latest.data)
    # A correction or a renewal shares the inspected declaration, whose work came before the inspection.
    since = latest.boat.certificates.filter(rule_key=rule.key, pk__gt=inspected.pk)
    since = since.exclude(declaration=inspected.declaration_id)
    is_altered = since.filter(declaration__altered_on__gte=report.inspected_on).exists()
    return any(
        value.value == reading["declared"] or not (is_altered or agrees(value.field, value.value, reading))
        for reading in report.readings
        if not reading["within"] and (value := now.get(reading["path"]))
    )


def _uphold(actor: User, report: Report, reason: str) -> None:
    inspection = report.inspection
    inspected, rule, ownership = inspection.certificate, inspection.certificate.rule, inspection.ownership
    latest = current_certificate(inspected.boat_id, rule)
    if latest is None:
        raise Refusal(
            _(
                "This record is merged into another. Dismiss the report, and invalidate her certificate on the other "
                "record if it is wrong too."
            )
        )
    if not _still_wrong(report, latest):
        return
    data = without_inapplicable(rule.fields, with_values(latest.data, _carried_readings(report, latest)))
    fall, voided = fall_record(
        actor=actor,
        ownership=ownership,
        rules=[rule],
        cause=Cause.NON_COMPLIANCE,
        effective_at=timezone.now(),
        reason=reason,
        measured=data,
    )
    if voided:
        tell_invalidated(fall, latest)
    if ownership.until is None:  # Otherwise the details are the seller's, and stay with her.
        _offer_measured_values(actor, inspection, latest, data)


def _offer_measured_values(actor: User, inspection: Inspection, latest: Certificate, data: Data) -> None:
    rule, ownership = latest.rule, inspection.ownership
    waiting, is_measurers = open_declaration(ownership, rule), rule.policy.declared_by == "measurer"
    if waiting is None:
        declaration_create(
            actor,
            ownership,
            rule,
            rule.starting_from(data),
            measured=data,
            measurer=inspection.measurer,
            is_with_measurer=is_measurers,
        )
    elif not (is_measurers or waiting.is_with_measurer):
        # Her own changes stay, and she attests them again beside the measurer's values.
        rebase(waiting, latest.data, data)
        waiting.measured = merged(rule, latest.data, data, waiting.measured or latest.data)[0]
        waiting.status, waiting.measurer = Status.DRAFT, inspection.measurer
        waiting.save()
