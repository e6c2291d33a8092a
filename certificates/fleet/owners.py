"""What a row changes in the owner's details of a boat that the office has. As for figures, only news is taken."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.models import User
from boats.models import AddressSource, Boat, Contact, Ownership
from certificates.models import FleetRow, Statement
from rules.core.fields import Data
from rules.core.messages import Message
from rules.core.typed import fold

COLUMNS = {"owner_email": "invited_email", **{key.replace("contact", "owner"): key for key in Ownership.CONTACT}}
"""A file's column → the ownership's field."""


def owner_in(record: Data) -> dict[str, str]:
    given = {column: record[column] for column in COLUMNS if record.get(column)}
    return given | ({"owner_email": given["owner_email"].lower()} if "owner_email" in given else {})


@dataclass(frozen=True)
class Detail:
    column: str
    office: str
    file: str
    is_asked: bool


@dataclass(frozen=True)
class OwnerChanges:
    details: list[Detail]
    note: Message | None = None
    """Why none of the row's details can be used."""
    may_be_another: bool = False
    """Whether the row gives another name, or another email address with no name to show that it is still hers."""

    def names_another(self, choices: Mapping[str, str]) -> bool:
        is_vouched_for = "file" in (choices.get("owner_email"), choices.get("owner_name"))
        return self.note is not None or (self.may_be_another and not is_vouched_for)

    def taken(self, choices: Mapping[str, str]) -> list[Detail]:
        return [detail for detail in self.details if not detail.is_asked or choices.get(detail.column) == "file"]


def _contact(given: Mapping[str, str]) -> Contact:
    return Contact(*(given.get(f"owner_{key}", "") for key in ("name", "email", "telephone", "address", "language")))


def _shares_a_detail(one: Contact, other: Contact) -> bool:
    pairs = ((one.name, other.name), (one.telephone, other.telephone), (one.address, other.address))
    return (bool(one.email) and one.email == other.email) or any(a and fold(a) == fold(b) for a, b in pairs)


def _why_unusable(ownership: Ownership, row: Contact, new: Contact, former: Iterable[Contact]) -> str:
    """`new` is the part of the row that the office does not have."""
    hers = ownership.contact
    if ownership.owner and row.email and row.email != hers.email:
        return gettext_noop("She has an owner already, so this address is not used.")
    # A sheet may have the buyer's name beside the seller's telephone.
    if any(_shares_a_detail(new, other) for other in former if not other.is_same_person(hers)):
        return gettext_noop("These are an earlier owner’s details, so they are not used.")
    if row.is_same_person(hers):
        return ""
    if row.has_another_name(hers):
        return gettext_noop(
            "The file names another owner, so these details are not used. On her file, record the sale, or correct "
            "her owner’s details."
        )
    return ""


def _may_be_another(ownership: Ownership, row: Contact) -> bool:
    """Not while a mistyped address is all that the office has, of a boat that it has done nothing with."""
    hers = ownership.contact
    if not ownership.owner and row.has_another_name(hers):
        return True
    if not (row.email and hers.email) or row.email == hers.email or replace(row, email="").is_same_person(hers):
        return False
    is_in_use = ownership.boat.is_public or ownership.invited_at or ownership.has_papers
    return bool(is_in_use) or not replace(hers, email="").is_blank


def owner_changes(ownership: Ownership, record: Data, may_be_another_boat: bool = False) -> OwnerChanges:
    given = owner_in(record)
    held = {column: getattr(ownership, field) for column, field in COLUMNS.items()} | {"owner_email": ownership.email}
    if ownership.owner:
        # An account's name and language are its holder's to set.
        held |= {column: given.get(column, "") for column in ("owner_name", "owner_language")}
    differing = [column for column, value in given.items() if value != held[column]]
    if not differing:
        return OwnerChanges([])
    records = Boat.records_of(ownership.boat_id)
    former = [other for other in Ownership.objects.filter(boat__in=records) if other.kept != ownership]
    statements = list(Statement.objects.filter(ownership__boat__in=records).order_by("pk"))
    of_others = [_contact(statement.owner) for statement in statements if statement.ownership in former]
    whole, new = _contact(given), _contact({column: given[column] for column in differing})
    if why := _why_unusable(ownership, whole, new, [*(other.contact for other in former), *of_others]):
        return OwnerChanges([], Message(why))
    hers = [statement.owner for statement in statements if statement.ownership not in former]
    may_be_another = _may_be_another(ownership, whole)
    has_changed_hands = bool(former) and not whole.is_same_person(ownership.contact)
    is_in_doubt = may_be_another or has_changed_hands or may_be_another_boat

    def is_news(column: str) -> bool:
        was_said = any(statement.owner.get(column) == given[column] for statement in statements)
        last_said = next((owner[column] for owner in reversed(hers) if column in owner), "")
        return not was_said and held[column] == last_said

    details = [Detail(column, held[column], given[column], is_in_doubt or not is_news(column)) for column in differing]
    return OwnerChanges(details, may_be_another=may_be_another)


def owner_changes_of(row: FleetRow, ownership: Ownership, record: Data) -> OwnerChanges:
    return owner_changes(ownership, record, (row.update or {}).get("may_be_another_boat", False))


def details_take(actor: User | None, ownership: Ownership, details: Iterable[Detail]) -> None:
    """The caller holds the boat's lock."""
    for detail in details:
        if detail.column == "owner_email":
            ownership.address_set(detail.file, AddressSource.FILE)
        else:
            setattr(ownership, COLUMNS[detail.column], detail.file)
    ownership.save()
    audit(actor, gettext_noop("Took an owner’s details from a file"), ownership.boat, boat_id=ownership.boat_id)
