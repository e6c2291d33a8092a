"""Each process says, twice a minute, that it is alive."""

from datetime import datetime, timedelta

from django.utils import timezone

from jauge.models import Pulse

WORKER, SITE = "worker", "site"
EVERY_SECONDS = 30
LONGEST_SILENCE = timedelta(minutes=3)


def expect_a_worker() -> None:
    """So that one that never starts is missed too."""
    Pulse.objects.get_or_create(name=WORKER)


def silent_since(name: str) -> datetime | None:
    last = Pulse.last(name)
    return last if last and last < timezone.now() - LONGEST_SILENCE else None
