from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import end_of, start_of
from accounts.errors import Refusal
from accounts.models import User
from boats.models import Boat
from certificates.models import Entry
from regattas import matching
from regattas.access import regatta_lock
from regattas.entries.services import edition_fix, same_boat
from regattas.models import Entrant, Race, Regatta
from regattas.ratings.cover import first_race_to_change
from regattas.ratings.keeping import ratings_keep
from regattas.timing.finishes import races_read_again


def certificates_for(entrant: Entrant) -> list[Entry]:
    """Those of hers that are valid at some time in the event, and the one that is frozen."""
    regatta = entrant.regatta
    boat = entrant.boat or matching.match(regatta, entrant).boat
    if boat is None:
        return []
    opens, closes = start_of(regatta.starts_on), end_of(regatta.ends_on)
    hers = Entry.objects.filter(boat__in=Boat.records_of(boat.kept.pk), rule_key=regatta.rule_key)
    return [
        entry
        for entry in hers.order_by(*Entry.IN_ORDER)
        if entry.pk == entrant.frozen_id or (entry.starts_at <= closes and max(entry.starts_at, opens) < entry.ends_at)
    ]


@transaction.atomic
def rating_change(
    *, actor: User, entrant: Entrant, since: Race | None, entry: Entry | None = None, provisional: float | None = None
) -> None:
    """Races before `since` keep her present rating: with none, all that are set up. With no new rating, she is out."""
    regatta = regatta_lock(actor, entrant.regatta)
    races = regatta.races_in_order()
    if not regatta.entrants.filter(pk=entrant.pk).exists() or (since and since not in races):
        raise Refusal(_("This boat is no longer in the race."))
    entrant.refresh_from_db()
    require(entry is None or entry in certificates_for(entrant))
    lines = same_boat(entrant)
    is_declined = entry is None and matching.match(regatta, entrant).entry is not None
    ratings_keep(list(lines), races, since)
    if entry:
        lines.update(boat=entrant.boat or entry.boat.kept, is_settled=True)
    lines.update(
        frozen=entry.pk if entry else None, provisional_rating=provisional, is_certificate_declined=is_declined
    )
    races_read_again(regatta)
    edition_fix(regatta)


@transaction.atomic
def ratings_freeze(*, actor: User, regatta: Regatta, only: Entrant | None = None) -> int:
    """Freezes every rating that is not yet frozen. With `only`, takes that boat's certificate as it now stands."""
    regatta = regatta_lock(actor, regatta)
    if only:
        count = _freeze_again(actor, regatta.entrants.get(pk=only.pk))
    else:
        found = [match for match in matching.matches(regatta) if match.is_to_freeze]
        for match in found:
            frozen = match.entry.pk if match.entry else None
            regatta.entrants.filter(pk=match.entrant.pk).update(frozen=frozen, boat=match.boat, is_settled=True)
        count = len(found)
        races_read_again(regatta)
    edition_fix(regatta)
    audit(actor, gettext_noop("Froze a regatta’s ratings"), regatta)
    return count


def _freeze_again(actor: User, entrant: Entrant) -> int:
    """A new certificate is for every race. With none, she keeps the races that the old one covered."""
    entry = matching.match(entrant.regatta, entrant).entry
    first_of_all = next(iter(entrant.regatta.races_in_order()), None)
    since = first_of_all if entry else first_race_to_change(entrant)
    rating_change(actor=actor, entrant=entrant, since=since, entry=entry, provisional=entrant.provisional_rating)
    return same_boat(Entrant.objects.get(pk=entrant.pk)).count()
