"""Who hears of a boat, and whether by mail or by letter. It follows from her ownership alone."""

from dataclasses import dataclass

from django.db.models import Q

from accounts.models import RefusedAddress, User
from boats.models import AddressSource, Contact, CoOwner, Ownership


@dataclass(frozen=True)
class Reader:
    person: User
    """Her account or, if she has none, a stand-in that is not saved."""
    is_mailed: bool
    co_owner: CoOwner | None = None


def _standing_in_for(contact: Contact) -> User:
    return User(email=contact.email, name=contact.name, language=contact.language)


def stand_in(ownership: Ownership) -> User:
    return ownership.owner or _standing_in_for(ownership.contact)


def _is_address_trusted(ownership: Ownership) -> bool:
    """One that only a seller has given may be anyone's.

    One from a file waits until her boat is validated or, with a past and no certificate, until she is invited.
    """
    if ownership.address_source == AddressSource.FILE:
        return ownership.boat.is_public and not _waits_for_the_council(ownership)
    return ownership.address_source == AddressSource.OFFICE


def is_known_to_have_died(contact: Contact) -> bool:
    """From a note on any boat. Several people may share an address, so names must not differ."""
    has_that_address = Q(owner__email=contact.email) | Q(owner=None, invited_email=contact.email)
    noted = Ownership.objects.filter(has_that_address, has_died=True) if contact.email else []
    return any(not each.contact.has_another_name(contact) for each in noted)


def _waits_for_the_council(ownership: Ownership) -> bool:
    """Whether her owners came in a file, and she has since been neither validated nor invited."""
    if ownership.owner_id or ownership.invited_at or ownership.address_source != AddressSource.FILE:
        return False
    return not ownership.boat.entries.exists()


def _first_owner_and_representative(ownership: Ownership) -> list[User]:
    if ownership.has_died:
        return [person for person in ownership.people() if person != ownership.owner]
    if ownership.owner:
        return [ownership.owner] if ownership.until else ownership.people()
    return [stand_in(ownership)] if ownership.invited_email and _is_address_trusted(ownership) else []


def readers_of(ownership: Ownership) -> list[Reader]:
    """Each owner is mailed if she can be, or else gets a letter. A mail to her representative will do."""
    people, co_owners = _first_owner_and_representative(ownership), list(ownership.co_owners.all())
    addresses = [person.email for person in people]
    refused = RefusedAddress.objects.filter(address__in=[*addresses, *(other.email for other in co_owners)])
    dead = {"", *refused.values_list("address", flat=True)}
    readers = [Reader(person, is_mailed=True) for person in people if person.email not in dead]
    if not ownership.has_died:
        readers = readers or [Reader(stand_in(ownership), is_mailed=False)]
    for other in (other for other in co_owners if not is_known_to_have_died(other.contact)):
        is_mailed = other.email not in dead and not _waits_for_the_council(ownership)
        if not (is_mailed and other.email in addresses):
            readers.append(Reader(_standing_in_for(other.contact), is_mailed, other))
    # With nobody left, the letter is for her heirs.
    return readers or [Reader(User(language=ownership.language), is_mailed=False)]


def reachable(ownership: Ownership) -> list[User]:
    """Those of her present people who can be mailed."""
    return [] if ownership.until else [reader.person for reader in readers_of(ownership) if reader.is_mailed]
