"""Background work. There is no queue to lose: what is owed can be read from the database, and each job is
idempotent."""

import logging
import os
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from django.contrib.sessions.backends.db import SessionStore
from django.db import DatabaseError, InterfaceError, OperationalError, connections
from django.utils.translation import gettext_noop

from accounts.calendar import today
from accounts.limits import request_counts_sweep
from accounts.mail import mail_deliver_due
from accounts.outbox.delivery import refused_mail_sweep
from boats.acting.held_uploads import held_uploads_sweep
from certificates import seasons
from certificates.documents.keys import KeyProblem, key_warn
from certificates.documents.pdfs import pdfs_make_owed
from certificates.fleet.importing import fleet_files_advance
from certificates.fleet.mapping import originals_drop
from certificates.models import JobFailure, ReissueOwed, Season
from jauge.upkeep import heartbeats, watching
from jauge.upkeep.backups import nightly_backup
from jauge.upkeep.bucket import backup_copy
from jauge.waiting import council_remind
from measurers.report_pdfs import report_pdfs_make_owed
from regattas.organisers.inviting import lapsed_invitations_sweep

logger = logging.getLogger(__name__)
IDLE_SECONDS = 1
DAILY_EVERY_SECONDS = 3600
RENEWING, REISSUING = gettext_noop("Renewing the fleet"), gettext_noop("Reissuing under a new edition")
Result = TypeVar("Result")
_last_complaint: dict[str, str] = {}


def daily() -> Counter[str]:
    """One step that fails stops no other. The first fault is raised at the end."""
    outcomes, faults = Counter[str](), list[Exception]()
    for name, step in _daily_steps().items():
        result = _attempt(name, step, faults)
        outcomes += result if isinstance(result, Counter) else Counter()
    if faults:
        raise faults[0]
    return outcomes


def _tidy() -> None:
    request_counts_sweep()
    originals_drop()
    lapsed_invitations_sweep()
    held_uploads_sweep()
    refused_mail_sweep()
    SessionStore.clear_expired()


def _daily_steps() -> dict[str, Callable[[], object]]:
    return {
        RENEWING: seasons.season_renew,
        REISSUING: seasons.editions_reissue,
        gettext_noop("Reminding owners"): seasons.owners_remind,
        gettext_noop("Reminding the council"): council_remind,
        gettext_noop("Checking the signing key"): key_warn,
        gettext_noop("Clearing old logins"): _tidy,
        gettext_noop("Making the nightly backup"): nightly_backup,
        gettext_noop("Copying the backup to the bucket"): backup_copy,
    }


def _asked_by_the_council(faults: list[Exception] | None = None) -> int:
    faults = [] if faults is None else faults
    if Season.objects.filter(year=today().year, finished_at=None).exists():
        _attempt(RENEWING, seasons.season_renew, faults)
    if ReissueOwed.objects.exists():
        _attempt(REISSUING, seasons.editions_reissue, faults)
    return _attempt(gettext_noop("Reading fleet files"), fleet_files_advance, faults) or 0


def _attempt(name: str, job: Callable[[], Result], faults: list[Exception], shown: bool = True) -> Result | None:
    """What the job returns, or None if it failed. A fault that lasts is logged once, not each second."""
    try:
        result = job()
        if shown and (failing := JobFailure.objects.filter(job=name)).exists():
            failing.delete()
    except Exception as error:
        faults.append(error)
        if _last_complaint.get(name) != str(error):
            expected = isinstance(error, KeyProblem | OperationalError | InterfaceError)
            logger.error("Background work failed, and will be tried again: %s", error, exc_info=not expected)
        _last_complaint[name] = str(error)
        for connection in connections.all(initialized_only=True):
            if not connection.in_atomic_block:
                connection.close()
        if shown:
            with suppress(DatabaseError, InterfaceError):
                JobFailure.objects.update_or_create(job=name, defaults={"error": str(error)[:300]})
        return None
    _last_complaint.pop(name, None)
    return result


def _send_mail(faults: list[Exception]) -> int | None:
    return _attempt(gettext_noop("Sending mail"), mail_deliver_due, faults)


def sweep(keep_going: Callable[[], bool] = lambda: True, with_mail: bool = True) -> bool:
    """Works until nothing is owed that can be done now. False if a job failed."""
    while True:
        faults: list[Exception] = []
        results = [
            _send_mail(faults) if with_mail else 0,
            _attempt("asked", partial(_asked_by_the_council, faults), faults, shown=False),
            _attempt(gettext_noop("Signing certificates"), partial(pdfs_make_owed, most=3), faults),
            _attempt(gettext_noop("Signing inspection reports"), partial(report_pdfs_make_owed, most=3), faults),
        ]
        if not (any(results) and keep_going()):
            return not faults


def work_until_stopped(parent: int | None) -> None:
    def is_wanted() -> bool:
        return parent is None or os.getppid() == parent

    def post() -> None:
        while is_wanted():
            if not _send_mail([]):
                time.sleep(IDLE_SECONDS)

    # On a thread of its own, since a mail server may take minutes to answer.
    threading.Thread(target=post, daemon=True).start()
    watching.start(heartbeats.WORKER)
    daily_due = 0.0
    while is_wanted():
        if time.monotonic() >= daily_due:
            daily_due = time.monotonic() + (
                60 if _attempt("daily", daily, [], shown=False) is None else DAILY_EVERY_SECONDS
            )
        sweep(is_wanted, with_mail=False)
        time.sleep(IDLE_SECONDS)
