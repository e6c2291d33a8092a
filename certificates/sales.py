"""A change of owner, which under most rules ends her certificate."""

from dataclasses import replace
from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require, require_council, require_reason
from accounts.audit import audit
from accounts.calendar import start_of, today
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from boats.acting.instructions import Word, instruction_record, require_acting
from boats.letters.telling import tell
from boats.models import OPEN, AddressSource, Claim, Contact, Ownership, Status
from boats.ownership import boat_lock, invite, ownership_lock, require_past
from boats.uploads import atomic_with_files
from certificates.amending import require_impartial
from certificates.falls.alterations import require_since_declared
from certificates.falls.undoing import require_after_purchase, sale_bring_forward
from certificates.issuing import fall_record
from certificates.models import Cause
from certificates.notices import BOUGHT, reminders_recall, tell_sold
from rules.catalogue import RULES


def ownership_hand_over(actor: User, seller: Ownership, sold_on: date | None, buyer: User | None) -> Ownership:
    """With no date of sale, only the account changes, and the certificates stand."""
    closed = seller.declarations.filter(status__in=OPEN)
    if sold_on:
        require_past(sold_on, "sold_on")
        require_after_purchase(seller, sold_on, "sold_on")
        fall_record(
            actor=actor,
            ownership=seller,
            rules=[rule for rule in RULES.values() if rule.policy.ends_on_sale],
            cause=Cause.SALE,
            effective_at=start_of(sold_on),
            declarations=[str(declaration.pk) for declaration in closed],
        )
    closed.update(status=Status.WITHDRAWN)
    seller.until = sold_on or today()
    seller.save()
    reminders_recall(seller)
    retired_on = None if sold_on else seller.retired_on
    return Ownership.objects.create(boat=seller.boat, owner=buyer, since=sold_on or seller.since, retired_on=retired_on)


@atomic_with_files()
def sale_record(
    *,
    actor: User,
    ownership: Ownership,
    sold_on: date,
    email: str,
    word: Word | None = None,
    is_buyers_word: bool = False,
    **contact: str,
) -> Ownership:
    """The seller loses access at once. With no address, the buyer must claim the boat.

    The council records it on the seller's or the buyer's `word`. `contact` is the buyer's, under the ownership's names.
    """
    ownership, recorded = ownership_lock(ownership), gettext_noop("Recorded a sale for an owner")
    if word:
        require_acting(actor, ownership, word)
    else:
        require(ownership.owner_id == actor.pk and ownership.until is None)
        require_since_declared(ownership, sold_on, "sold_on")
    if email.lower() == actor.email:
        raise Refusal(_("This is your own address. Give the buyer’s."), "email")
    if word and is_buyers_word and word.given_by == ownership.owner_name != contact.get("contact_name"):
        raise Refusal(_("This is the seller’s name. Give the buyer’s, or untick the box above."), "given_by")
    if word and not is_buyers_word:
        instruction_record(actor, ownership, word, recorded)
    bought = ownership_hand_over(actor, ownership, sold_on, None)
    for key in Ownership.CONTACT:
        setattr(bought, key, contact.get(key, ""))
    bought.save()
    if word and is_buyers_word:
        instruction_record(actor, bought, word, recorded)
    if word:
        tell_sold(ownership.falls.latest("pk"))
    audit(actor, gettext_noop("Recorded a sale"), ownership.boat, boat_id=ownership.boat_id)
    if email:
        invite(actor, bought, email, AddressSource.OFFICE if word else AddressSource.SELLER)
    elif not bought.contact.is_blank:
        subject = gettext_noop("%(boat)s: you are named as her owner")
        text = gettext_noop(
            "The council has recorded that you bought her. She needs a certificate in your name to race."
        )
        tell(bought, subject, text, reverse("my_boats"), topic=BOUGHT, boat=bought.boat)
    return bought


def may_be_another(holder: Ownership, claimant: User) -> bool:
    """Whether the office has an owner with no account, whom her email address does not show to be the claimant."""
    if holder.owner or holder.invited_email == claimant.email:
        return False
    on_the_seller_s_word = holder.address_source == AddressSource.SELLER and not holder.has_papers
    return not replace(holder.contact, email="" if on_the_seller_s_word else holder.email).is_blank


def is_likely_on_record(holder: Ownership, claimant: User) -> bool:
    """By name too, since she may well have two addresses."""
    return holder.invited_email == claimant.email or holder.contact.is_same_person(
        Contact(claimant.name, "", "", "", "")
    )


@transaction.atomic
def claim_decide(*, actor: User, claim: Claim, granted: bool, reason: str, is_on_record: bool | None = None) -> None:
    """`is_on_record` says that the claimant is the owner with no account whom the office has, with her papers."""
    require_council(actor)
    require_reason(reason)
    boat = boat_lock(claim.boat_id)
    holder = boat.current_ownership()
    require_impartial(actor, boat, claim.claimant == actor, ever_measured=False)
    if not Claim.objects.filter(pk=claim.pk, granted=None).update(granted=granted):
        raise Refusal(_("This has already been decided."))
    said, path = gettext_noop("The council writes: %(reason)s"), reverse("my_boats")
    is_that_sale = claim.sold_on is None or (holder.since is not None and claim.sold_on <= holder.since)
    if granted and (holder.owner == claim.claimant or (holder.owner is None and (is_that_sale or is_on_record))):
        # Her place was waiting for him, or is his already: the seller recorded the sale, or she was imported.
        is_on_record = is_likely_on_record(holder, claim.claimant) if is_on_record is None else is_on_record
        if may_be_another(holder, claim.claimant) and not is_on_record:
            tell(holder, gettext_noop("%(boat)s: she has a new owner"), said, "", boat=boat, reason=reason)
            holder = ownership_hand_over(actor, holder, None, None)
        holder.owner, holder.invited_email, holder.has_died = claim.claimant, "", False
        holder.save()
        if claim.sold_on and holder.since and claim.sold_on < holder.since:
            sale_bring_forward(actor, boat, claim.sold_on)
    elif granted:
        tell(
            holder,
            gettext_noop("%(boat)s: she has a new owner"),
            said,
            path if holder.owner else "",
            boat=boat,
            reason=reason,
        )
        ownership_hand_over(actor, holder, claim.sold_on, claim.claimant)
    action = gettext_noop("Granted a claim") if granted else gettext_noop("Refused a claim")
    audit(actor, action, boat, boat_id=boat.pk, person=claim.claimant, reason=reason)
    subject = (
        gettext_noop("%(boat)s: your claim is granted") if granted else gettext_noop("%(boat)s: your claim is refused")
    )
    notify([claim.claimant], subject, said, path, boat=boat, reason=reason)
