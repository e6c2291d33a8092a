"""What a row gives beside her figures and her owner: earlier ratings, remarks and other owners.

Each is taken once. A `Statement` keeps its digest, so what the office has since removed or erased does not come back.
"""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from django.db.models import Min
from django.utils.translation import gettext_noop

from accounts.models import User
from boats.models import Boat, Contact, CoOwner, Note, Ownership
from certificates.fleet.owners import owner_changes
from certificates.models import EarlierRating, Entry, Statement
from certificates.past.ratings import earlier_ratings_of, once_numbered
from rules.core.fields import Data
from rules.core.messages import Message
from rules.core.typed import fold

KEYS = ("past", "remarks", "co_owners")
"""Each is a list in a row's record."""


def _digest(item: Any) -> str:
    return hashlib.sha256(json.dumps(item, sort_keys=True).encode()).hexdigest()[:20]


def digests_of(record: Data) -> list[str]:
    return [_digest(item) for key in KEYS for item in record.get(key, [])]


def _new_ratings(boat: Boat, rule_key: str, ratings: list[Data], notes: list[Message]) -> Iterator[Data]:
    """A later file may quote this register's own ratings, which are no past."""
    entries = Entry.objects.filter(boat__in=Boat.records_of(boat.pk), rule_key=rule_key)
    first_here = entries.aggregate(first=Min("season"))["first"]
    held = list(earlier_ratings_of(boat.pk).filter(rule_key=rule_key))
    for rating in ratings:
        season = rating["season"]
        same_season = [each.values for each in held if each.season == season]
        if rating["values"] in same_season or (first_here and (season or first_here) >= first_here):
            continue
        if same_season:
            kept = gettext_noop("The office has another earlier rating for %(season)s, and keeps it.")
            notes.append(Message(kept, season=season or "?"))
        else:
            yield rating


def _is_about_her_owner(ownership: Ownership, record: Data) -> bool:
    """What is private goes only to the owner whom the row is about. After a sale, it must name the buyer."""
    changes = owner_changes(ownership, record)
    if changes.note or changes.may_be_another:
        return False
    named = Contact(record.get("owner_name", ""), record.get("owner_email", "").lower(), "", "", "")
    is_her_only_owner = not Ownership.objects.filter(boat=ownership.boat_id).exclude(pk=ownership.pk).exists()
    return is_her_only_owner or named.is_same_person(ownership.contact)


def _has_her_number(boat: Boat, record: Data) -> bool:
    return boat.pk in once_numbered(record.get("certificate", ""))


def news_in(record: Data, ownership: Ownership, rule_key: str, notes: list[Message]) -> Data:
    """The record of a row about a boat that the office has, less what it has heard before or cannot use."""
    if not any(key in record for key in KEYS):
        return record
    statements = Statement.objects.filter(ownership__boat__in=Boat.records_of(ownership.boat_id))
    heard = {digest for digests in statements.values_list("heard", flat=True) for digest in digests}
    news = {key: [item for item in record.get(key, []) if _digest(item) not in heard] for key in KEYS}
    news["past"] = list(_new_ratings(ownership.boat, rule_key, news["past"], notes))
    if news["past"] and owner_changes(ownership, record).note and not _has_her_number(ownership.boat, record):
        notes.append(Message(gettext_noop("Its earlier ratings are not used, since it may be about another boat.")))
        news["past"] = []
    known = [ownership.contact, *(other.contact for other in ownership.co_owners.all())]
    news["co_owners"] = [
        other for other in news["co_owners"] if not any(map(_co_owner(ownership, other).contact.is_same_person, known))
    ]
    if (news["remarks"] or news["co_owners"]) and not _is_about_her_owner(ownership, record):
        unused = gettext_noop("Its remarks and other owners are not used, since they may be about another owner.")
        notes.append(Message(unused))
        news["remarks"] = news["co_owners"] = []
    return {key: value for key, value in (record | news).items() if value != []}


def _co_owner(ownership: Ownership, other: Data) -> CoOwner:
    details = {key: other.get(f"owner_{key}", "") for key in ("name", "email", "telephone", "address", "language")}
    details |= {"email": details["email"].lower(), "language": details["language"] or ownership.language}
    return CoOwner(ownership=ownership, **details)


def extras_store(actor: User | None, rows: list[tuple[Ownership, str, Data]]) -> None:
    """Each of `rows` is an ownership, a rule's key and a record."""
    EarlierRating.objects.bulk_create(
        EarlierRating(boat_id=held.boat_id, rule_key=rule_key, number_key=fold(rating["number"])[:80], **rating)
        for held, rule_key, record in rows
        for rating in record.get("past", [])
    )
    Note.objects.bulk_create(
        Note(boat_id=held.boat_id, ownership=held, author=actor, text=text)
        for held, _rule_key, record in rows
        for text in record.get("remarks", [])
    )
    CoOwner.objects.bulk_create(
        _co_owner(held, other) for held, _rule_key, record in rows for other in record.get("co_owners", [])
    )


def extras_take(actor: User | None, ownership: Ownership, rule_key: str, record: Data) -> list[str]:
    """For a boat that the office has, whose lock the caller holds. Gives the digests of what it took."""
    news = news_in(record, ownership, rule_key, [])
    extras_store(actor, [(ownership, rule_key, news)])
    return digests_of(news)
