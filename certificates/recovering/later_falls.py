"""A fall that was recorded after a lost certificate was issued is either news, or a lost one recorded again."""

from django.db.models import Max

from accounts.calendar import day_of
from accounts.models import User
from boats.models import Declaration, Ownership
from certificates.falls.alterations import predates
from certificates.falls.outstanding import falls_of
from certificates.issuing import fall_record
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
    if any(each.submitted == certificate.data for each in Declaration.objects.filter(pk__in=fall.declarations)):
        # Her owner has sent the lost change again, with whatever date.
        return True
    if fall.effective_at > certificate.issued_at:
        return False
    if outdated := fall.outdated.get(certificate.rule_key):
        return all(rated_differences(certificate.rule, old, certificate.data) for old in outdated)
    return lost.may_answer_any_fall or any(each.cause == fall.cause for each in lost.lost_falls)


def lost_falls_record(actor: User, lost: Lost, ownership: Ownership) -> None:
    """With their own dates, so that she has no certificate on the days when she had none."""
    certificate = lost.certificate
    since = [fall for fall in recorded_since(lost) if fall.effective_at <= certificate.issued_at]
    recorded_again = {fall.cause for fall in since if is_answered(lost, fall)}
    hers = certificate.boat.certificates.filter(rule_key=certificate.rule_key)
    earlier = set(hers.filter(issued_at__lte=certificate.issued_at))
    for fall in lost.lost_falls:
        if fall.cause not in recorded_again:
            fall_record(
                actor=actor,
                ownership=ownership,
                rules=[certificate.rule],
                rests_on_it=lambda held: held in earlier,
                latest={certificate.rule_key: hers.aggregate(last=Max("pk"))["last"]},
                **fall._asdict(),
            )
