"""Bringing a fleet file in.

Rows are written in short transactions as staged declarations, which nobody sees. One last statement submits them all.
So an import is all or nothing, shows its progress, holds up no other writer, and carries on after a crash.
"""

from collections.abc import Callable
from contextlib import suppress
from uuid import uuid4, uuid5

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from boats.models import Boat, Declaration, Ownership, Status
from boats.ownership import invite, ownership_lock
from certificates.fleet.checking import BATCH, checked_batches, imported_already
from certificates.models import FleetFile, FleetRow
from certificates.reviewing import declaration_validate, review_of
from rules.core.messages import BadValue
from rules.office import edition_for, offered_rules

Stage = FleetFile.Stage


def files() -> QuerySet[FleetFile]:
    return FleetFile.objects.defer("content")


def fleet_file_receive(*, actor: User | None, name: str, content: bytes) -> FleetFile:
    """No actor means the operator, at the command line."""
    if actor:
        require_council(actor)
    return FleetFile.objects.create(actor=actor, name="".join(filter(str.isprintable, name))[:120], content=content)


def editions_shown() -> str:
    return f"{today().year}:" + ",".join(edition_for(rule).name for rule in offered_rules().values())


def _begin(actor: User | None, file: FleetFile, after: Stage, stage: Stage, action: str, **terms: object) -> None:
    if actor:
        require_council(actor)
    with transaction.atomic():
        if not files().filter(pk=file.pk, stage=after).update(stage=stage, actor=actor, reached_row=0, terms=terms):
            raise Refusal(_("This file has moved on. Look at it again."))
        audit(actor, action, file.name)


def fleet_import(*, actor: User | None, file: FleetFile) -> None:
    _begin(actor, file, Stage.READY, Stage.IMPORTING, gettext_noop("Imported a fleet file"))


def fleet_validate(*, actor: User, file: FleetFile, shown: str, with_twins: bool, with_disagreements: bool) -> None:
    if shown != editions_shown():
        raise Refusal(_("The declaration, the season or the edition has changed since you opened it. Review it again."))
    terms = {"shown": shown, "with_twins": with_twins, "with_disagreements": with_disagreements}
    _begin(actor, file, Stage.IMPORTED, Stage.VALIDATING, gettext_noop("Validated a fleet file in bulk"), **terms)


def fleet_invite(*, actor: User, file: FleetFile) -> None:
    _begin(actor, file, Stage.IMPORTED, Stage.INVITING, gettext_noop("Invited a fleet file’s owners"))


def awaiting_validation(file: FleetFile) -> QuerySet[FleetRow]:
    """One that has been touched since its import is no longer what the list showed, and is reviewed by itself."""
    return file.rows.filter(declaration__status=Status.SUBMITTED, declaration__revision=1)


def awaiting_invitation(file: FleetFile) -> QuerySet[FleetRow]:
    waiting = Ownership.objects.filter(owner=None, until=None, invited_at=None).exclude(invited_email="")
    return file.rows.filter(declaration__ownership__in=waiting)


def _check(file: FleetFile) -> None:
    unchecked = files().filter(pk=file.pk, stage=Stage.CHECKING)
    # SQLite writes the file's content again with each note of progress, so a larger file gets them less often.
    batches_between_notes = 1 + len(file.content) // 2**20
    try:
        for count, batch in enumerate(checked_batches(bytes(file.content))):
            for row in batch:
                row.file = file
            FleetRow.objects.bulk_create(batch, ignore_conflicts=True)
            if count % batches_between_notes == 0:
                unchecked.update(reached_row=batch[-1].number)
    except BadValue as fault:
        unchecked.update(stage=Stage.REFUSED, fault=fault.message.to_json(), content=b"")
    else:
        unchecked.update(
            stage=Stage.REFUSED if file.rows.filter(errors__isnull=False).exists() else Stage.READY, content=b""
        )


def _next_rows(file: FleetFile, rows: QuerySet[FleetRow], size: int) -> list[FleetRow]:
    batch = list(rows.filter(number__gt=file.reached_row).order_by("number")[:size])
    moved = {"reached_row": batch[-1].number} if batch else {"stage": Stage.IMPORTED}
    files().filter(pk=file.pk).update(**moved)
    return batch


def _stage_rows(file: FleetFile) -> None:
    batch = _next_rows(file, file.rows.filter(is_known=False), BATCH)
    if not batch:
        staged = Declaration.objects.filter(status=Status.STAGED, pk__in=file.rows.values("declaration"))
        staged.update(status=Status.SUBMITTED, submitted_at=timezone.now())
        return
    meanwhile = imported_already([row.fingerprint for row in batch])
    file.rows.filter(fingerprint__in=meanwhile, number__in=[row.number for row in batch]).update(is_known=True)
    rows = [row for row in batch if row.fingerprint not in meanwhile]
    ownerships = _ownerships(file, rows)
    for row in rows:
        ownership = ownerships[row.number]
        row.declaration = Declaration(
            boat_id=ownership.boat_id,
            ownership=ownership,
            rule_key=row.rule_key,
            status=Status.STAGED,
            draft=row.data,
            submitted=row.data,
            attested_year=row.record["attested_year"],
            old_number=row.record.get("certificate", ""),
        )
        # The address now lives with the ownership alone, where deleting an account reaches it.
        row.data, row.record = None, {}
    Declaration.objects.bulk_create([row.declaration for row in rows if row.declaration])
    FleetRow.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["id"], update_fields=["declaration", "data", "record"]
    )


def _ownerships(file: FleetFile, rows: list[FleetRow]) -> dict[int, Ownership]:
    """By row number. Rows with one `boat_id` and different rules are one boat."""
    ids = {row.number: uuid5(file.pk, row.record["boat_id"]) if "boat_id" in row.record else uuid4() for row in rows}
    known = {ownership.boat_id: ownership for ownership in Ownership.objects.filter(boat__in=ids.values())}
    taken = set(Declaration.objects.filter(boat__in=known).values_list("boat", "rule_key"))
    new = []
    for row in rows:
        if (ids[row.number], row.rule_key) in taken:
            ids[row.number] = uuid4()
        taken.add((ids[row.number], row.rule_key))
        if ids[row.number] not in known and row.data:
            boat = Boat(id=ids[row.number])
            boat.call(row.data["name"], row.data.get("sail_number", ""))
            known[boat.pk] = Ownership(boat=boat, invited_email=row.record.get("owner_email", "").lower())
            new.append(known[boat.pk])
    Boat.objects.bulk_create([ownership.boat for ownership in new])
    Ownership.objects.bulk_create(new)
    return {number: known[boat_id] for number, boat_id in ids.items()}


def _validate_rows(file: FleetFile) -> None:
    rows = awaiting_validation(file).select_related("declaration")
    rows = rows if file.terms["with_twins"] else rows.filter(twin__isnull=True)
    rows = rows if file.terms["with_disagreements"] else rows.exclude(agrees=False)
    # One boat a transaction: several would take boat locks while holding the number's, and could deadlock.
    for row in _next_rows(file, rows if file.terms["shown"] == editions_shown() else rows.none(), 1):
        # One that this member may not validate stays in the queue.
        with suppress(Refusal, PermissionDenied):
            assert file.actor and row.declaration
            declaration_validate(actor=file.actor, declaration=row.declaration, seen=review_of(row.declaration).seen)


def _invite_rows(file: FleetFile) -> None:
    for row in _next_rows(file, awaiting_invitation(file).select_related("declaration__ownership"), 20):
        assert file.actor and row.declaration
        ownership = ownership_lock(row.declaration.ownership)
        if ownership.invited_at is None and ownership.invited_email:
            invite(file.actor, ownership, ownership.invited_email)


_BATCHED: dict[str, Callable[[FleetFile], None]] = {
    Stage.IMPORTING: _stage_rows,
    Stage.VALIDATING: _validate_rows,
    Stage.INVITING: _invite_rows,
}


def fleet_file_advance(file: FleetFile) -> FleetFile:
    """Does one batch of whatever the file waits for."""
    if files().filter(pk=file.pk, stage=Stage.CHECKING).exists():
        _check(file)
    else:
        with transaction.atomic():
            locked = files().select_for_update().get(pk=file.pk)
            if locked.stage in _BATCHED:
                _BATCHED[locked.stage](locked)
    return files().get(pk=file.pk)


def fleet_files_advance(batches: int = 25) -> int:
    busy = list(files().filter(stage__in=FleetFile.BUSY).order_by("created_at"))
    for file in busy:
        for _batch in range(batches):
            if fleet_file_advance(file).stage not in FleetFile.BUSY:
                break
    return len(busy)
