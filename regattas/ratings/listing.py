"""The entries, with the ratings that they have now."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from certificates.models import Entry
from regattas.models import Entrant, KeptRating, Regatta
from rules import display
from rules.core.editions import Edition
from rules.office import edition_named

Holder = TypeVar("Holder", Entrant, KeptRating)


@dataclass(frozen=True)
class Starter:
    """Every entry is timed, rated or not."""

    entrant: Entrant
    entry: Entry | None

    @property
    def sail_number(self) -> str:
        return self.entrant.sail_number or (self.entry.sail_number if self.entry else "")

    @property
    def name(self) -> str:
        return self.entry.name if self.entry else self.entrant.name or str(self.entrant)

    @property
    def rating(self) -> str:
        return _("no rating")


@dataclass(frozen=True)
class Rated(Starter):
    """With no entry in the register, her rating is the committee's provisional one."""

    factor: Fraction
    seconds_per_mile: Fraction

    @property
    def rating(self) -> str:
        figure = display.number(float(self.factor), 4)
        return figure if self.entry else _("%(rating)s (provisional)") % {"rating": figure}


AnyStarter = TypeVar("AnyStarter", bound=Starter)


def with_entries(holders: QuerySet[Holder]) -> QuerySet[Holder]:
    return holders.select_related("frozen__entry").defer("frozen__data_json", "frozen__rating_json")


def edition_of(regatta: Regatta) -> Edition | None:
    """There is none until a boat has a rating."""
    return edition_named(regatta.rule, regatta.edition) if regatta.edition else None


def rated_by(holder: Entrant | KeptRating, entrant: Entrant, edition: Edition | None) -> Rated | None:
    entry = holder.frozen.entry if holder.frozen else None
    figure = entry.main_value if entry else holder.provisional_rating
    if figure is None or edition is None:
        return None
    factor = Fraction(repr(figure))
    return Rated(entrant, entry, factor, entrant.regatta.rule.seconds_per_mile(factor, edition))


def entry_list(regatta: Regatta, fleet: str = "") -> list[Starter]:
    """By fleet, fastest first. A boat in two fleets is in it twice."""
    entrants = with_entries(regatta.entrants.filter(fleet=fleet) if fleet else regatta.entrants.all())
    edition = edition_of(regatta)
    # A boat that has been taken out keeps the name and number on her certificate.
    kept = with_entries(KeptRating.objects.filter(entrant__regatta=regatta, entrant__frozen=None))
    former = {each.entrant_id: each.frozen.entry for each in kept if each.frozen}
    boats = [rated_by(line, line, edition) or Starter(line, former.get(line.pk)) for line in entrants]
    return sorted(boats, key=lambda boat: (boat.entrant.fleet, -boat.factor if isinstance(boat, Rated) else 0))


def rating_list(regatta: Regatta, fleet: str = "") -> list[Rated]:
    return [boat for boat in entry_list(regatta, fleet) if isinstance(boat, Rated)]


def once_each(boats: Sequence[AnyStarter]) -> list[AnyStarter]:
    """Of a boat's lines, the first that has a rating."""
    firsts: dict[object, AnyStarter] = {}
    for boat in sorted(boats, key=lambda boat: (not isinstance(boat, Rated), boat.entrant.pk)):
        firsts.setdefault(boat.entrant.starter, boat)
    return [boat for boat in boats if firsts[boat.entrant.starter] is boat]


def names_of(boats: Sequence[Starter]) -> str:
    return ", ".join(boat.name for boat in boats)
