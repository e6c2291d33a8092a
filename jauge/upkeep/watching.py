"""Calling for help. Any process of the office can keep the watch, and one does at a time."""

import logging
import threading
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from django.conf import settings
from django.core.files import locks
from django.db import DatabaseError, connection
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext_noop

from accounts.mail import council, mail_for
from accounts.outbox.delivery import send_through
from accounts.outbox.server import PATIENCE, councils_server
from jauge import __version__
from jauge.models import Pulse
from jauge.upkeep import heartbeats
from jauge.upkeep.checks import CHECKS, findings
from jauge.upkeep.findings import Finding

logger = logging.getLogger(__name__)
ROUND_SECONDS = 60
RETRY_AFTER, QUIET_FOR = timedelta(minutes=15), timedelta(hours=1)
REPEAT_IF_URGENT, REPEAT_OTHERWISE = timedelta(days=1), timedelta(days=30)
_unsaved: dict[str, datetime] = {}
"""What this process could not write down. A full disk must not mean a mail each minute."""


def _note(name: str) -> None:
    try:
        Pulse.beat(name)
    except DatabaseError:
        _unsaved[name] = timezone.now()


def _was_within(name: str, span: timedelta) -> bool:
    return any(at and at > timezone.now() - span for at in (Pulse.last(name), _unsaved.get(name)))


def _told(key: str, is_urgent: bool) -> str:
    return f"{'alarm' if is_urgent else 'warning'}:{key}"


def _is_news(key: str, finding: Finding) -> bool:
    repeat = REPEAT_IF_URGENT if finding.is_urgent else REPEAT_OTHERWISE
    return finding.is_mailed and not _was_within(_told(key, finding.is_urgent), repeat)


def _mail_the_council(news: list[Finding]) -> bool:
    """Not through the outbox, which needs the worker and the disk. Says whether any member was reached."""
    is_told = False
    for member in council():
        with translation.override(member.language):
            items = "\n\n".join(f"{finding.text} {finding.remedy}" for finding in news)
        subject, text = gettext_noop("The office needs looking after"), "%(items)s"
        try:
            send_through(
                councils_server(), mail_for(member, subject, text, reverse("health"), {"items": items}), PATIENCE
            )
        except Exception as error:
            logger.warning("A member could not be told of a failed check: %s", error or type(error).__name__)
        else:
            is_told = True
    return is_told


def _raise_the_alarm(found: dict[str, Finding]) -> None:
    news = {key: finding for key, finding in found.items() if _is_news(key, finding)}
    if news and not _was_within("unreached", RETRY_AFTER):
        if _mail_the_council(list(news.values())):
            for key, finding in news.items():
                _note(_told(key, finding.is_urgent))
        else:
            _note("unreached")
    # What has been mended is news if it fails again, but not so soon that a flicker fills their mailboxes.
    mended = [_told(check.key, is_urgent) for check in CHECKS if check.key not in found for is_urgent in (True, False)]
    with suppress(DatabaseError):
        Pulse.objects.filter(name__in=mended, at__lt=timezone.now() - QUIET_FOR).delete()


def _ping() -> None:
    request = urllib.request.Request(settings.JAUGE_PING_URL, headers={"User-Agent": f"Jauge/{__version__}"})
    urllib.request.urlopen(request, timeout=PATIENCE).close()


def keep_watch() -> None:
    found = findings()
    _raise_the_alarm(found)
    is_well = not any(finding.is_urgent for finding in found.values()) and not heartbeats.silent_since(heartbeats.SITE)
    if settings.JAUGE_PING_URL and is_well:
        _ping()


def _for_ever(job: Callable[[], None], seconds: int) -> None:
    complaint = ""
    while True:
        try:
            job()
            complaint = ""
        except Exception as error:
            if complaint != str(error):
                logger.error("The watch failed, and will be tried again: %s", error)
            complaint = str(error)
        connection.close()
        time.sleep(seconds)


def _take_the_watch() -> None:
    """A lock on a file works on a full disk, and passes to another process when this one dies."""
    with (settings.JAUGE_DATA_DIR / "watch.lock").open("ab") as file:
        # After a restart, the worker needs a moment to catch up.
        time.sleep(ROUND_SECONDS)
        locks.lock(file, locks.LOCK_EX)
        _for_ever(keep_watch, ROUND_SECONDS)


def start(process: str) -> None:
    """Two threads, so that a slow mail server stops no heartbeat."""
    beat = partial(Pulse.beat, process)
    threading.Thread(target=_for_ever, args=[beat, heartbeats.EVERY_SECONDS], daemon=True).start()
    threading.Thread(target=_take_the_watch, daemon=True).start()
