from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import RefusedAddress, User
from boats.models import AddressSource, Instruction, Ownership, Scan
from boats.ownership import invite, ownership_lock, require_another_address
from boats.uploads import atomic_with_files, stored_file


@dataclass(frozen=True)
class Word:
    """Who asked, and how."""

    given_by: str
    means: str
    words: str = ""
    file: UploadedFile | None = None


def require_acting(actor: User, ownership: Ownership, word: Word) -> None:
    require_council(actor)
    if ownership.until or ownership.boat.is_removed:
        raise Refusal(_("She has changed hands or been removed since this page was opened. Open her page again."))
    if not word.given_by.strip():
        raise Refusal(_("Say who asked for this."), "given_by")


def instruction_record(actor: User, ownership: Ownership, word: Word, action: str) -> Instruction:
    """The caller holds the boat's lock."""
    require_acting(actor, ownership, word)
    instruction = ownership.instructions.create(
        actor=actor, given_by=word.given_by, means=word.means, words=word.words, action=action
    )
    if word.file:
        stored_file(Scan, word.file, instruction=instruction, uploaded_by=actor).save()
    audit(actor, action, ownership.boat, boat_id=ownership.boat_id, person=ownership.owner)
    return instruction


@atomic_with_files()
def contact_correct(
    *, actor: User, ownership: Ownership, word: Word, email: str, sends_invitation: bool = False, **contact: str
) -> None:
    """The council cannot change an account's address. It can move the boat to a new one, and the old one is told."""
    ownership = ownership_lock(ownership)
    instruction_record(actor, ownership, word, gettext_noop("Corrected an owner’s details"))
    is_someone_else = email not in ("", ownership.email)
    ownership.has_died = ownership.has_died and not is_someone_else
    for key in Ownership.CONTACT:
        setattr(ownership, key, contact.get(key, getattr(ownership, key)))
    if email != ownership.email:
        require_another_address(actor, email)
        ownership.invited_at = None
        if former := ownership.owner:
            if not email:
                raise Refusal(_("Her owner has an account. Keep its address, or give the new one."), "email")
            text = gettext_noop("The council was asked to move her to another address. If that is wrong, answer this.")
            notify([former], gettext_noop("%(boat)s: she has left this account"), text, "", boat=ownership.boat)
            ownership.contact_name, sends_invitation = ownership.contact_name or former.name, True
            ownership.contact_language = ownership.contact_language or former.language
        ownership.owner = None
    if ownership.owner is None:
        ownership.address_set(email, AddressSource.OFFICE)
    ownership.save()
    if sends_invitation and email:
        RefusedAddress.objects.filter(address=email).delete()
        if ownership.owner is None:
            invite(actor, ownership, email)
