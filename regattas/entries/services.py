from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from regattas import matching
from regattas.access import regatta_lock
from regattas.entry_lists import MOST_ENTRANTS, EntryList
from regattas.models import ENTRANT_IDENTITY, Entrant, KeptRating, Regatta
from regattas.timing.finishes import races_read_again
from rules.core.numbers import fixed
from rules.core.typed import fold
from rules.office import edition_for

MOST_NOTES = 30


def _key(entrant: Entrant) -> tuple[str, ...]:
    return tuple(fold(getattr(entrant, name)) for name in ENTRANT_IDENTITY)


@transaction.atomic
def entries_add(*, actor: User, regatta: Regatta, read: EntryList) -> int:
    """A line that is on the list already is left alone, so a longer list can be sent again."""
    regatta = regatta_lock(actor, regatta)
    listed = list(regatta.entrants.all())
    known, sent = {_key(entrant): entrant for entrant in listed}, {(_key(e), e.fleet) for e in listed}
    lines = [Entrant(regatta=regatta, **line) for line in read.lines]
    in_this_list = {(_key(line), line.fleet) for line in lines}
    new = []
    for line in lines:
        twin = known.get(_key(line))
        # If she has since been moved, the list's fleet is not a second one.
        if twin is None or (
            (_key(line), line.fleet) not in sent and line.fleet and (_key(twin), twin.fleet) in in_this_list
        ):
            sent.add((_key(line), line.fleet))
            known.setdefault(_key(line), line)
            if twin:
                # Her lines must be one starter at once, or she would be timed twice.
                line.boat_id, line.is_settled = twin.boat_id, twin.is_settled
                line.is_certificate_declined = twin.is_certificate_declined
            new.append(line)
    if len(listed) + len(new) > MOST_ENTRANTS:
        raise Refusal(_("A regatta takes at most %(most)s entries.") % {"most": MOST_ENTRANTS})
    regatta.last_list = {
        "entrants": [entrant.pk for entrant in Entrant.objects.bulk_create(new)],
        "repeated": len(lines) - len(new),
        "columns": [[key.replace("\0", "")[:60], column] for key, column in read.columns.items()],
        "notes": [note.to_json() for note in read.notes[:MOST_NOTES]],
    }
    regatta.save()
    races_read_again(regatta)
    return len(new)


@transaction.atomic
def last_list_undo(*, actor: User, regatta: Regatta) -> None:
    regatta = regatta_lock(actor, regatta)
    added = regatta.entrants.filter(pk__in=(regatta.last_list or {}).get("entrants", []))
    if added.exclude(finishes=None).exists():
        raise Refusal(_("Some of these boats have times already. Edit or remove them one by one."))
    added.delete()
    regatta.last_list = None
    regatta.save()
    races_read_again(regatta)


def same_boat(entrant: Entrant) -> QuerySet[Entrant]:
    """Her lines in every fleet."""
    lines = entrant.regatta.entrants.all()
    return lines.filter(pk__in=[line.pk for line in lines if line.starter == entrant.starter])


def edition_fix(regatta: Regatta) -> None:
    """With the first rating."""
    if not regatta.edition:
        regatta.edition = edition_for(regatta.rule, regatta.starts_on.year).name
        regatta.save(update_fields=["edition"])


def _is_another_boat(regatta: Regatta, entrant: Entrant, edited: Entrant) -> bool:
    if boat := entrant.boat or matching.match(regatta, entrant).boat:
        return not matching.fits(regatta, edited, boat.kept)
    # With no boat to compare, she is the same one only if her line has just gained a name or a number.
    return any(before and before != after for before, after in zip(_key(entrant), _key(edited), strict=True))


@transaction.atomic
def entrant_edit(*, actor: User, entrant: Entrant, fleet: str, **details: Any) -> None:
    """With a name or number that is not her boat's, she is to be matched and frozen again. Her times stay."""
    regatta = regatta_lock(actor, entrant.regatta)
    entrant.refresh_from_db()
    identity = {name: details.get(name, getattr(entrant, name)) for name in ENTRANT_IDENTITY}
    if not any(identity.values()):
        raise Refusal(_("Give her name, her sail number or her certificate number."), "name")
    lines = same_boat(entrant)
    if lines.exclude(pk=entrant.pk).filter(fleet=fleet).exists() and fleet != entrant.fleet:
        raise Refusal(_("She is in that fleet already."), "fleet")
    edited = Entrant(**identity)
    has_changed = _key(edited) != _key(entrant)
    if has_changed and _is_another_boat(regatta, entrant, edited):
        details |= {"boat": None, "frozen": None, "is_settled": False, "is_certificate_declined": False}
        KeptRating.objects.filter(entrant__in=lines).delete()
    elif has_changed and entrant.boat is None:
        # What her line has gained may be enough to find her in the register.
        details["is_settled"] = False
    lines.update(**details)
    Entrant.objects.filter(pk=entrant.pk).update(fleet=fleet)
    races_read_again(regatta)
    if details.get("provisional_rating"):
        edition_fix(regatta)


@transaction.atomic
def fleets_make(*, actor: User, regatta: Regatta, limits: Sequence[float] = ()) -> list[Entrant]:
    """By bands of rating or, with no limits, by class. Returns those that had neither, and stay where they were."""
    regatta = regatta_lock(actor, regatta)
    if regatta.races.exclude(fleet="", starts=None).exists() or any(
        race.abandoned_fleets for race in regatta.races.all()
    ):
        raise Refusal(_("Some races are set up for the present fleets. Move the boats one by one."))
    symbol, limits = regatta.rule.headline[0].help, sorted(set(limits))
    edges = [fixed(limit, regatta.rule.decimals) for limit in limits]
    bands = (
        [f"{symbol} < {edges[0]}", *(f"{symbol} {a} – {b}" for a, b in pairwise(edges)), f"{symbol} ≥ {edges[-1]}"]
        if edges
        else []
    )
    left, placed = [], set()
    for match in matching.matches(regatta):
        entrant = match.entrant
        entry = entrant.frozen.entry if entrant.frozen else match.entry
        rating = entry.main_value if entry else entrant.provisional_rating
        fleet = (bands[bisect_right(limits, rating)] if rating else "") if bands else entrant.boat_class
        if not fleet:
            left.append(entrant)
        elif entrant.starter not in placed:
            placed.add(entrant.starter)
            Entrant.objects.filter(pk=entrant.pk).update(fleet=fleet)
    return left
