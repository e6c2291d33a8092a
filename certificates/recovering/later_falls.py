"""A fall that was recorded after a lost certificate was issued is either news, or a lost one recorded again."""

from accounts.calendar import day_of
from certificates.falls.alterations import predates
from certificates.falls.outstanding import falls_of
from certificates.models import Cause, Fall
from certificates.recovering.lost import Lost
from rules.core.compare import rated_differences


def recorded_since(lost: Lost) -> list[Fall]:
    certificate = lost.certificate

    def stands(fall: Fall) -> bool:
        if fall.cause == Cause.NON_COMPLIANCE:
            return certificate.rule_key in fall.standing_rules
        # These are about the boat, even if the office then held no certificate of hers under this rule.
        return fall.stands and certificate.rule_key not in fall.withdrawn_rules

    return list(filter(stands, falls_of(certificate.boat.kept.pk).filter(recorded_at__gt=certificate.issued_at)))


def is_answered(lost: Lost, fall: Fall) -> bool:
    """Whether the certificate is of the boat as she was after that fall."""
    certificate = lost.certificate
    if fall.cause == Cause.SALE:
        return lost.sold_at is not None and day_of(fall.effective_at) <= day_of(lost.sold_at)
    if fall.cause == Cause.ALTERATION and not predates(day_of(fall.effective_at), certificate):
        return True
    is_recorded_again = fall.cause in lost.lost_falls and fall.effective_at <= certificate.issued_at
    outdated = fall.outdated.get(certificate.rule_key, [])
    return is_recorded_again and all(rated_differences(certificate.rule, old, certificate.data) for old in outdated)
