"""A boat's other owners, whom the council records on an owner's word."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.errors import Refusal
from accounts.models import User
from boats.acting.instructions import Word, instruction_record
from boats.models import CoOwner, Ownership
from boats.ownership import ownership_lock
from boats.uploads import atomic_with_files


@atomic_with_files()
def co_owner_save(
    *, actor: User, ownership: Ownership, word: Word, co_owner: CoOwner | None = None, **contact: str
) -> CoOwner:
    """Adds one or, with `co_owner`, corrects her details."""
    ownership = ownership_lock(ownership)
    action = gettext_noop("Corrected an owner’s details") if co_owner else gettext_noop("Added another owner")
    instruction_record(actor, ownership, word, action)
    saved = CoOwner(pk=_still_there(ownership, co_owner).pk if co_owner else None, ownership=ownership, **contact)
    known = [ownership.contact, *(other.contact for other in ownership.co_owners.exclude(pk=saved.pk))]
    if any(map(saved.contact.is_same_person, known)):
        raise Refusal(_("She already has an owner with this name or email address."))
    saved.save()
    return saved


@atomic_with_files()
def co_owner_remove(*, actor: User, co_owner: CoOwner, word: Word) -> None:
    """Her letters go with her, printed or not."""
    ownership = ownership_lock(co_owner.ownership)
    instruction_record(actor, ownership, word, gettext_noop("Removed another owner"))
    _still_there(ownership, co_owner).delete()


def _still_there(ownership: Ownership, co_owner: CoOwner) -> CoOwner:
    found = ownership.co_owners.filter(pk=co_owner.pk).first()
    if found is None:
        raise Refusal(_("This owner has been removed since this page was opened."))
    return found
