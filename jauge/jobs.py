"""Background work. There is no queue to lose: what is owed can be read from the database, and each job is
idempotent."""

import logging
import os
import time
from collections import Counter
from collections.abc import Callable

from django.contrib.sessions.backends.db import SessionStore
from django.db import InterfaceError, OperationalError, connections

from accounts.calendar import today
from accounts.limits import request_counts_sweep
from accounts.mail import mail_deliver_due
from certificates import seasons
from certificates.documents.keys import KeyProblem, key_warn
from certificates.documents.pdfs import pdfs_make_owed
from certificates.fleet.importing import fleet_files_advance
from certificates.models import ReissueOwed, Season
from jauge.waiting import council_remind
from measurers.report_pdfs import report_pdfs_make_owed

logger = logging.getLogger(__name__)
IDLE_SECONDS = 1
DAILY_EVERY_SECONDS = 3600
_last_complaint: dict[str, str] = {}


def daily() -> Counter[str]:
    outcomes = seasons.season_renew() + seasons.editions_reissue()
    seasons.owners_remind()
    council_remind()
    key_warn()
    request_counts_sweep()
    SessionStore.clear_expired()
    return outcomes


def _asked_by_the_council() -> int:
    if Season.objects.filter(year=today().year, finished_at=None).exists():
        seasons.season_renew()
    if ReissueOwed.objects.exists():
        seasons.editions_reissue()
    return fleet_files_advance()


def _a_few_pdfs() -> int:
    return pdfs_make_owed(most=3) + report_pdfs_make_owed(most=3)


_JOBS: tuple[Callable[[], int], ...] = (mail_deliver_due, _asked_by_the_council, _a_few_pdfs)


def _attempt(job: Callable[[], object]) -> object:
    """What the job returns, or None if it failed. A fault that lasts is logged once, not each second."""
    try:
        result = job()
    except Exception as error:
        if _last_complaint.get(job.__name__) != str(error):
            expected = isinstance(error, KeyProblem | OperationalError | InterfaceError)
            logger.error("Background work failed, and will be tried again: %s", error, exc_info=not expected)
        _last_complaint[job.__name__] = str(error)
        for connection in connections.all(initialized_only=True):
            if not connection.in_atomic_block:
                connection.close()
        return None
    _last_complaint.pop(job.__name__, None)
    return result


def sweep(keep_going: Callable[[], bool] = lambda: True) -> bool:
    """Works until nothing is owed that can be done now. False if a job failed."""
    while any(results := [_attempt(job) for job in _JOBS]) and keep_going():
        pass
    return None not in results


def work_until_stopped(parent: int | None) -> None:
    def is_wanted() -> bool:
        return parent is None or os.getppid() == parent

    daily_due = 0.0
    while is_wanted():
        if time.monotonic() >= daily_due:
            daily_due = time.monotonic() + (60 if _attempt(daily) is None else DAILY_EVERY_SECONDS)
        sweep(is_wanted)
        time.sleep(IDLE_SECONDS)
