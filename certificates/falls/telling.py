"""What each owner is told when the council withdraws a fall, or corrects its date."""

from datetime import date

from django.urls import reverse
from django.utils import formats, timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.calendar import day_of
from accounts.mail import notify
from accounts.models import User
from boats.letters.telling import tell
from boats.models import Ownership
from certificates.models import Cause, Withdrawal
from certificates.register import valid_at

_WITHDRAWN: dict[str, str] = {
    Cause.SALE: gettext_noop("The sale that was recorded for %(day)s is cancelled."),
    Cause.ALTERATION: gettext_noop("The alteration that was recorded for %(day)s is withdrawn."),
    Cause.NON_COMPLIANCE: gettext_noop("Her invalidation from %(day)s is withdrawn."),
}
_MOVED: dict[str, str] = {
    Cause.SALE: gettext_noop("Her sale is now dated %(right_day)s, and not %(day)s."),
    Cause.ALTERATION: gettext_noop("Her alteration is now dated %(right_day)s, and not %(day)s."),
    Cause.NON_COMPLIANCE: gettext_noop("Her invalidation now runs from %(right_day)s, and not from %(day)s."),
}


def _standing(ownership: Ownership) -> list[str]:
    numbers = valid_at(timezone.now()).filter(boat=ownership.boat_id).order_by("pk").values_list("number", flat=True)
    valid = [_("Certificate %(number)s is valid.") % {"number": number} for number in numbers]
    return valid or [_("She has no valid certificate.")]


def _words(withdrawal: Withdrawal, right_day: date | None, reader: Ownership | None) -> str:
    """The reason is for the owner whom the fall was about. Anyone else who has a stake hears the facts alone."""
    fall = withdrawal.fall
    days = {"day": formats.date_format(day_of(fall.effective_at))}
    if right_day:
        sentences = [_(_MOVED[fall.cause]) % {**days, "right_day": formats.date_format(right_day)}]
    else:
        sentences = [_(_WITHDRAWN[fall.cause]) % days]
    if reader and fall.cause == Cause.SALE and not right_day:
        sentences.append(_("She is no longer in your name.") if reader.until else _("She is in your name again."))
    if reader and reader.until is None:
        sentences += _standing(reader)
    if reader == fall.ownership.kept:
        sentences.append(_("The council writes: %(reason)s") % {"reason": withdrawal.reason})
    return " ".join(sentences)


def _subject(withdrawal: Withdrawal, right_day: date | None) -> str:
    if right_day:
        return gettext_noop("%(boat)s: the council has corrected a date")
    if withdrawal.fall.cause == Cause.SALE:
        return gettext_noop("%(boat)s: the council has cancelled her sale")
    return gettext_noop("%(boat)s: the council has withdrawn an ending")


def tell_withdrawn(withdrawal: Withdrawal, held_before: Ownership, askers: list[User], right_day: date | None) -> None:
    boat, subject, path = withdrawal.fall.boat.kept, _subject(withdrawal, right_day), reverse("my_boats")
    told: set[User] = set()
    for pk in dict.fromkeys([withdrawal.fall.ownership.kept.pk, boat.current_ownership().pk, held_before.pk]):
        ownership = Ownership.objects.get(pk=pk)
        if ownership.owner not in told:
            words = lazy(_words, str)(withdrawal, right_day, ownership)
            tell(ownership, subject, "%(words)s", path, even_if_former=True, boat=boat, words=words)
            told.update(filter(None, [ownership.owner, *ownership.people()]))
    words = lazy(_words, str)(withdrawal, right_day, None)
    notify([asker for asker in askers if asker not in told], subject, "%(words)s", path, boat=boat, words=words)
