"""A row about a boat that the office already has."""

from collections.abc import Collection
from contextlib import suppress
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.models import User
from boats.declarations import open_declaration
from boats.models import Boat, Declaration, Ownership, Status, Work
from boats.ownership import lookalikes, ownership_lock
from certificates.falls.outstanding import outstanding
from certificates.fleet.addresses import contact_take
from certificates.issuing import current_certificate
from certificates.models import Entry, FleetRow
from rules.catalogue import RULES
from rules.core.compare import differences, pair_sails
from rules.core.fields import Data
from rules.core.messages import Message
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.forms import without_inapplicable


def boat_meant(raw: Data, record: Data) -> Boat | None:
    """By her id or certificate, or else the only one whose name is the row's and whose sail number does not differ."""
    boats = Boat.objects.all()
    with suppress(ValueError):
        if found := boats.filter(pk=UUID(str(record.get("boat_id", "")))).first():
            return found.merged_into or (None if found.is_removed else found)
    number = str(record.get("certificate", "")).replace("\0", "")
    if entry := number and Entry.objects.filter(number=number).first():
        return entry.boat.merged_into or entry.boat
    name, sail = fold(str(raw.get("name", ""))), fold(str(raw.get("sail_number", "")))
    alike = [boat for boat in lookalikes(name, "")[:20] if boat.sail_key == sail or not (sail and boat.sail_key)]
    return alike[0] if len(alike) == 1 else None


def _waiting_import(ownership: Ownership, rule: Rule) -> Declaration | None:
    waiting = open_declaration(ownership, rule)
    return waiting if waiting and waiting.status == Status.SUBMITTED and waiting.submitted_by_id is None else None


def figures_held(ownership: Ownership, rule: Rule) -> Data | None:
    waiting, certificate = _waiting_import(ownership, rule), current_certificate(ownership.boat_id, rule)
    return waiting.submitted if waiting else certificate.data if certificate else None


def overlaid(rule: Rule, held: Data, raw: Data, columns: Collection[str]) -> Data:
    """An empty cell or a missing column changes nothing. A sail goes only if the row has others, and room for it."""
    both = {**held, **raw}
    if rule.sail_kinds:
        old, new = held["sails"], raw["sails"]
        read = [rule.read_sail(sail, 0)[0] for sail in new]
        pairs = pair_sails(old, read)
        has_room = {kind for kind in rule.sail_kinds if new and any(c.startswith(f"{kind}1_") for c in columns)}
        kept = [sail for place, sail in enumerate(old) if place not in pairs.values() and sail["kind"] not in has_room]
        both["sails"] = [(old[pairs[place]] if place in pairs else {}) | sail for place, sail in enumerate(new)] + kept
    applying = without_inapplicable(rule.fields, both)
    return {key: value for key, value in both.items() if key in raw or key in applying}


def row_apply(actor: User | None, row: FleetRow) -> None:
    """New figures become a declaration in the queue, and count like an owner's correction."""
    assert row.target and row.data is not None and row.before is not None
    ownership, rule, record = ownership_lock(row.target, even_if_removed=True), RULES[row.rule_key], row.record
    row.record = {}
    if ownership.until or ownership.boat.is_removed:
        row.notes.append(Message(gettext_noop("She has changed since the file was checked. Send it again.")).to_json())
        return
    contact_take(row, ownership, record)
    if not differences(rule, row.before, row.data):
        return
    waiting, base = _waiting_import(ownership, rule), current_certificate(ownership.boat_id, rule)
    if waiting is None and open_declaration(ownership, rule):
        note = gettext_noop("She has a declaration under way, so her figures are not updated.")
        row.notes.append(Message(note).to_json())
    elif figures_held(ownership, rule) != row.before:
        row.notes.append(Message(gettext_noop("She has changed since the file was checked. Send it again.")).to_json())
    else:
        if waiting:
            waiting.status = Status.WITHDRAWN
            waiting.save()
        former = waiting or base
        row.declaration = Declaration.objects.create(
            boat_id=ownership.boat_id,
            ownership=ownership,
            rule_key=rule.key,
            status=Status.SUBMITTED,
            submitted_at=timezone.now(),
            draft=row.data,
            submitted=row.data,
            base=base,
            work=Work.NONE if base else "",
            attested_year=record.get("attested_year") or (former.attested_year if former else None),
            old_number=waiting.old_number if waiting else "",
            falls_known=[fall.pk for fall in outstanding(ownership.boat_id, rule)],
        )
        audit(actor, gettext_noop("Updated a boat from a file"), ownership.boat, boat_id=ownership.boat_id)
