"""The files inside a certificate's PDF. They hold enough to bring it back, and nothing of its owner."""

import json
from datetime import datetime

from boats.models import Boat
from certificates.models import Cause, Certificate, Fall

DECLARATION, RECORD = "declaration.json", "certificate.json"
RECORD_FORMAT = "jauge-certificate/1"
RECORDED = (
    *("number", "boat_id", "declaration_id", "rule_key", "edition", "season", "reason", "attested_year"),
    *("minor_change", "issued_at", "valid_from", "valid_until", "validator_name", "measurer_name", "authority"),
    *("language", "is_demo", "old_number", "data_json", "rating_json"),
)


def standing_sales(boat: Boat) -> list[Fall]:
    sales = Fall.objects.filter(boat__in=Boat.records_of(boat.kept.pk), cause=Cause.SALE).order_by("effective_at", "pk")
    return [sale for sale in sales if sale.stands]


def last_sold_at(boat: Boat, known_by: datetime) -> datetime | None:
    return max((sale.effective_at for sale in standing_sales(boat) if sale.recorded_at <= known_by), default=None)


def falls_before(certificate: Certificate) -> dict[str, datetime]:
    """When the last fall of each cause was recorded, of those that ended one of her certificates before this one."""
    ended = Fall.objects.filter(endings__certificate__boat=certificate.boat_id, recorded_at__lte=certificate.issued_at)
    return {fall.cause: fall.recorded_at for fall in ended.order_by("recorded_at") if fall.stands}


def enclosures_of(certificate: Certificate) -> dict[str, str]:
    record = {
        "format": RECORD_FORMAT,
        **{name: getattr(certificate, name) for name in RECORDED},
        "sold_at": last_sold_at(certificate.boat, certificate.issued_at),
        "falls_before": falls_before(certificate),
    }
    return {
        DECLARATION: json.dumps(certificate.public_declaration, indent=1, ensure_ascii=False),
        RECORD: json.dumps(record, indent=1, ensure_ascii=False, default=str),
    }
