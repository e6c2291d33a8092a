"""Every step is undone in the same way, and only the latest can be, so none meets a state that it never knew."""

from collections.abc import Sequence

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import User
from regattas.access import regatta_lock
from regattas.changes.rows import ENTRANTS, FINISHES, MODELS, RACES, Difference, Rows, rows_of
from regattas.models import Change, Regatta, Start
from regattas.timing.finishes import races_read_again, require_same_meaning

MOST_CHANGES = 20


def change_record(*, actor: User, regatta: Regatta, action: str, subject: object, found: Sequence[Difference]) -> None:
    regatta.changes.create(by=actor, action=action, subject=str(subject)[:250], rows=found)
    regatta.changes.filter(pk__in=list(regatta.changes.values_list("pk", flat=True)[MOST_CHANGES:])).delete()


def _can_be_put_back(found: Sequence[Difference], now: Rows) -> bool:
    """Times, new entries and a program's calls are in no `Change`, so the rows may have moved since.

    A finish that has since been replaced is left as it is.
    """
    known = {*now, *((row.table, row.key) for row in found)}
    for row in found:
        stored = now.get((row.table, row.key), {})
        if row.table == FINISHES and row.after and not stored:
            continue
        if row.after and not row.after.items() <= stored.items():
            return False
        for table, column in ((ENTRANTS, "entrant_id"), (RACES, "race_id")):
            if row.before and column in row.before and (table, row.before[column]) not in known:
                return False
    return True


def _put_back(found: Sequence[Difference]) -> None:
    """Each row under its own key, which no other is ever given."""
    for added in (row for row in found if row.before is None):
        MODELS[added.table]._default_manager.filter(pk=added.key).delete()
    for row in found:
        table = MODELS[row.table]._default_manager
        if row.before and row.after is None:
            table.create(pk=row.key, **row.before)
        elif row.before:
            table.filter(pk=row.key).update(**row.before)


def _fleets_raced_apart(regatta: Regatta) -> set[str]:
    """Those that have boats, and a race, a start or an abandonment of their own."""
    named = set(Start.objects.filter(race__regatta=regatta).values_list("fleet", flat=True))
    for race in regatta.races.all():
        named |= {race.fleet, *race.abandoned_fleets}
    return named & set(regatta.fleets())


@transaction.atomic
def change_undo(*, actor: User, change: Change) -> None:
    """Times that were entered since stay."""
    regatta = regatta_lock(actor, change.regatta)
    latest = regatta.changes.first()
    if latest is None or latest != change:
        raise Refusal(_("Only the latest change can be undone. Look at the list again."))
    too_late = Refusal(_("This can no longer be undone, because of what has been entered since."))
    found = [Difference(*row) for row in latest.rows]
    if not _can_be_put_back(found, rows_of(regatta)):
        raise too_late
    by_clock = {race.pk: race.start is not None for race in regatta.races.all()}
    raced_apart = _fleets_raced_apart(regatta)
    try:
        _put_back(found)
    except IntegrityError as error:
        raise too_late from error
    if raced_apart - set(regatta.fleets()):
        raise Refusal(_("Some races are set up for the present fleets. Move the boats one by one."))
    for race in regatta.races.filter(pk__in=by_clock):
        require_same_meaning(race, by_clock[race.pk])
    races_read_again(regatta)
    latest.delete()
