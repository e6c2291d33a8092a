"""The one list of checks. The council's pages, `/healthz`, `jauge doctor` and the watch all read it."""

from datetime import timedelta

from django.conf import settings
from django.core.cache import caches
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy, gettext_noop

from accounts import write_once
from accounts.calendar import day_of
from certificates.documents.keys import KeyProblem, expiring_key
from certificates.models import Certificate, Entry, JobFailure
from jauge.handover.departures import departed_contact, departed_keepers
from jauge.models import Keeper, Pulse
from jauge.upkeep import heartbeats, trials
from jauge.upkeep.backups import DOWNLOADED, OLDEST_BACKUP, backed_up_at, last_backup_at, nightlies
from jauge.upkeep.findings import LATE, RESTART, Check, Finding
from jauge.upkeep.full_disk import MEGABYTE, free_bytes
from jauge.upkeep.mail_check import mail
from letterhead.models import Letterhead

OLDEST_DOWNLOAD = timedelta(days=60)
LEAST_ROOM, ENOUGH_ROOM = 100 * MEGABYTE, 500 * MEGABYTE


def database() -> Finding | None:
    if missing := write_once.missing_guards():
        text = gettext_noop("The database no longer protects issued certificates from being changed.")
        return Finding(text, RESTART, detail=f"These guards are missing: {', '.join(missing)}.")
    return None


def storage() -> Finding | None:
    """A success is remembered for a minute, since anyone may ask."""
    kept = caches["template_fragments"]
    if not kept.get("storage-works"):
        try:
            trials.storage()
        except Exception as error:
            return Finding(gettext_noop("Photos and documents cannot be stored."), RESTART, detail=str(error))
        kept.set("storage-works", True, 60)
    return None


def disk() -> Finding | None:
    free = min(free_bytes(folder) for folder in (settings.JAUGE_DATA_DIR, settings.JAUGE_BACKUP_DIR) if folder)
    for_backups = sum(2 * backup.stat().st_size for backup in nightlies()[-1:])
    if free >= ENOUGH_ROOM + for_backups:
        return None
    return Finding(
        gettext_noop("The server’s disk has only %(free)s MB left. Once it is full, nobody can log in or save."),
        gettext_noop("Ask the server’s host for more disk space."),
        {"free": free // MEGABYTE},
        is_urgent=free < LEAST_ROOM,
    )


def worker() -> Finding | None:
    if since := heartbeats.worker_silent_since():
        text = gettext_noop("Mail, renewals and backups have stood still since %(since)s. The pages still work.")
        return Finding(text, RESTART, {"since": since}, detail="`jauge worker` is not running.")
    return None


def jobs() -> Finding | None:
    if failures := list(JobFailure.objects.order_by("since")):
        return Finding(
            gettext_noop("“%(job)s” has been failing since %(since)s. It is tried again by itself."),
            RESTART,
            {"job": gettext_lazy(failures[0].job), "since": failures[0].since},
            detail=" ".join(f"{each.job}: {each.error}" for each in failures),
        )
    return None


def key() -> Finding | None:
    from certificates.documents.signing import active_signer

    to_do = gettext_noop("Make a new signing key. PDFs that are already signed stay good.")
    try:
        active_signer()
    except KeyProblem as problem:
        text = gettext_noop("The signing key is missing, damaged or out of date, so no PDF can be signed.")
        return Finding(text, to_do, page="key_renew", detail=str(problem))
    if expiring := expiring_key():
        text = gettext_noop("The signing certificate expires on %(day)s.")
        # `key_warn` has its own days for writing.
        return Finding(text, to_do, {"day": day_of(expiring.expires_at)}, False, "key_renew", is_mailed=False)
    return None


def pdfs() -> Finding | None:
    """Not urgent, since one that is asked for is made on the spot, and a large fleet's renewal takes hours."""
    if late := Entry.objects.filter(is_pdf_owed=True, certificate__issued_at__lt=timezone.now() - LATE).count():
        text = gettext_noop("PDFs still unsigned after an hour: %(count)s.")
        return Finding(text, RESTART, {"count": late}, is_urgent=False)
    return None


def backup() -> Finding | None:
    now, written, downloaded = timezone.now(), backed_up_at(), Pulse.last(DOWNLOADED)
    folder, page = settings.JAUGE_BACKUP_DIR, "backup_download"
    download = gettext_noop("Download a backup now, and keep it away from the server.")
    if folder and written and written < now - OLDEST_BACKUP:
        text = gettext_noop("The nightly backup has stopped. The last one is of %(since)s.")
        return Finding(text, download, {"since": written}, page=page)
    last = last_backup_at()
    if last is None:
        text = gettext_noop("No backup has been made yet.")
        return Finding(text, download, is_urgent=False, page=page, is_mailed=Certificate.objects.exists())
    if last < now - OLDEST_BACKUP:
        text = gettext_noop("No nightly backup is set, and the last backup is of %(since)s.")
        return Finding(text, download, {"since": last}, is_urgent=False, page=page)
    is_on_one_disk = folder and folder.is_relative_to(settings.JAUGE_DATA_DIR) and not settings.JAUGE_BACKUP_BUCKET
    if is_on_one_disk and Certificate.objects.exists() and not (downloaded and downloaded > now - OLDEST_DOWNLOAD):
        text = gettext_noop("Every recent backup is on the office’s own disk, and would be lost with it.")
        return Finding(text, download, is_urgent=False, page=page)
    return None


def contact() -> Finding | None:
    letterhead, to_do = Letterhead.current(), gettext_noop("Give the name and address of a present member.")
    if departed := departed_contact():
        text = gettext_noop("%(name)s has left the council, and is still the office’s public contact.")
        return Finding(text, to_do, {"name": departed}, is_urgent=False, page="letterhead_edit")
    if Letterhead.objects.exists() and not letterhead.contact_email:
        text = gettext_noop("The office has no public email address.")
        return Finding(text, to_do, is_urgent=False, page="letterhead_edit")
    return None


def _who_holds_what(held: list[Keeper]) -> str:
    return ", ".join(f"{keeper.get_thing_display()} ({keeper.member})" for keeper in held)


def keepers() -> Finding | None:
    if departed := list(departed_keepers()):
        return Finding(
            gettext_noop("Still held by someone who has left the council: %(things)s."),
            gettext_noop("Have it handed over, change its password, and correct the handover sheet."),
            {"things": lazy(_who_holds_what, str)(departed)},
            is_urgent=False,
            page="handover",
        )
    return None


CHECKS = (
    Check("database", gettext_noop("The database"), database),
    Check("storage", gettext_noop("Photos and documents"), storage),
    Check("disk", gettext_noop("Disk space"), disk),
    Check("worker", gettext_noop("Background work"), worker),
    Check("jobs", gettext_noop("Daily tasks"), jobs),
    Check("mail", gettext_noop("The office’s mail"), mail),
    Check("key", gettext_noop("The signing key"), key),
    Check("pdfs", gettext_noop("Signed PDFs"), pdfs),
    Check("backup", gettext_noop("Backups"), backup),
    Check("contact", gettext_noop("The public contact"), contact),
    Check("keepers", gettext_noop("The handover sheet"), keepers),
)


def finding_of(check: Check) -> Finding | None:
    try:
        return check.look()
    except Exception as error:
        text = gettext_noop("“%(check)s” could not be checked.")
        return Finding(text, RESTART, {"check": gettext_lazy(check.title)}, detail=str(error))


def findings() -> dict[str, Finding]:
    """By their check's key, the urgent ones first."""
    found = [(check.key, finding) for check in CHECKS if (finding := finding_of(check))]
    return dict(sorted(found, key=lambda pair: not pair[1].is_urgent))
