"""Mail to an owner about her certificate."""

from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.calendar import day_of
from boats.letters.telling import tell
from certificates.changes import causes_since, version_of
from certificates.models import Certificate, Fall, Reason
from rules import display


def _particulars(certificate: Certificate, why: str) -> str:
    rule = certificate.rule
    lines = [
        f"{row['label']} ({row['symbol']}): {row['value']}"
        for row in display.headline(rule, certificate.rating["values"])
    ]
    parts = [certificate.get_reason_display(), "\n".join(lines)]
    if why:
        parts.append(_("The council writes: %(reason)s") % {"reason": why})
    if certificate.previous and (causes := causes_since(certificate.previous, version_of(certificate))):
        parts.append(f"{_('Why did the rating change?')}\n{display.why_in_words(rule, causes)}")
    return "\n\n".join(parts)


def tell_issued(certificate: Certificate, why: str = "") -> None:
    is_renewal, ownership = certificate.reason == Reason.RENEWAL, certificate.boat.current_ownership()
    # An imported boat's owner first hears of the office in its invitation.
    if certificate.reason == Reason.FIRST and not (certificate.declaration.submitted_by_id or ownership.people()):
        return
    tell(
        ownership,
        gettext_noop("%(boat)s: her certificate is renewed")
        if is_renewal
        else gettext_noop("%(boat)s: her certificate is issued"),
        gettext_noop("Certificate %(number)s is in the register, with its signed PDF.\n\n%(particulars)s"),
        certificate.get_absolute_url(),
        also=certificate.declaration.measuring(),
        topic=f"{certificate.reason}:{certificate.season}",
        boat=certificate.data["name"],
        number=certificate.number,
        particulars=lazy(_particulars, str)(certificate, why),
    )


def tell_invalidated(fall: Fall, certificate: Certificate) -> None:
    """A reason that is about an earlier owner stays with him."""
    holder = fall.boat.current_ownership()
    tell(
        holder,
        gettext_noop("%(boat)s: her certificate is invalidated"),
        gettext_noop("Certificate %(number)s is invalid from %(day)s. The council writes: %(reason)s")
        if holder.pk == fall.ownership_id
        else gettext_noop(
            "Certificate %(number)s is invalid from %(day)s. An inspection from before you had her found that she "
            "does not match its figures. Check them, or ask for a measurer."
        ),
        reverse("my_boat", args=[fall.boat_id]),
        boat=fall.boat,
        number=certificate.number,
        day=day_of(fall.effective_at),
        reason=fall.reason,
    )
