"""What `jauge doctor` tries besides the checks. Each returns what it found, or raises. `TRIALS` has the remedies."""

import urllib.request
from collections.abc import Callable
from uuid import uuid4

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts import write_once
from accounts.outbox.server import PATIENCE as PATIENCE
from accounts.outbox.server import connected, councils_server, server_name
from certificates.documents.keys import active_certificate, expiring_key
from jauge.management import base
from jauge.upkeep.backups import OLDEST_BACKUP, last_backup_at


class Ailing(Exception):
    pass


def office_mark() -> str:
    """Tells this office's health page from another's."""
    return salted_hmac("healthz", "").hexdigest()[:12]


def database() -> str:
    base.require_office()
    if missing := write_once.missing_guards():
        raise Ailing(f"These guards are missing: {', '.join(missing)}.")
    return connection.vendor


def storage() -> str:
    name = default_storage.save(f"trial-{uuid4().hex}", ContentFile(b"trial"))
    try:
        with default_storage.open(name) as file:
            if file.read() != b"trial":
                raise Ailing("A file came back changed.")
    finally:
        default_storage.delete(name)
    return "a file was written, read and removed"


def mail() -> str:
    if not server_name():
        raise Ailing("No mail server is set, so no mail leaves the office.")
    with connected(councils_server(), PATIENCE):
        return f"{server_name()} lets us in; the council's mail page can send a test"


def key() -> str:
    from certificates.documents.signing import active_signer

    active_signer()
    if expiring := expiring_key():
        raise Ailing(f"It expires on {expiring.expires_at:%F}.")
    return f"good until {active_certificate().expires_at:%F}"


def fonts() -> str:
    from weasyprint.text.ffi import harfbuzz_subset

    from certificates.documents.letters import has_a_font
    from certificates.documents.rendering import render

    render("<html lang=en><title>Trial</title><p>Éloïse Ψυχή Чайка", {}, timezone.now())
    lacking = [
        script for script, letter in {"Arabic": "ب", "Chinese": "海", "Hebrew": "ש"}.items() if not has_a_font(letter)
    ]
    notes = ["a PDF was made"]
    notes += [] if harfbuzz_subset else ["install libharfbuzz-subset0 to make them faster"]
    notes += [f"names in {', '.join(lacking)} print as codes until you install fonts-noto"] if lacking else []
    return "; ".join(notes)


def address() -> str:
    with urllib.request.urlopen(f"{settings.JAUGE_BASE_URL}/healthz", timeout=PATIENCE) as reply:
        if reply.headers.get("X-Jauge-Office") != office_mark():
            raise Ailing(f"{settings.JAUGE_BASE_URL} answers, but is not this office.")
    return str(settings.JAUGE_BASE_URL)


def backup() -> str:
    if (last := last_backup_at()) is None or last < timezone.now() - OLDEST_BACKUP:
        raise Ailing(f"The last is of {last:%F}." if last else "There has been none.")
    return f"the last is of {last:%F %H:%M} UTC"


TRIALS: dict[Callable[[], str], str] = {
    database: "Check DATABASE_URL and JAUGE_DATA_DIR. `jauge init` sets an office up, and `jauge migrate` upgrades it.",
    storage: "Check that JAUGE_DATA_DIR can be written to or, for S3, the bucket, AWS_REGION and the credentials.",
    mail: "Check EMAIL_URL, or the council's mail page: the port, its encryption, the user name and the password.",
    key: "Put the keys folder back from a backup, or run `jauge key rotate` or `jauge key import`.",
    fonts: "Install Pango: libpango-1.0-0, libpangoft2-1.0-0 and libharfbuzz-subset0 on Debian.",
    address: "Check JAUGE_BASE_URL, its DNS record and the proxy, and that `jauge serve` is running.",
    backup: "Set JAUGE_BACKUP_DIR to a folder that the worker can write to, or run `jauge backup FILE`.",
}
