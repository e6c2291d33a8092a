"""Whose boat she is after a merge. Nothing private passes from one person to another."""

from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from boats.models import AddressSource, Ownership
from certificates.sales import ownership_hand_over


def is_one_person(ours: Ownership, theirs: Ownership) -> bool:
    return ours.contact.is_same_person(theirs.contact)


def _was_sold_later(ownership: Ownership, other: Ownership) -> bool:
    return ownership.since is not None and (other.since is None or other.since < ownership.since)


def require_one_owner(ours: Ownership, theirs: Ownership) -> None:
    """A record that names nobody may be anyone's, unless it is a buyer's and the other's owner may be his seller."""
    if is_one_person(ours, theirs):
        return
    for unnamed, other in ((ours, theirs), (theirs, ours)):
        if unnamed.contact.is_blank and (other.contact.is_blank or not _was_sold_later(unnamed, other)):
            return
    raise Refusal(_("These two records have different owners. Record the sale, or correct one of them, first."))


def _may_be_anothers(unnamed: Ownership, named: Ownership) -> bool:
    return unnamed.contact.is_blank and unnamed.has_papers and not named.contact.is_blank


def _sell_likewise(actor: User, unnamed: Ownership, buyer: Ownership) -> Ownership:
    """The record that named nobody takes the seller's name, so that he gets her back if the sale is withdrawn."""
    seller = buyer.boat.ownerships.filter(until=buyer.since).order_by("pk").last()
    if seller and not unnamed.has_papers:
        for key in ("owner", "invited_email", "address_source", "invited_at", *Ownership.CONTACT):
            setattr(unnamed, key, getattr(seller, key))
    return ownership_hand_over(actor, unnamed, buyer.since, None)


def owners_join(actor: User, ours: Ownership, theirs: Ownership) -> Ownership | None:
    """Gives the ownership that carries `theirs` on, or None if `theirs` may be someone else's."""
    if not is_one_person(ours, theirs):
        if _was_sold_later(theirs, ours):
            ours = _sell_likewise(actor, ours, theirs)
        elif _was_sold_later(ours, theirs) or _may_be_anothers(theirs, ours):
            return None
        elif _may_be_anothers(ours, theirs):
            ours = ownership_hand_over(actor, ours, None, None)
    if ours.owner is None and (theirs.owner or _has_the_better_address(theirs, ours)):
        ours.owner, ours.invited_email, ours.address_source = theirs.owner, theirs.invited_email, theirs.address_source
        ours.invited_at, ours.invited_by = theirs.invited_at, theirs.invited_by
    for key in Ownership.CONTACT:
        setattr(ours, key, getattr(ours, key) or getattr(theirs, key))
    if not (ours.representative or ours.representative_email):
        ours.representative, ours.representative_email = theirs.representative, theirs.representative_email
    ours.has_died = ours.has_died or theirs.has_died
    ours.save()
    _move_what_is_private(theirs, ours)
    return ours


def _has_the_better_address(theirs: Ownership, ours: Ownership) -> bool:
    is_invited_by_the_office = theirs.invited_at is not None and theirs.address_source == AddressSource.OFFICE
    return not ours.invited_email or is_invited_by_the_office


def _move_what_is_private(theirs: Ownership, ours: Ownership) -> None:
    """What a seal or a signature ties to the closed record stays there, and `merged_into` says whose it is."""
    known = [ours.contact, *(other.contact for other in ours.co_owners.all())]
    for co_owner in theirs.co_owners.all():
        if any(co_owner.contact.is_same_person(contact) for contact in known):
            co_owner.delete()
    for rows in (theirs.attachments, theirs.posts, theirs.instructions, theirs.notices, theirs.notes, theirs.co_owners):
        rows.update(ownership=ours)
    theirs.merged.update(merged_into=ours)
    Ownership.objects.filter(pk=theirs.pk).update(merged_into=ours)
