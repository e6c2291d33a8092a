"""Days as the authority counts them, whatever the server's zone."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo

from django.utils import timezone

_EPOCH, _MILLISECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(milliseconds=1)


def day_of(moment: datetime) -> date:
    return moment.astimezone(timezone.get_default_timezone()).date()


def today() -> date:
    return day_of(timezone.now())


def start_of(day: date, zone: tzinfo | None = None) -> datetime:
    return datetime.combine(day, time.min, zone or timezone.get_default_timezone())


def end_of(day: date, zone: tzinfo | None = None) -> datetime:
    return datetime.combine(day, time.max, zone or timezone.get_default_timezone())


def as_number(moment: datetime) -> int:
    """As a phone counts time, in milliseconds."""
    return (moment - _EPOCH) // _MILLISECOND


def as_moment(number: int) -> datetime:
    return _EPOCH + number * _MILLISECOND
