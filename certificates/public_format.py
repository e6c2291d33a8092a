"""A register entry as the API and the JSON export give it."""

from datetime import datetime
from typing import Any

from django.conf import settings

from accounts.calendar import day_of
from certificates.models import Certificate, EarlierRating, Ending, Entry
from certificates.standing import decisive_ending, withdrawn_endings


def item(entry: Entry, moment: datetime | None = None) -> dict[str, Any]:
    url = settings.JAUGE_BASE_URL + entry.get_absolute_url()
    return {
        "number": entry.number,
        "rule": entry.rule_key,
        "edition": entry.edition,
        "season": entry.season,
        "status": entry.standing_at(moment) if moment else entry.standing,
        "boat_id": entry.boat_id,
        "boat_name": entry.name,
        "sail_number": entry.sail_number,
        "designer": entry.designer,
        "series": entry.series,
        "values": entry.values,
        "verified": entry.is_verified,
        "valid_from": day_of(entry.starts_at),
        "valid_until": entry.valid_until,
        "url": url,
        "pdf_url": url.removesuffix("/") + ".pdf",
    }


def _ending(ending: Ending) -> dict[str, Any]:
    return {key: getattr(ending, key) for key in ("cause", "effective_at", "recorded_at")}


def version(entry: Entry) -> dict[str, Any]:
    ending = decisive_ending(entry)
    later = Certificate.objects.filter(previous=entry.pk).values_list("number", flat=True)
    return {
        **item(entry),
        "reason": entry.certificate.reason,
        "issued_at": entry.certificate.issued_at,
        "ending": ending and _ending(ending),
        "withdrawn_endings": [
            {**_ending(undone), "withdrawn_at": undone.withdrawal and undone.withdrawal.at}
            for undone in withdrawn_endings(entry)
        ],
        "replaced_by": None if entry.is_current else later.first(),
    }


def detail(entry: Entry) -> dict[str, Any]:
    certificate = entry.certificate
    return {
        **certificate.rating,
        **version(entry),
        "validated_by": certificate.validator_name,
        "old_number": certificate.old_number,
        "declaration": certificate.public_declaration,
        "verified_values": entry.verified,
    }


def earlier_rating(rating: EarlierRating) -> dict[str, Any]:
    return {"rule": rating.rule_key, **{key: getattr(rating, key) for key in ("season", "number", "edition", "values")}}
