"""Days as the authority counts them, whatever the server's zone."""

from datetime import date, datetime, time

from django.utils import timezone


def day_of(moment: datetime) -> date:
    return moment.astimezone(timezone.get_default_timezone()).date()


def today() -> date:
    return day_of(timezone.now())


def start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, timezone.get_default_timezone())


def end_of(day: date) -> datetime:
    return datetime.combine(day, time.max, timezone.get_default_timezone())
