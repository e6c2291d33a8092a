"""The files inside a certificate's PDF. They hold enough to bring it back, and nothing of its owner."""

import json
from datetime import datetime

from boats.models import Boat
from certificates.falls.outstanding import falls_of
from certificates.models import Cause, Certificate, Fall

DECLARATION, RECORD = "declaration.json", "certificate.json"
RECORD_FORMAT = "jauge-certificate/1"
RECORDED = (
    *("number", "boat_id", "declaration_id", "rule_key", "edition", "season", "reason", "attested_year"),
    *("minor_change", "issued_at", "valid_from", "valid_until", "validator_name", "measurer_name", "authority"),
    *("language", "is_demo", "old_number", "data_json", "rating_json"),
)


def standing_sales(boat: Boat) -> list[Fall]:
    sales = falls_of(boat.kept.pk).filter(cause=Cause.SALE).order_by("effective_at", "pk")
    return [sale for sale in sales if sale.stands]


def last_sold_at(boat: Boat, known_by: datetime) -> datetime | None:
    return max((sale.effective_at for sale in standing_sales(boat) if sale.recorded_at <= known_by), default=None)


def falls_before(certificate: Certificate) -> list[dict[str, object]]:
    """What had ended her certificate before this one. The register shows as much."""
    ended = Fall.objects.filter(endings__certificate=certificate.previous_id or 0).order_by("pk")
    return [
        {"cause": fall.cause, "effective_at": fall.effective_at, "recorded_at": fall.recorded_at}
        for fall in ended.filter(recorded_at__lte=certificate.issued_at)
        if certificate.rule_key in fall.standing_rules
    ]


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
