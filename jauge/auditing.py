"""Checks all that the office has issued, trusting none of its shortcuts. Each check yields what it finds wrong."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, pairwise

from django.core.files.storage import default_storage
from django.db.models import Count, Q
from django.db.models.functions import Coalesce

from accounts import write_once
from boats.models import Boat, Declaration, Status
from certificates.documents import signing
from certificates.documents.keys import KeyProblem
from certificates.issuing import entry_for
from certificates.models import Cause, Certificate, Entry, NumberSeries, Reason, SignedPdf
from jauge.audit_grounds import groundless
from jauge.backup import stored_files
from measurers.models import Report

_MOVING = {"is_current", "is_pdf_owed", "follows", "verified", "is_verified", "ends_as"}


def _setup() -> Iterator[str]:
    for guard in write_once.missing_guards():
        yield f"The database guard {guard} is missing. `jauge migrate` puts it back."
    try:
        signing.active_signer()
    except KeyProblem as problem:
        yield str(problem)


def _row(certificate: Certificate) -> Iterator[str]:
    if certificate.seal != certificate.computed_seal():
        yield f"{certificate}: its row has been edited."
        return
    if not hasattr(certificate, "entry"):
        yield f"{certificate}: it is missing from the register."
        return
    entry, expected = (
        certificate.entry,
        entry_for(Certificate.objects.get(pk=certificate.pk), certificate.rating["values"]),
    )
    recorded = list(certificate.endings.all())
    endings = [
        ending
        for ending in recorded
        if not (ending.fall and any(certificate.rule_key in w.rule_keys for w in ending.fall.withdrawals.all()))
    ]
    expected.was_restored = len(endings) < len(recorded)
    expected.ends_at = min([expected.ends_at, *(ending.effective_at for ending in endings)])
    expected.is_void = any(ending.cause != Cause.SUPERSEDED for ending in endings)
    for field in Entry._meta.concrete_fields:
        if field.name not in _MOVING and getattr(entry, field.attname) != getattr(expected, field.attname):
            yield f"{certificate}: its line in the register has the wrong {field.name}."
    if not entry.is_pdf_owed and not SignedPdf.objects.filter(certificate=certificate).exists():
        yield f"{certificate}: its PDF is missing."


def _history(versions: list[Certificate]) -> Iterator[str]:
    versions = sorted(versions, key=lambda version: (version.entry.follows or version.pk, version.valid_from))
    entries, latest = [version.entry for version in versions], versions[-1]
    policy = latest.rule.policy
    if [entry.is_current for entry in entries] != [False] * (len(entries) - 1) + [not latest.boat.merged_into_id]:
        yield f"{latest}: it is not marked as her one current certificate."
    held = sorted((entry for entry in entries if entry.starts_at < entry.ends_at), key=lambda entry: entry.starts_at)
    for first, second in pairwise(held):
        if first.ends_at > second.starts_at:
            yield f"{first.number} and {second.number} are valid at the same time."
    # Those that were allowed after a restore could not count the lost ones.
    minor = (v for v in versions if v.reason == Reason.MINOR and not hasattr(v, "recovery"))
    for season, count in Counter(version.season for version in minor).items():
        if count > (policy.minor_changes_per_year or count):
            yield f"{latest}: her boat has {count} minor changes in {season}."
    for version in versions:
        if version.reason == Reason.RENEWAL and version.season > version.attested_year + policy.renewals:
            yield f"{version}: it is one renewal too many."


def _certificates() -> Iterator[str]:
    rows = (
        Certificate.objects.select_related("entry", "boat")
        .prefetch_related("endings__fall__withdrawals")
        .order_by("boat", "rule_key", "pk")
    )
    for _key, listed in groupby(rows.iterator(200), key=lambda row: (row.boat_id, row.rule_key)):
        versions = list(listed)
        for version in versions:
            yield from _row(version)
        if all(hasattr(version, "entry") and version.seal == version.computed_seal() for version in versions):
            yield from _history(versions)


def _counts() -> Iterator[str]:
    for series in NumberSeries.objects.all():
        in_series = Q(number__regex=rf"^{series.prefix}-\d+$")
        found = Certificate.objects.filter(in_series, recovery=None).count() + Report.objects.filter(in_series).count()
        if found != series.last:
            yield f"{series.prefix}: {series.last} numbers were given out, and {found} are on record."
    for boat in Boat.objects.annotate(held=Count("ownerships", filter=Q(ownerships__until=None))).exclude(held=1):
        yield f"Boat {boat.pk}: she does not have exactly one current ownership."
    for declaration in Declaration.objects.filter(status=Status.VALIDATED, certificates=None):
        yield f"Declaration {declaration.pk}: it is validated, and has no certificate."


def _pdfs() -> Iterator[str]:
    rows = SignedPdf.objects.values_list(
        "title",
        "sha256",
        "content",
        Coalesce("certificate__seal", "copy__certificate__seal"),
        Coalesce("certificate__recovery__pdf_seal", "copy__certificate__recovery__pdf_seal"),
    )
    for title, sha256, stored, seal, lost_seal in rows.iterator(20):
        content = bytes(stored)
        if hashlib.sha256(content).hexdigest() != sha256 or signing.signature_of(content) is not signing.Signature.OURS:
            yield f"{title}: its PDF has been altered."
        elif seal and signing.keywords_of(content) not in (f"seal:{seal}", f"seal:{lost_seal}"):
            yield f"{title}: its row is not the one that its PDF was signed for."


def _uploads() -> Iterator[str]:
    for upload in stored_files():
        try:
            with upload.file.open("rb") as file:
                if hashlib.sha256(file.read()).hexdigest() != upload.sha256:
                    yield f"Upload {upload.file.name} has been altered."
        except FileNotFoundError:
            yield f"Upload {upload.file.name} is missing."


def _grounds() -> Iterator[str]:
    for found in groundless():
        if found.is_in_force:
            yield f"{found.text} Invalidate her certificate, or have her owner declare again."


def faults() -> Iterator[str]:
    for check in (_setup, _certificates, _grounds, _counts, _pdfs, _uploads):
        yield from check()


def remarks() -> Iterator[str]:
    """What the office should know, and which puts nothing wrong in today's register."""
    for found in groundless():
        if not found.is_in_force:
            yield f"{found.text} It no longer counts."
    known = {upload.file.name for upload in stored_files()}
    with suppress(FileNotFoundError):
        for name in sorted(set(default_storage.listdir("")[1]) - known):
            yield f"Upload {name} belongs to no record. Unless it has only just been sent, delete it."
