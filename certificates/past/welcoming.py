"""What an imported boat's owners first hear from the office."""

from django.conf import settings
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.calendar import today
from accounts.mail import whom_to_ask
from boats.letters.telling import WELCOME, tell
from boats.models import Declaration, Ownership
from certificates.issuing import current_certificate
from certificates.past.completing import to_complete
from certificates.past.explaining import since_her_earlier_rating
from rules.office import offered_rules


def _what_is_asked(kept: Declaration) -> str:
    _data, gaps = kept.rule.read_partly(kept.draft, today().year)
    if gaps:
        return _(
            "She has no certificate, because the office lacks some of her measurements. What it has is already "
            "filled in: please complete her declaration."
        )
    return _(
        "She has no certificate, because her figures were last declared in %(year)s. They are already "
        "filled in: please check them, and complete her declaration."
    ) % {"year": kept.attested_year}


def her_news(ownership: Ownership) -> list[str]:
    """Paragraphs in the active language. They hold nothing that her public page will not."""
    said = []
    for rule in offered_rules().values():
        certificate = current_certificate(ownership.boat_id, rule)
        if certificate and certificate.entry.is_valid:
            said.append(since_her_earlier_rating(certificate))
        elif kept := to_complete(ownership.boat_id, rule):
            said.append(_what_is_asked(kept))
    return list(filter(None, said))


def welcome(ownership: Ownership) -> None:
    """To those of her owners whom no invitation reaches: the others, and one with no email address."""
    tell(
        ownership,
        gettext_noop("%(boat)s: you are named as her owner"),
        gettext_noop(
            "%(office)s now keeps the rating certificates of classic yachts in a new register, and its records name "
            "you as an owner of %(boat)s.\n\n%(news)s"
        ),
        "",
        topic=WELCOME,
        once=f"{WELCOME}:{ownership.pk}",
        co_owners_only=bool(ownership.invited_at),
        boat=ownership.boat,
        office=settings.JAUGE_AUTHORITY,
        news=lazy(lambda: "\n\n".join([*her_news(ownership), whom_to_ask()]), str)(),
    )
