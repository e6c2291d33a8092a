"""Race times as a committee types them, and corrected times. Fractions keep every half second exact."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from itertools import chain
from statistics import median
from typing import NamedTuple

from rules.core.messages import BadValue, _, excerpt
from rules.core.typed import read_date
from rules.scoring.codes import CODES as CODES
from rules.scoring.codes import PENALTIES as PENALTIES
from rules.scoring.codes import WITH_POINTS as WITH_POINTS
from rules.scoring.codes import read_marks
from rules.scoring.codes import require_whole as require_whole

FAR = 3
"""A time this many times longer or shorter than the fleet's middle one is asked about."""
LONGEST = timedelta(days=100)
DAY = 24 * 3600
SLOWEST_KNOTS = 1
HULL_SPEED = 2.43
"""In knots, for each square root of a metre of length."""
FAIR_TIDE = 1.5
"""How many times her hull speed a boat can make over a course, with a tide under her."""
_CLOCK = r"(\d{1,4}) ?[:.h ] ?(\d\d?) ?(?:[:.m' ]|min|mn) ?(\d\d?)(?:[.,](\d{1,3}))? ?(?:s|sec|\"|'')?"
_TIME = re.compile(rf"(?:(\d{{1,2}}) ?[dj] ?|\+(\d{{1,2}}) |([\d/-]{{8,10}})[ t])?{_CLOCK}", re.ASCII)


class Entered(NamedTuple):
    time: str
    code: str = ""
    points: Fraction | None = None


def read_entered(typed: str) -> Entered:
    """Released. `read_marks` also gives a percentage and an average."""
    time, marks = read_marks(typed)
    points = next((mark.points for mark in marks if mark.points is not None), None)
    return Entered(time, " ".join(mark.code for mark in marks), points)


def _in_full(typed: str) -> str:
    """Writes out the short forms: 134107, and 1:02:41:07 with its day."""
    text = " ".join(typed[:60].lower().replace("’", "'").split())
    text = re.sub(r"(?<![^ dj])(\d\d?)(\d\d)(\d\d)$", r"\1:\2:\3", text, flags=re.ASCII)
    return re.sub(r"^(\d\d?):(?=\d\d?:\d\d:\d\d)", r"\1d ", text, flags=re.ASCII)


def _parts(typed: str) -> tuple[int | None, str | None, int, int, int]:
    """Tenths are rounded, so the seconds can come to 60."""
    match = _TIME.fullmatch(_in_full(typed))
    if not match or int(match[5]) > 59 or int(match[6]) > 59:
        hint = _("“%(typed)s” is not a time. Give hours, minutes and seconds, like 2:05:30, or a code such as DNF.")
        raise BadValue(hint, typed=excerpt(typed))
    days, seconds = match[1] or match[2], int(match[6]) + ((match[7] or "0")[0] >= "5")
    return int(days) if days else None, match[3], int(match[4]), int(match[5]), seconds


def _checked(elapsed: timedelta) -> int:
    if not timedelta(0) < elapsed <= LONGEST:
        raise BadValue(_("A finish must come after the start, and within %(most)s days of it."), most=LONGEST.days)
    return int(elapsed.total_seconds())


def read_elapsed(typed: str) -> int:
    """Seconds, from "2:05:30", "26:05:30" or "1d 2:05:30". A stopwatch's "41:07.5" has no hours."""
    if stopwatch := re.fullmatch(
        r"\s*(\d\d?)(?::|'|mn|min|m) ?([0-5]\d)(?:(?:[.,](\d|\d{3}))|,(\d\d)|(?<!:\d\d)[s\"]?)\s*", typed
    ):
        typed = f"{int(stopwatch[1]) // 60}:{int(stopwatch[1]) % 60}:{stopwatch[2]}.{stopwatch[3] or stopwatch[4] or 0}"
    days, day, hours, minutes, seconds = _parts(typed)
    if day:
        raise BadValue(_("This race takes elapsed times, so leave out the date."))
    return _checked(timedelta(days=days or 0, hours=hours, minutes=minutes, seconds=seconds))


def read_time_of_day(typed: str) -> time:
    days, day, hours, minutes, seconds = _parts(typed)
    if days or day or hours > 23:
        raise BadValue(_("Give a time of day, like 14:05:00."))
    return time(hours, minutes, min(seconds, 59))


def read_start(typed: str) -> time:
    """A start is on the minute as a rule, so here "14:05", "1405" and "14h" can mean nothing else."""
    short = re.fullmatch(r"(\d\d?)(?: ?[:.h]? ?(\d\d)(?: ?(?:mn|min))?| ?h)", typed.strip().lower(), re.ASCII)
    return read_time_of_day(f"{short[1]}:{short[2] or 0}:00" if short else typed)


def unambiguous(moment: datetime) -> datetime:
    if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
        raise BadValue(_("The clocks change at this hour, so it is ambiguous. Use elapsed times for this race."))
    return moment.astimezone(UTC)


def names_its_day(typed: str) -> bool:
    days, day, *_clock = _parts(typed)
    return days is not None or day is not None


def elapsed_between(start: datetime, finish: datetime) -> int:
    # In UTC, so that a night on which the clocks change has its true length.
    return _checked(finish.astimezone(UTC).replace(microsecond=0) - start.astimezone(UTC))


def elapsed_until(typed: str, start: datetime, days_later: int = 0) -> int:
    """Seconds from a start in its local zone. A time with no day is `days_later`, and never before the start."""
    days, day, hours, minutes, seconds = _parts(typed)
    carried, seconds = max(0, seconds - 59), min(seconds, 59)
    clock = read_time_of_day(f"{hours}:{minutes}:{seconds}")
    if days is None:
        days = days_later or int(clock < start.time())
    finished_on = read_date(day) if day else start.date() + timedelta(days)
    if abs(finished_on - start.date()) > LONGEST:
        return _checked(timedelta(0))
    finished = unambiguous(datetime.combine(finished_on, clock, start.tzinfo)) + timedelta(seconds=carried)
    return elapsed_between(start, finished)


def is_far(elapsed: int, fleet: Sequence[int]) -> bool:
    """`fleet` holds her own time too. Alone, she is asked about only if she took most of a day or more."""
    if len(fleet) < 2:
        return elapsed > 18 * 3600
    # Of two, the middle would be half hers, so she is compared with the other.
    middle = sum(fleet) - elapsed if len(fleet) == 2 else median(fleet)
    return not middle / FAR <= elapsed <= middle * FAR


def is_credible(knots: float, length: float) -> bool:
    """As the average over a course, for a displacement hull of that many metres."""
    return SLOWEST_KNOTS <= knots <= FAIR_TIDE * HULL_SPEED * math.sqrt(length)


def are_days_doubtful(undated: Sequence[int], dated: Sequence[int]) -> bool:
    """Whether the fleet would finish closer together if its first undated times were a day later, or its last a day
    sooner. That is what finishes on either side of midnight look like."""

    def spread(times: Sequence[int]) -> int:
        return max([*times, *dated]) - min([*times, *dated])

    times = sorted(undated)
    later = ([*(each + DAY for each in times[:cut]), *times[cut:]] for cut in range(1, len(times) + 1))
    sooner = ([*times[:cut], *(each - DAY for each in times[cut:])] for cut in range(len(times)) if times[cut] > DAY)
    return any(spread(moved) < spread(times) for moved in chain(later, sooner))


def fits_another_day(elapsed: int, factor: float, others: Sequence[float]) -> bool:
    """Whether a day more or less would bring her corrected time nearer to the middle one of the `others`."""
    gap = median(others) - elapsed * factor
    return abs(gap) > DAY * factor / 2 and (gap > 0 or elapsed > DAY)


def nearest_second(seconds: Fraction) -> int:
    return math.floor(seconds + Fraction(1, 2))


def on_time(elapsed: int, factor: Fraction) -> int:
    return nearest_second(elapsed * factor)


def on_distance(elapsed: int, seconds_per_mile: Fraction, miles: Fraction) -> int:
    return nearest_second(elapsed - seconds_per_mile * miles)


def owed_per_hour(giver: Fraction, taker: Fraction) -> Fraction:
    """How much longer the taker may be, for each hour that the giver sails, and still tie."""
    return 3600 * (giver / taker - 1)


def places(corrected: Sequence[int]) -> list[int]:
    """Equal times share a place, and the next place is skipped."""
    in_order = sorted(corrected)
    return [in_order.index(seconds) + 1 for seconds in corrected]


def as_clock(seconds: int) -> str:
    minutes, second = divmod(abs(seconds), 60)
    return f"{'−' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02d}:{second:02d}"
