from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from boats.letters.telling import letters_recall
from boats.models import Ownership, Status
from boats.ownership import ownership_lock
from certificates.seasons import boat_catch_up
from rules.office import offered_rules


def _still_hers(actor: User, ownership: Ownership) -> Ownership:
    require_council(actor)
    ownership = ownership_lock(ownership)
    if ownership.until:
        raise Refusal(_("She has changed hands or been removed since this page was opened. Open her page again."))
    return ownership


@transaction.atomic
def boat_retire(*, actor: User, ownership: Ownership, reason: str) -> None:
    """A certificate that she holds runs to its end. She gets no other, and nobody is written to about her."""
    ownership = _still_hers(actor, ownership)
    require_reason(reason)
    if ownership.retired_on:
        raise Refusal(_("This has already been decided."))
    if ownership.declarations.filter(status__in=(Status.SUBMITTED, Status.APPROVED)).exists():
        raise Refusal(_("She has a declaration with the council. Decide on it, or withdraw it, first."))
    ownership.retired_on = today()
    ownership.save()
    letters_recall(ownership.notices.all())
    audit(actor, gettext_noop("Retired a boat"), ownership.boat, boat_id=ownership.boat_id, reason=reason)


@transaction.atomic
def boat_bring_back(*, actor: User, ownership: Ownership) -> None:
    """She gets this season's renewal, if she has one left. It starts today, since no certificate is backdated."""
    ownership = _still_hers(actor, ownership)
    if not ownership.retired_on:
        raise Refusal(_("This has already been decided."))
    ownership.retired_on = None
    ownership.save()
    audit(actor, gettext_noop("Brought back a retired boat"), ownership.boat, boat_id=ownership.boat_id)
    for rule in offered_rules().values():
        boat_catch_up(ownership.boat, rule)


def others_of(ownership: Ownership) -> list[Ownership]:
    """The same owner's other boats: by her email address or, if she has none, by her name and postal address."""
    if ownership.email:
        is_hers = Q(owner__email=ownership.email) | Q(owner=None, invited_email=ownership.email)
    elif ownership.contact_name and ownership.contact_address:
        is_hers = Q(contact_name=ownership.contact_name, contact_address=ownership.contact_address)
    else:
        return []
    held = Ownership.objects.filter(is_hers, until=None, boat__is_removed=False).exclude(pk=ownership.pk)
    return [other for other in held.select_related("boat") if not other.contact.has_another_name(ownership.contact)]


@transaction.atomic
def death_note(*, actor: User, ownership: Ownership, has_died: bool = True) -> None:
    """On each of her boats. Their certificates stand until a sale is recorded."""
    # In one order, so that two members who begin at different boats cannot deadlock.
    for each in sorted([ownership, *others_of(ownership)], key=lambda each: each.boat_id):
        held = _still_hers(actor, each)
        if held.has_died == has_died:
            continue
        held.has_died = has_died
        held.save()
        letters_recall(held.notices.filter(co_owner=None))
        action = gettext_noop("Noted that an owner has died") if has_died else gettext_noop("Withdrew a note of death")
        audit(actor, action, held.boat, boat_id=held.boat_id)
