"""Each process says, twice a minute, that it is alive."""

from datetime import datetime, timedelta

from django.utils import timezone

from jauge.models import Pulse

WORKER, SITE, DAILY, _EXPECTED = "worker", "site", "daily", "worker-expected"
EVERY_SECONDS = 30
LONGEST_SILENCE = timedelta(minutes=3)


def expect_a_worker() -> None:
    """So that one that never starts is missed too."""
    Pulse.objects.get_or_create(name=_EXPECTED)


def silent_since(name: str, longest: timedelta = LONGEST_SILENCE) -> datetime | None:
    last = Pulse.last(name)
    return last if last and last < timezone.now() - longest else None


def worker_silent_since() -> datetime | None:
    if Pulse.last(WORKER):
        return silent_since(WORKER)
    # An office that has never had a worker may run `jauge daily` by the clock instead.
    if Pulse.last(DAILY):
        return silent_since(DAILY, timedelta(hours=25))
    return silent_since(_EXPECTED)
