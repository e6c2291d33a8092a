"""Whether the certificate that a boat is scored on was valid when she raced."""

from datetime import datetime, timedelta

from django.utils import formats, timezone
from django.utils.translation import gettext as _

from accounts.calendar import day_of, end_of, start_of
from boats.models import Boat
from certificates.models import Entry, Standing
from regattas.course import Course, courses_of
from regattas.models import Entrant, Race, Regatta
from regattas.ratings.listing import Starter, entry_list, names_of, once_each


def _sailed_until(course: Course, entrant: Entrant) -> datetime:
    """Her finish, as nearly as it is known. With no time of start, only its day is."""
    race, finish = course.race, course.finish_of(entrant)
    elapsed = (finish and finish.elapsed) or 0
    by_the_clock = course.moment_after(entrant, elapsed)
    if by_the_clock is None:
        return end_of(max(race.expected_on, race.day + timedelta(seconds=elapsed)), race.regatta.zone)
    if finish is None:
        # All that is known is that she is at sea until the day on which she is expected.
        return max(by_the_clock, start_of(race.expected_on, race.regatta.zone))
    return by_the_clock


def is_covered(entry: Entry, course: Course, entrant: Entrant) -> bool:
    """From her start to her finish, by that certificate or others of the same rating, such as one under a new name."""
    end_of_day = end_of(course.race.day, course.race.regatta.zone)
    start, until = course.moment_after(entrant, 0) or end_of_day, _sailed_until(course, entrant)
    if entry.starts_at <= start and until < entry.ends_at:
        return True
    records = Boat.records_of(entry.boat.kept.pk)
    hers = Entry.objects.filter(boat__in=records, rule_key=entry.rule_key).order_by("starts_at")
    # If she started with none, one that was issued later that day counts.
    latest_issue = start if any(each.starts_at <= start < each.ends_at for each in hers) else end_of_day
    ever_valid = [each for each in hers if each.starts_at < each.ends_at]
    covered_until = start
    for each in ever_valid:
        if each.main_value == entry.main_value and each.starts_at <= max(covered_until, latest_issue):
            covered_until = max(covered_until, each.ends_at)
    return until < covered_until


def is_uncovered(course: Course, boat: Starter) -> bool:
    rated, outcome = course.rated(boat), course.outcome(boat)
    if course.race.is_abandoned_for(boat.entrant.fleet) or course.race.fleet not in ("", boat.entrant.fleet):
        return False
    if not (rated and rated.entry and outcome and outcome.code != "DNC"):
        return False
    return not is_covered(rated.entry, course, boat.entrant)


def uncovered_in(course: Course) -> list[str]:
    """One line, or none."""
    found = once_each([boat for boat in entry_list(course.race.regatta) if is_uncovered(course, boat)])
    text = _("%(race)s: scored on a certificate that was not valid for this race: %(boats)s.")
    return [text % {"race": course.race, "boats": names_of(found)}] if found else []


def first_race_to_change(entrant: Entrant) -> Race | None:
    """Of the races that have her present rating, the first after the last that she sailed on a valid certificate."""
    courses = [course for course in courses_of(entrant.regatta) if entrant.starter not in course.kept]
    entry, first = entrant.frozen.entry if entrant.frozen else None, 0
    for position, course in enumerate(courses, 1):
        # Its times may still be on paper.
        is_sailed = course.finishes or _sailed_until(course, entrant) <= timezone.now()
        if entry and is_sailed and is_covered(entry, course, entrant):
            first = position
    return courses[first].race if first < len(courses) else None


def late_falls(regatta: Regatta) -> list[str]:
    """Certificates that fell during the event, though after she had raced. No race's own check names them."""
    close, courses = end_of(regatta.ends_on, regatta.zone), courses_of(regatta)
    text = _("%(boat)s: certificate %(number)s was invalidated on %(day)s, after her last race.")
    lines = []
    for boat in once_each(entry_list(regatta)):
        entry = boat.entrant.frozen.entry if boat.entrant.frozen else None
        if entry is None or entry.ends_as != Standing.INVALIDATED or entry.ends_at > close:
            continue
        if not any(is_uncovered(course, boat) for course in courses):
            day = formats.date_format(day_of(entry.ends_at))
            lines.append(text % {"boat": boat.name, "number": entry.number, "day": day})
    return lines


def certificate_checks(regatta: Regatta) -> list[str]:
    return [*(line for course in courses_of(regatta) for line in uncovered_in(course)), *late_falls(regatta)]
