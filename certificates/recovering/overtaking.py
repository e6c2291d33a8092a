"""After a restore, the office may have renewed a boat by itself on the figures that a lost certificate had replaced."""

from django.utils import timezone

from accounts.models import User
from certificates.issuing import certificate_issue, expiry
from certificates.models import Certificate, Entry, Reason
from rules.core.messages import Invalid
from rules.office import edition_for

_BY_ITSELF = (Reason.RENEWAL, Reason.REISSUE, Reason.RECOVERED)


def are_stale(later: list[Entry], back: Certificate) -> bool:
    """Whether nobody has decided anything since, and her latest still rests on what went before `back`."""
    if not later or not later[-1].is_current or expiry(later[-1].valid_until) <= timezone.now():
        return False
    certificates = [entry.certificate for entry in later]
    if any(each.reason not in _BY_ITSELF or hasattr(each, "recovery") for each in certificates):
        return False
    return (certificates[-1].data, certificates[-1].declaration_id) != (back.data, back.declaration_id)


def issue_on_its_figures(actor: User, back: Certificate, season: int) -> Certificate | None:
    """From now: the stale one stays on record for the days on which she raced with it."""
    try:
        rating = back.rule.rate(back.data, edition_for(back.rule, season), season)
        rating.require_certifiable()
    except Invalid:
        return None
    return certificate_issue(
        actor=actor,
        boat=back.boat,
        declaration=back.declaration,
        data=back.data,
        rating=rating,
        reason=Reason.RECOVERED,
        validator=actor,
    )
