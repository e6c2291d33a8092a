from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_noop

from accounts.mail import council, notify
from accounts.models import AuditRecord, User
from accounts.text import fold
from jauge.models import Keeper
from letterhead.models import Letterhead


def _former_members() -> QuerySet[User]:
    removed = AuditRecord.objects.filter(action="Removed a council member").values("person")
    return User.objects.filter(pk__in=removed, is_council=False, is_active=True)


def _words(name: str) -> list[str]:
    return [word for word in map(fold, name.split()) if word]


def _is_named(person: User, letterhead: Letterhead) -> bool:
    """By her surname, as in "J. Dupont" or "Mme Dupont", unless a present member's whole name is there."""
    given = set(_words(letterhead.contact_name))
    if any(set(_words(member.name)) <= given for member in council() if member != person and member.name):
        return False
    return any(surname in given for surname in _words(person.name)[-1:])


def departed_contact() -> User | None:
    letterhead = Letterhead.current()
    for person in _former_members():
        if person.email == letterhead.contact_email or _is_named(person, letterhead):
            return person
    return None


def departed_keepers() -> QuerySet[Keeper]:
    return Keeper.objects.filter(member__is_council=False).order_by("pk")


def contact_forget(person: User) -> None:
    """Before her account is emptied, after which nothing would show that these details were hers."""
    letterhead = Letterhead.current()
    is_her_address = letterhead.contact_email == person.email
    # Anyone can sign up under a member's name.
    is_her_name = _is_named(person, letterhead) and (person.is_council or _former_members().contains(person))
    if not (is_her_address or is_her_name):
        return
    letterhead.contact_email = "" if is_her_address else letterhead.contact_email
    if is_her_name:
        letterhead.contact_name = letterhead.telephone = letterhead.address = ""
    letterhead.save()
    notify(
        [member for member in council() if member != person],
        gettext_noop("The office needs a new public contact"),
        gettext_noop("The person who was its contact has deleted their account, so their details have been removed."),
        reverse("letterhead_edit"),
    )
