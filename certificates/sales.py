"""A change of owner, which under most rules ends her certificate."""

from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils import formats
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require, require_council, require_reason
from accounts.audit import audit
from accounts.calendar import start_of, today
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from boats.models import OPEN, Claim, Ownership, Status
from boats.ownership import boat_lock, invite, ownership_lock, require_past
from certificates.issuing import certificates_invalidate
from certificates.models import Cause
from rules.catalogue import RULES


def ownership_hand_over(actor: User, seller: Ownership, sold_on: date | None, buyer: User | None) -> Ownership:
    """With no date of sale, only the account changes, and the certificates stand."""
    if sold_on:
        require_past(sold_on, "sold_on")
        if seller.since and sold_on < seller.since:
            text = _("This is before the last sale, on %(day)s.") % {"day": formats.date_format(seller.since)}
            raise Refusal(text, "sold_on")
        ended = [rule for rule in RULES.values() if rule.policy.ends_on_sale]
        certificates_invalidate(
            actor=actor, boat=seller.boat, rules=ended, cause=Cause.SALE, effective_at=start_of(sold_on)
        )
    seller.declarations.filter(status__in=OPEN).update(status=Status.WITHDRAWN)
    seller.until = sold_on or today()
    seller.save()
    return Ownership.objects.create(boat=seller.boat, owner=buyer, since=sold_on or seller.since)


@transaction.atomic
def sale_record(*, actor: User, ownership: Ownership, sold_on: date, email: str) -> Ownership:
    """The seller loses access at once. With no address, the buyer must claim the boat."""
    ownership = ownership_lock(ownership)
    require(ownership.owner_id == actor.pk and ownership.until is None)
    if email == actor.email:
        raise Refusal(_("This is your own address. Give the buyer’s."), "email")
    bought = ownership_hand_over(actor, ownership, sold_on, None)
    audit(actor, gettext_noop("Recorded a sale"), ownership.boat, boat_id=ownership.boat_id)
    if email:
        invite(actor, bought, email)
    return bought


@transaction.atomic
def claim_decide(*, actor: User, claim: Claim, granted: bool, reason: str) -> None:
    require_council(actor)
    require_reason(reason)
    boat = boat_lock(claim.boat_id)
    holder = boat.current_ownership()
    if claim.claimant == actor or holder.involves(actor):
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))
    if not Claim.objects.filter(pk=claim.pk, granted=None).update(granted=granted):
        raise Refusal(_("This has already been decided."))
    said, path = gettext_noop("The council writes: %(reason)s"), reverse("my_boats")
    if granted and holder.owner is None and claim.sold_on in (None, holder.since):
        # Her place was waiting for its owner: after a sale that the seller recorded, or an import.
        holder.owner, holder.invited_email = claim.claimant, ""
        holder.save()
    elif granted:
        notify(holder.people(), gettext_noop("%(boat)s: she has a new owner"), said, path, boat=boat, reason=reason)
        ownership_hand_over(actor, holder, claim.sold_on, claim.claimant)
    action = gettext_noop("Granted a claim") if granted else gettext_noop("Refused a claim")
    audit(actor, action, boat, boat_id=boat.pk, person=claim.claimant, reason=reason)
    subject = (
        gettext_noop("%(boat)s: your claim is granted") if granted else gettext_noop("%(boat)s: your claim is refused")
    )
    notify([claim.claimant], subject, said, path, boat=boat, reason=reason)
