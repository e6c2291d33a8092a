"""The public "verified" marks, which follow from a boat's compliant reports."""

from django.db.models import QuerySet

from certificates.issuing import carried_over
from certificates.models import Certificate, Entry
from measurers.models import Report
from rules.core.fields import Data


def standing_reports() -> QuerySet[Report]:
    """Those that no signed correction has replaced."""
    return Report.objects.exclude(inspection__correction__is_signed=True)


def marks_refresh(certificate: Certificate) -> None:
    """Replays all her versions, since a correction can take a mark away and uncover an older one."""
    marks: Data = {}
    earlier = None
    entries = Entry.objects.filter(boat=certificate.boat_id, rule_key=certificate.rule_key).order_by(*Entry.IN_ORDER)
    for version in (entry.certificate for entry in entries.select_related("certificate")):
        marks = carried_over(marks, earlier, version.data) if earlier else {}
        for report in (
            standing_reports().filter(inspection__certificate=version, is_compliant=True).order_by("inspected_on", "pk")
        ):
            mark = {"on": report.inspected_on.isoformat(), "by": report.measurer_name}
            marks |= {reading["path"]: mark for reading in report.readings}
        Entry.objects.filter(pk=version.pk).update(verified=marks, is_verified=bool(marks))
        earlier = version
