"""Every boat with her owner, in a fixed number of queries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.calendar import day_of, today
from accounts.models import OutgoingMail, RefusedAddress
from boats.models import Boat, CoOwner, Ownership
from certificates import seasons
from certificates.models import Entry
from certificates.past.ratings import once_numbered
from certificates.register import valid_at
from rules.core.typed import fold

STATES = {
    "valid": _("Valid certificate"),
    "confirm": _("Must confirm this season"),
    "lapsed": _("No longer valid"),
    "none": _("No certificate yet"),
    "retired": _("Retired"),
}
CONTACTS = {
    "account": _("Has an account"),
    "invited": _("Invitation sent"),
    "uninvited": _("Not invited yet"),
    "bounced": _("Address refused"),
    "none": _("No email address"),
}
_UNSENT, _ACCEPTED = _("Invitation waiting to go"), _("Invitation accepted")
_DIED = _("Has died")


def _must_confirm() -> QuerySet[Entry]:
    found = Entry.objects.none()
    for rule in seasons.renewing_rules():
        found |= seasons.awaiting_confirmation(rule, today().year)
    return found


def _has(entries: QuerySet[Entry]) -> Exists:
    return Exists(entries.filter(boat=OuterRef("boat")))


def owned_boats(q: str = "", state: str = "", contact: str = "") -> QuerySet[Ownership]:
    found = Ownership.objects.filter(until=None, boat__is_removed=False)
    if q := q.strip():
        by_boat = Q(boat__name_key__contains=fold(q) or "-") | Q(boat__sail_key__contains=fold(q) or "-")
        by_number = Q(boat__in=Entry.objects.filter(number=q.upper()).values("boat")) | Q(boat__in=once_numbered(q))
        names = ("contact_name", "contact_telephone", "invited_email", "owner__name", "owner__email")
        others = CoOwner.objects.filter(Q(name__icontains=q) | Q(email__icontains=q) | Q(telephone__icontains=q))
        by_co_owner = Q(pk__in=others.values("ownership"))
        found = found.filter(
            by_boat | by_number | by_co_owner | Q(*[(f"{name}__icontains", q) for name in names], _connector=Q.OR)
        )
    if state:
        valid, any_at_all = _has(valid_at(timezone.now())), _has(Entry.objects.all())
        states = {"valid": valid, "confirm": _has(_must_confirm()), "lapsed": ~valid & any_at_all, "none": ~any_at_all}
        found = found.filter(Q(retired_on__isnull=False) if state == "retired" else states[state])
    if contact:
        refused = RefusedAddress.objects.values("address")
        bounced, waiting = Q(owner__email__in=refused) | Q(owner=None, invited_email__in=refused), Q(owner=None)
        contacts = {
            "account": ~waiting,
            "invited": waiting & ~bounced & Q(invited_at__isnull=False) & ~Q(invited_email=""),
            "uninvited": waiting & ~bounced & Q(invited_at=None) & ~Q(invited_email=""),
            "bounced": bounced,
            "none": waiting & Q(invited_email=""),
        }
        found = found.filter(contacts[contact])
    return found.select_related("boat", "owner").order_by("boat__name_key", "boat")


def between(found: QuerySet[Ownership], start: int, stop: int) -> list[Ownership]:
    """Walks the index of names and stops. Given a plain slice, SQLite sorts the whole fleet first."""
    boats = Boat.objects.filter(Exists(found.filter(boat=OuterRef("pk")))).order_by("name_key", "pk")[start:stop]
    return list(owned_boats().filter(boat__in=boats))


@dataclass(frozen=True)
class Line:
    ownership: Ownership
    entries: list[Entry]
    must_confirm: bool
    refusal: RefusedAddress | None
    is_unsent: bool

    @property
    def contact(self) -> Any:
        ownership = self.ownership
        if ownership.has_died:
            return _DIED
        if self.refusal or not ownership.email:
            return CONTACTS["bounced" if self.refusal else "none"]
        if ownership.owner_id:
            return _ACCEPTED if ownership.invited_at else CONTACTS["account"]
        return CONTACTS["uninvited"] if not ownership.invited_at else _UNSENT if self.is_unsent else CONTACTS["invited"]


def lines(listed: Iterable[Ownership]) -> list[Line]:
    ownerships = list(listed)
    boats, addresses = [ownership.boat_id for ownership in ownerships], {ownership.email for ownership in ownerships}
    renewals = {rule.key: rule.policy.renewals for rule in seasons.renewing_rules()}
    entries: dict[Any, list[Entry]] = {boat: [] for boat in boats}
    due, year = set(), today().year
    shown = ("number", "boat", "rule_key", "season", "starts_at", "ends_at", "ends_as", "is_void")
    current = Entry.objects.filter(boat__in=boats, is_current=True).only(*shown)
    for entry in current.annotate(attested=F("certificate__attested_year")):
        entries[entry.boat_id].append(entry)
        if (
            not entry.is_void
            and entry.season == year - 1
            and entry.attested + renewals.get(entry.rule_key, year) < year
        ):
            due.add(entry.boat_id)
    due -= {ownership.boat_id for ownership in ownerships if ownership.retired_on}
    refused = RefusedAddress.objects.in_bulk(addresses)
    unsent = set(OutgoingMail.unsent().filter(to__in=addresses).values_list("to", flat=True))
    return [Line(o, entries[o.boat_id], o.boat_id in due, refused.get(o.email), o.email in unsent) for o in ownerships]


HEADER = (
    _("Boat"), _("Sail number"), _("Certificate"), _("Status"), STATES["confirm"], _("Owner"), _("Email"),
    _("Telephone"), _("Postal address"), _("Language"), _("Invitation"), _("Last login"), _("Other owners"),
)  # fmt: skip


def _on_one_line(other: CoOwner) -> str:
    return ", ".join(filter(None, [other.name, other.email, other.telephone, *other.address.splitlines()]))


def exported(found: QuerySet[Ownership]) -> Iterator[list[Any]]:
    rows = found.prefetch_related("co_owners").iterator(500)
    while batch := lines(islice(rows, 500)):
        for line in batch:
            held, seen = line.ownership, line.ownership.owner and line.ownership.owner.last_login
            yield [
                *(held.boat.name, held.boat.sail_number, ", ".join(entry.number for entry in line.entries)),
                *(", ".join(str(entry.standing.label) for entry in line.entries), "x" if line.must_confirm else ""),
                *(held.owner_name, held.email, held.contact_telephone, held.contact_address, held.language),
                *(str(line.contact), day_of(seen) if seen else ""),
                "\n".join(map(_on_one_line, held.co_owners.all())),
            ]
