"""What an owner is told about her certificate."""

from django.db.models import Q
from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.calendar import day_of
from accounts.text import labelled
from boats.letters.telling import WELCOME, letters_recall, tell
from boats.models import Ownership
from certificates.changes import causes_since, version_of
from certificates.models import Cause, Certificate, Entry, Fall, Reason
from certificates.past.explaining import since_her_earlier_rating
from certificates.standing import decisive_ending
from certificates.unweighed import unweighed
from rules import display

BOUGHT = "bought"


def _particulars(certificate: Certificate, why: str) -> str:
    rule = certificate.rule
    lines = [
        labelled(display.with_symbol(row["label"], row["symbol"]), row["value"])
        for row in display.headline(rule, certificate.rating["values"])
    ]
    parts = [certificate.get_reason_display(), "\n".join(lines)]
    if why:
        parts.append(_("The council writes: %(reason)s") % {"reason": why})
    if certificate.previous and (causes := causes_since(certificate.previous, version_of(certificate))):
        parts.append(f"{_('Why did the rating change?')}\n{display.why_in_words(rule, causes)}")
    if since_before := since_her_earlier_rating(certificate):
        parts.append(since_before)
    if certificate.previous and certificate.reason in (Reason.RENEWAL, Reason.REISSUE):
        doubts = map(display.say, unweighed(certificate.previous))
        parts += [_("Please check this. %(doubt)s") % {"doubt": doubt} for doubt in doubts]
    return "\n\n".join(parts)


def topic_of(fall: Fall) -> str:
    return f"fall:{fall.pk}"


def reminders_recall(ownership: Ownership) -> None:
    """The letters that ask her to get or keep a certificate."""
    letters_recall(ownership.notices.filter(Q(topic__startswith="confirm:") | Q(topic__in=(BOUGHT, WELCOME))))


def tell_issued(certificate: Certificate, why: str = "") -> None:
    is_renewal, ownership = certificate.reason == Reason.RENEWAL, certificate.boat.current_ownership()
    reminders_recall(ownership)
    # An imported boat's owner first hears of the office in its invitation.
    has_heard = certificate.declaration.submitted_by_id or ownership.owner_id or ownership.invited_at
    has_heard = has_heard or ownership.notices.filter(topic=WELCOME).exists()
    if certificate.reason in (Reason.FIRST, Reason.MOVED_IN) and not has_heard:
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
        enclosure=certificate.number,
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
        topic=topic_of(fall),
        boat=fall.boat,
        number=certificate.number,
        day=day_of(fall.effective_at),
        reason=fall.reason,
    )


def tell_if_ended_by_a_merge(was_valid: Entry) -> None:
    entry = Entry.objects.get(pk=was_valid.pk)
    if (ending := decisive_ending(entry)) and ending.fall:
        tell(
            entry.boat.current_ownership(),
            gettext_noop("%(boat)s: her certificate is invalidated"),
            gettext_noop(
                "The office had two records of her, and has merged them. Certificate %(number)s is invalid from "
                "%(day)s, because of what the other record holds. %(cause)s"
            ),
            reverse("my_boat", args=[entry.boat_id]),
            topic=topic_of(ending.fall),
            boat=entry.boat,
            number=entry.number,
            day=day_of(ending.effective_at),
            cause=Cause(ending.cause).label,
        )


def tell_sold(sale: Fall, path: str = "") -> None:
    tell(
        Ownership.objects.get(pk=sale.ownership_id),
        gettext_noop("%(boat)s: she has a new owner"),
        gettext_noop("The council has recorded that she was sold on %(day)s. If that is wrong, tell it."),
        path,
        topic=topic_of(sale),
        even_if_former=True,
        boat=sale.boat,
        day=day_of(sale.effective_at),
    )
