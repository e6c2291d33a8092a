"""Bringing a fleet file in.

Rows are written in short transactions as staged declarations, which nobody sees. One last statement submits them all.
So an import is all or nothing, shows its progress, holds up no other writer, and carries on after a crash.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from uuid import UUID, uuid4, uuid5

from django.core.exceptions import PermissionDenied
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from boats.letters.readers import is_known_to_have_died
from boats.letters.telling import WELCOME
from boats.models import Boat, Declaration, Notice, Ownership, Status
from boats.ownership import invite, ownership_lock
from certificates.concerns import Concern
from certificates.fleet import extras
from certificates.fleet.addresses import address_take, addresses_forget, contact_in
from certificates.fleet.checking import BATCH, checked_batches, imported_already
from certificates.fleet.figures import statement_of
from certificates.fleet.mapping import originals_drop, reading_from, saved_reading
from certificates.fleet.owners import owner_in
from certificates.fleet.updating import row_apply
from certificates.models import FleetFile, FleetRow, Statement
from certificates.past.ratings import publish
from certificates.past.welcoming import welcome
from certificates.reviewing import declaration_validate_in_bulk
from rules.core.fields import Data
from rules.core.messages import BadValue, Message
from rules.display import spellings
from rules.files.fleet import RECORD, fleet_table
from rules.files.survey import survey
from rules.office import edition_for, offered_rules

logger = logging.getLogger(__name__)
Stage = FleetFile.Stage
MOST_NOTES = 500
LEFT_FOR_A_PERSON = Message(gettext_noop("She could not be validated in bulk. Open her review.")).to_json()
HAS_CONTACT = Q(record__has_any_keys=[spec.key for spec in RECORD if spec.key.startswith("owner_")])
HAS_MORE = Q(record__has_any_keys=list(extras.KEYS))
IS_AN_UPDATE = Q(target__isnull=False)


def files() -> QuerySet[FleetFile]:
    return FleetFile.objects.defer("content")


def fleet_file_receive(
    *,
    actor: User | None,
    name: str,
    content: bytes,
    is_guided: bool = False,
    updates: bool = False,
    reading: Data | None = None,
) -> FleetFile:
    """No actor means the operator, at the command line."""
    if actor:
        require_council(actor)
    return FleetFile.objects.create(
        actor=actor,
        name="".join(filter(str.isprintable, name))[:120],
        content=content,
        is_guided=is_guided,
        updates=updates,
        reading=reading or (saved_reading() if is_guided else {}),
    )


def editions_shown() -> str:
    return f"{today().year}:" + ",".join(edition_for(rule).name for rule in offered_rules().values())


def _begin(actor: User | None, file: FleetFile, after: Stage, stage: Stage, action: str, **terms: object) -> None:
    if actor:
        require_council(actor)
    with transaction.atomic():
        if not files().filter(pk=file.pk, stage=after).update(stage=stage, actor=actor, reached_row=0, terms=terms):
            raise Refusal(_("This file has moved on. Look at it again."))
        audit(actor, action, file.name)


@transaction.atomic
def fleet_import(*, actor: User | None, file: FleetFile, good_rows_only: bool = False) -> None:
    is_partial = good_rows_only and files().filter(pk=file.pk, stage=Stage.REFUSED, fault__isnull=True).exists()
    _begin(
        actor,
        file,
        Stage.REFUSED if is_partial else Stage.READY,
        Stage.IMPORTING,
        gettext_noop("Imported a fleet file"),
    )
    files().filter(pk=file.pk).update(content=b"", survey=None, mends={})


def fleet_validate(*, actor: User, file: FleetFile, shown: str, with_twins: bool, with_disagreements: bool) -> None:
    if shown != editions_shown():
        raise Refusal(_("The season or the edition has changed since you opened this page. Read it again."))
    terms = {"shown": shown, "with_twins": with_twins, "with_disagreements": with_disagreements}
    _begin(actor, file, Stage.IMPORTED, Stage.VALIDATING, gettext_noop("Validated a fleet file in bulk"), **terms)


def fleet_invite(*, actor: User, file: FleetFile) -> None:
    _begin(actor, file, Stage.IMPORTED, Stage.INVITING, gettext_noop("Invited a fleet file’s owners"))


def fleet_retry(*, actor: User, file: FleetFile) -> None:
    """Carries on from the row that it had reached."""
    require_council(actor)
    if not files().filter(pk=file.pk, stage=Stage.FAILED).update(stage=F("failed_in"), fault=None):
        raise Refusal(_("This file has moved on. Look at it again."))


def awaiting_validation(file: FleetFile) -> QuerySet[FleetRow]:
    """One that has been touched since its import is no longer what the list showed, and is reviewed by itself."""
    return file.rows.filter(declaration__status=Status.SUBMITTED, declaration__revision=1)


def _not_yet_told() -> QuerySet[Ownership]:
    found = Ownership.objects.filter(owner=None, until=None, invited_at=None, retired_on=None, has_died=False)
    alive = Declaration.objects.exclude(status__in=(Status.REFUSED, Status.WITHDRAWN))
    return found.filter(Exists(alive.filter(ownership=OuterRef("pk"))))


def awaiting_invitation(file: FleetFile) -> QuerySet[FleetRow]:
    waiting = _not_yet_told().exclude(invited_email="")
    # A boat that two rows name is counted once.
    own = Q(declaration__ownership__in=waiting)
    return file.rows.filter(
        own | Q(addressed__in=waiting) & ~Q(addressed__in=file.rows.filter(own).values("declaration__ownership"))
    )


def awaiting_welcome(file: FleetFile) -> QuerySet[FleetRow]:
    """Those to invite, and those whose owner can only be sent a letter."""
    by_post = _not_yet_told().filter(invited_email="").exclude(contact_address="")
    by_post = by_post.exclude(pk__in=Notice.objects.filter(topic=WELCOME).values("ownership"))
    return file.rows.filter(Q(pk__in=awaiting_invitation(file)) | Q(declaration__ownership__in=by_post))


def without_an_address(file: FleetFile) -> QuerySet[FleetRow]:
    nobody = Ownership.objects.filter(owner=None, until=None, invited_email="", contact_address="")
    return file.rows.filter(declaration__ownership__in=nobody)


def _check(file: FleetFile) -> None:
    unchecked = files().filter(pk=file.pk, stage=Stage.CHECKING)
    # SQLite writes the file's content again with each note of progress, so a larger file gets them less often.
    batches_between_notes = 1 + len(file.content) // 2**20
    left_out: list[Message] = []
    content, reading = bytes(file.content), reading_from(file.reading)
    kept: Data = {} if file.is_guided else {"content": b""}
    try:
        if file.is_guided:
            kept["survey"] = found = survey(content, offered_rules(), spellings, reading)
            if not found["is_settled"]:
                unchecked.update(stage=Stage.MAPPING, **kept)
                return
            reading = replace(reading, sheet=found["sheet"])
        mends = file.mends if file.is_guided else None
        for count, batch in enumerate(checked_batches(content, left_out, reading, mends, file.updates)):
            for row in batch:
                row.file = file
            FleetRow.objects.bulk_create(batch, ignore_conflicts=True)
            if count % batches_between_notes == 0:
                unchecked.update(reached_row=batch[-1].number)
    except BadValue as fault:
        unchecked.update(
            stage=Stage.REFUSED, fault=fault.message.to_json(), **kept if "survey" in kept else {"content": b""}
        )
    else:
        has_errors = file.rows.filter(errors__isnull=False).exists()
        unchecked.update(
            stage=Stage.REFUSED if has_errors else Stage.READY,
            header=fleet_table(content, offered_rules(), spellings, reading)[0].header if has_errors else [],
            **kept,
            left_out=[note.to_json() for note in left_out[:MOST_NOTES]],
        )


def _next_rows(file: FleetFile, rows: QuerySet[FleetRow], size: int) -> list[FleetRow]:
    batch = list(rows.filter(number__gt=file.reached_row).order_by("number")[:size])
    moved = {"reached_row": batch[-1].number} if batch else {"stage": Stage.IMPORTED}
    files().filter(pk=file.pk).update(**moved)
    return batch


def _submit_all(file: FleetFile) -> None:
    """A boat that waits for a review shows her past once she has had it. Any other has no more to wait for."""
    staged = Declaration.objects.filter(status=Status.STAGED, pk__in=file.rows.values("declaration"))
    staged.filter(submitted__isnull=True).update(status=Status.KEPT)
    staged.update(status=Status.SUBMITTED, submitted_at=timezone.now())
    kept = Boat.objects.filter(declarations__status=Status.KEPT)
    publish(kept.exclude(declarations__status=Status.SUBMITTED))


def _stage_rows(file: FleetFile) -> None:
    has_news = Q(is_known=False) | HAS_CONTACT | HAS_MORE | IS_AN_UPDATE
    batch = _next_rows(file, file.rows.filter(has_news, errors__isnull=True), BATCH)
    if not batch:
        _submit_all(file)
        return
    for row in [row for row in batch if row.target_id]:
        batch.remove(row)
        row_apply(file.actor, row)
        row.save(update_fields=["declaration", "record", "notes", "addressed"])
    meanwhile = imported_already([row.fingerprint for row in batch])
    file.rows.filter(fingerprint__in=meanwhile, number__in=[row.number for row in batch]).update(is_known=True)
    rows = [row for row in batch if not row.is_known and row.fingerprint not in meanwhile]
    ownerships = _ownerships(file, rows)
    extras.extras_store(file.actor, [(ownerships[row.number], row.rule_key, row.record) for row in rows])
    statements = []
    for row in rows:
        ownership, year, heard = ownerships[row.number], row.record["attested_year"], extras.digests_of(row.record)
        statements.append(statement_of(ownership, row.rule_key, row.data or {}, owner_in(row.record), year, heard))
        row.declaration = Declaration(
            boat_id=ownership.boat_id,
            ownership=ownership,
            rule_key=row.rule_key,
            status=Status.STAGED,
            draft=row.data,
            submitted=None if row.is_to_complete else row.data,
            attested_year=year,
            old_number=row.record.get("certificate", ""),
        )
        # Her owner's details now hang from the ownership, where deleting an account reaches them.
        row.data, row.record = None, {}
    Declaration.objects.bulk_create([row.declaration for row in rows if row.declaration])
    Statement.objects.bulk_create(statements)
    FleetRow.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["id"], update_fields=["declaration", "data", "record", "notes"]
    )
    for row in batch:
        if row.declaration_id is None:
            address_take(row, file.actor)
            row.save(update_fields=["record", "notes", "addressed"])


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
            known[boat.pk] = Ownership(
                boat=boat, invited_email=row.record.get("owner_email", "").lower(), **contact_in(row.record)
            )
            new.append(known[boat.pk])
        elif (address := row.record.get("owner_email", "").lower()) and (shared := known[ids[row.number]]):
            if shared.invited_email not in ("", address):
                row.notes.append(
                    Message(gettext_noop("An earlier row gave her another address, which is kept.")).to_json()
                )
            shared.invited_email = shared.invited_email or address
            Ownership.objects.filter(pk=shared.pk).update(invited_email=shared.invited_email)
    Boat.objects.bulk_create([ownership.boat for ownership in new])
    Ownership.objects.bulk_create(new)
    return {number: known[boat_id] for number, boat_id in ids.items()}


def _was_accepted(file: FleetFile, row: FleetRow, concern: Concern) -> bool:
    """The file's page shows two kinds of concern on their rows, and has a box to tick for each."""
    if concern.kind == "twin" and file.terms["with_twins"]:
        # Of two boats that are alike, the page marks one row.
        assert row.declaration
        pair = [row.declaration.boat_id, UUID(concern.subject)]
        return file.rows.filter(declaration__boat__in=pair, twin__isnull=False).exists()
    return concern.key == f"old_rating:{row.pk}" and file.terms["with_disagreements"]


def _validate_rows(file: FleetFile) -> None:
    rows = awaiting_validation(file).select_related("declaration")
    # One boat a transaction: several would take boat locks while holding the number's, and could deadlock.
    for row in _next_rows(file, rows if file.terms["shown"] == editions_shown() else rows.none(), 1):
        assert file.actor and row.declaration
        row.notes = [note for note in row.notes if note != LEFT_FOR_A_PERSON]
        try:
            declaration_validate_in_bulk(
                actor=file.actor, declaration=row.declaration, revision=1, was_shown=partial(_was_accepted, file, row)
            )
        except (Refusal, PermissionDenied):
            row.notes.append(LEFT_FOR_A_PERSON)
        row.save(update_fields=["notes"])


def _invite_rows(file: FleetFile) -> None:
    for row in _next_rows(file, awaiting_welcome(file).select_related("declaration__ownership"), 20):
        waiting = row.declaration.ownership if row.declaration else row.addressed
        assert file.actor and waiting
        ownership = ownership_lock(waiting)
        if not ownership.has_died and is_known_to_have_died(ownership.contact):
            ownership.has_died = True
            ownership.save()
        if ownership.invited_at or ownership.retired_on or ownership.has_died:
            continue
        if ownership.invited_email:
            invite(file.actor, ownership, ownership.invited_email)
        welcome(ownership)


_BATCHED: dict[str, Callable[[FleetFile], None]] = {
    Stage.IMPORTING: _stage_rows,
    Stage.VALIDATING: _validate_rows,
    Stage.INVITING: _invite_rows,
}


def _advance(file: FleetFile) -> None:
    if files().filter(pk=file.pk, stage=Stage.CHECKING).exists():
        _check(file)
    else:
        with transaction.atomic():
            locked = files().select_for_update().get(pk=file.pk)
            if locked.stage in (Stage.VALIDATING, Stage.INVITING) and not (locked.actor and locked.actor.is_council):
                # These are done in her name, and she has left the council since she asked.
                files().filter(pk=file.pk).update(stage=Stage.IMPORTED)
            elif locked.stage in _BATCHED:
                _BATCHED[locked.stage](locked)


def fleet_file_advance(file: FleetFile) -> FleetFile:
    """Does one batch of whatever the file waits for. A fault stops this file alone, and is shown on its page."""
    try:
        _advance(file)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        logger.exception("Fleet file %s stopped", file.pk)
        fault = Message(gettext_noop("An unexpected fault. The server’s log has the details.")).to_json()
        stopped = files().filter(pk=file.pk)
        stopped.filter(stage=Stage.CHECKING).update(stage=Stage.REFUSED, fault=fault, content=b"")
        stopped.filter(stage__in=FleetFile.BUSY).update(failed_in=F("stage"), stage=Stage.FAILED, fault=fault)
    return files().get(pk=file.pk)


def fleet_files_forget(address: str) -> None:
    """A file that is still unread is read first, since its bytes cannot be edited."""
    for file in files().filter(stage=Stage.CHECKING):
        fleet_file_advance(file)
    addresses_forget(address)
    originals_drop(address)


def fleet_files_advance(batches: int = 25) -> int:
    busy = list(files().filter(stage__in=FleetFile.BUSY).order_by("created_at"))
    for file in busy:
        for _batch in range(batches):
            if fleet_file_advance(file).stage not in FleetFile.BUSY:
                break
    return len(busy)
