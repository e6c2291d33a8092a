"""Race times as a committee types them, and corrected times. Fractions keep every half second exact."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction

from rules.core.messages import BadValue, _, excerpt
from rules.core.typed import read_date

CODES = ("DNC", "DNS", "OCS", "UFD", "BFD", "NSC", "DNF", "RET", "DSQ", "DNE")
LONGEST = timedelta(days=100)
_CLOCK = r"(\d{1,4}) ?[:.h ] ?(\d\d?) ?(?:[:.m' ]|min) ?(\d\d?) ?[s\"]?"
_TIME = re.compile(rf"(?:(\d{{1,2}}) ?[dj] ?|\+(\d{{1,2}}) |([\d/-]{{8,10}})[ t])?{_CLOCK}", re.ASCII)


def _parts(typed: str) -> tuple[int | None, str | None, int, int, int]:
    match = _TIME.fullmatch(" ".join(typed[:60].lower().split()))
    if not match or int(match[5]) > 59 or int(match[6]) > 59:
        hint = _("“%(typed)s” is not a time. Give hours, minutes and seconds, like 2:05:30, or a code such as DNF.")
        raise BadValue(hint, typed=excerpt(typed))
    days = match[1] or match[2]
    return int(days) if days else None, match[3], int(match[4]), int(match[5]), int(match[6])


def _checked(elapsed: timedelta) -> int:
    if not timedelta(0) < elapsed <= LONGEST:
        raise BadValue(_("A finish must come after the start, and within %(most)s days of it."), most=LONGEST.days)
    return int(elapsed.total_seconds())


def read_elapsed(typed: str) -> int:
    """Seconds, from "2:05:30", "26:05:30" or "1d 2:05:30"."""
    days, day, hours, minutes, seconds = _parts(typed)
    if day:
        raise BadValue(_("This race takes elapsed times, so leave out the date."))
    return _checked(timedelta(days=days or 0, hours=hours, minutes=minutes, seconds=seconds))


def read_time_of_day(typed: str) -> time:
    days, day, hours, minutes, seconds = _parts(typed)
    if days or day or hours > 23:
        raise BadValue(_("Give a time of day, like 14:05:00."))
    return time(hours, minutes, seconds)


def unambiguous(moment: datetime) -> datetime:
    if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
        raise BadValue(_("The clocks change at this hour, so it is ambiguous. Use elapsed times for this race."))
    return moment.astimezone(UTC)


def elapsed_until(typed: str, start: datetime) -> int:
    """Seconds from a start in its local zone. A bare time before the start's is on the next day."""
    days, day, hours, minutes, seconds = _parts(typed)
    clock = read_time_of_day(f"{hours}:{minutes}:{seconds}")
    finished_on = read_date(day) if day else start.date() + timedelta(clock < start.time() if days is None else days)
    if abs(finished_on - start.date()) > LONGEST:
        return _checked(timedelta(0))
    # In UTC, so that a night on which the clocks change has its true length.
    return _checked(unambiguous(datetime.combine(finished_on, clock, start.tzinfo)) - start.astimezone(UTC))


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
