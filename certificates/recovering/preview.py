"""What bringing a certificate back has done, for the member who is to confirm it."""

from collections.abc import Iterator

from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import day_of
from boats.models import Declaration, Status
from boats.ownership import lookalikes
from certificates.falls.confirming import owner_to_be
from certificates.models import Cause, Entry, Standing
from certificates.recovering.later_falls import is_answered, recorded_since
from certificates.recovering.lost import Lost
from rules import display


def _ending(entry: Entry) -> str:
    told = {"number": entry.number, "day": formats.date_format(day_of(max(entry.starts_at, entry.ends_at)))}
    if entry.ends_as == Standing.INVALIDATED:
        return _("Certificate %(number)s will be invalid from %(day)s.") % told
    if entry.ends_as == Standing.SUPERSEDED:
        return _("Certificate %(number)s will be superseded from %(day)s.") % told
    return _("Certificate %(number)s has expired.") % told


def consequences(lost: Lost, entry: Entry, before: dict[int, Entry]) -> Iterator[str]:
    certificate, boat = lost.certificate, lost.certificate.boat
    yield _("Certificate %(number)s of %(boat)s will be back in the register from %(day)s, rated %(rating)s.") % {
        "number": entry.number,
        "boat": entry.name,
        "day": formats.date_format(day_of(entry.starts_at)),
        "rating": display.number(entry.main_value, entry.rule.decimals),
    }
    if lost.is_reckoned:
        yield _("This older PDF holds only her figures, so that rating is worked out again. Check it against the PDF.")
    if entry.is_valid:
        yield _("It will be valid today. If she was sold, altered or invalidated after it, record that again.")
    else:
        yield _ending(entry)
    hers = Entry.objects.filter(boat__in=(boat, boat.kept), rule_key=entry.rule_key)
    for other in hers.exclude(pk=entry.pk).order_by("pk"):
        if other.pk in before and other.ends_at < before[other.pk].ends_at:
            yield _ending(other)
        if other.pk not in before and other.boat_id == boat.pk:
            yield _("She was renewed on older figures after the restore. She will get a new certificate, on these.")
        elif other.is_current and other.certificate.data != certificate.data:
            text = _("Her later certificate %(number)s has other figures, and stays. Check that they are right.")
            yield text % {"number": other.number}
    if lost.sold_at:
        day = formats.date_format(day_of(lost.sold_at))
        yield _("It is her buyer’s: she changed hands on %(day)s.") % {"day": day}
    yield owner_to_be(boat.kept.current_ownership())
    if not before and lookalikes(boat.name, boat.sail_number).exclude(pk=boat.pk).exists():
        yield _(
            "Another record has her name or her sail number. If it is the same boat, give this one her owner’s "
            "address afterwards, then merge the two."
        )


def what_it_overrides(lost: Lost) -> Iterator[str]:
    """Decisions that were taken while the office did not know of it."""
    for fall in recorded_since(lost):
        if fall.cause != Cause.SALE and is_answered(lost, fall):
            text = _("Her invalidation or alteration of %(day)s came before it, and does not end it.")
            yield text % {"day": formats.date_format(day_of(fall.effective_at))}
    if Declaration.objects.filter(pk=lost.certificate.declaration_id, status=Status.REFUSED).exists():
        yield _(
            "The council has refused her declaration since the restore. If that stands, invalidate this afterwards."
        )
