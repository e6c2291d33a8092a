"""What the public is told of a certificate today."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from boats.models import Boat
from certificates.models import Cause, Ending, Entry, Standing
from certificates.register import valid_at
from rules import display


@dataclass(frozen=True)
class Fate:
    """Why a certificate is no longer valid. One that simply expired has no ending."""

    ending: Ending | None
    replaced_by: Entry | None
    valid_now: Entry | None


def history_of(boat_id: UUID) -> QuerySet[Entry]:
    records = Boat.records_of(boat_id)
    entries = Entry.objects.filter(boat__in=records, rule_key__in=settings.JAUGE_RULES).select_related("certificate")
    return entries.defer("certificate__data_json", "certificate__rating_json").order_by(*Entry.IN_ORDER).reverse()


def decisive_ending(entry: Entry) -> Ending | None:
    if entry.ends_as == Standing.EXPIRED:
        return None
    endings = Ending.objects.filter(certificate=entry.pk, effective_at=entry.ends_at).order_by("pk")
    endings = endings if entry.ends_as == Standing.SUPERSEDED else endings.exclude(cause=Cause.SUPERSEDED)
    return next((ending for ending in endings if not (entry.was_restored and ending.withdrawal)), None)


def withdrawn_endings(entry: Entry) -> list[Ending]:
    endings = Ending.objects.filter(certificate=entry.pk).order_by("pk") if entry.was_restored else ()
    return [ending for ending in endings if ending.withdrawal]


def hers_today(entry: Entry) -> Entry | None:
    """Her valid certificate under the same rule, whichever of hers this is."""
    boat_id = entry.boat.merged_into_id or entry.boat_id
    return valid_at(timezone.now()).filter(boat=boat_id, rule_key=entry.rule_key).first()


def fate_of(entry: Entry) -> Fate | None:
    if entry.is_valid:
        return None
    hers = Entry.objects.filter(boat=entry.boat_id, rule_key=entry.rule_key).order_by(*Entry.IN_ORDER)
    replaced_by = next((later for earlier, later in pairwise(hers) if earlier.pk == entry.pk), None)
    valid_now = hers_today(entry)
    return Fate(decisive_ending(entry), replaced_by, None if valid_now == replaced_by else valid_now)


def marks_of(entry: Entry) -> list[tuple[date, str, list[str]]]:
    """When, by whom, and which values."""
    if not entry.verified:
        return []
    visits = defaultdict(list)
    for path, label in display.labels_by_path(entry.rule, entry.certificate.data).items():
        if mark := entry.verified.get(path):
            visits[date.fromisoformat(mark["on"]), mark["by"]].append(label)
    return [(day, measurer, labels) for (day, measurer), labels in sorted(visits.items(), reverse=True)]
