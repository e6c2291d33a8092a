"""The owner's address on a row whose boat the office already has."""

import json
import re

from django.utils.translation import gettext_noop

from accounts.models import User
from boats.models import Declaration, Ownership
from boats.ownership import history_lock
from certificates.fleet import extras
from certificates.fleet.figures import statement_of
from certificates.fleet.owners import details_take, owner_changes_of, owner_in
from certificates.models import Certificate, FleetRow, Statement
from rules.core.fields import Data
from rules.core.messages import Message


def _declaration_of(row: FleetRow) -> Declaration | None:
    imported = FleetRow.objects.filter(fingerprint=row.fingerprint, declaration__isnull=False).values("declaration")
    issued = Certificate.objects.filter(number=row.record.get("certificate", "")).values("declaration")
    return Declaration.objects.filter(pk__in=imported).first() or Declaration.objects.filter(pk__in=issued).first()


def ownership_of(row: FleetRow) -> Ownership | None:
    """Today's, of the boat whose figures the row repeats."""
    return declaration.boat.kept.current_ownership() if (declaration := _declaration_of(row)) else None


def contact_in(record: Data) -> Data:
    """The owner's details on a row, under the ownership's own names."""
    return {key: record[name] for key in Ownership.CONTACT if (name := key.replace("contact", "owner")) in record}


def address_take(row: FleetRow, actor: User | None = None) -> None:
    """For a row whose figures the office has already, in a file that is not an update."""
    record, row.addressed = row.record, None
    declaration = _declaration_of(row) if owner_in(record) or extras.digests_of(record) else None
    found = history_lock(declaration.boat_id).current_ownership() if declaration else None
    row.record = {}
    if found and row.data and not found.boat.is_removed:
        heard = extras.extras_take(actor, found, row.rule_key, record)
        usable = contact_take(row, found, record, actor)
        statement_of(found, row.rule_key, row.data, usable, heard=heard).save()


def contact_take(row: FleetRow, ownership: Ownership, record: Data, actor: User | None = None) -> Data:
    """Takes what is news or was chosen, and says what was left. Gives what the row says of her present owner."""
    changes, choices = owner_changes_of(row, ownership, record), (row.update or {}).get("choices", {})
    if changes.note:
        row.notes.append(changes.note.to_json())
        return {}
    if choices.get("row") == "decline":
        return owner_in(record)
    if taken := changes.taken(choices):
        details_take(actor, ownership, taken)
        row.notes.append(Message(gettext_noop("Her owner’s details are updated.")).to_json())
    if len(taken) < len(changes.details):
        row.notes.append(Message(gettext_noop("The office has other details for her owner, and keeps them.")).to_json())
    if ownership.owner is None and ownership.invited_email == owner_in(record).get("owner_email"):
        row.addressed = ownership
    return owner_in(record)


def addresses_forget(address: str) -> None:
    """For an account that is deleted. A refused row can quote the address too, from a column where it strayed."""
    for row in FleetRow.objects.filter(record__icontains=json.dumps(address)).only("record"):
        private = [key for key in row.record if key.startswith("owner_") or key in ("remarks", "co_owners")]
        row.record = {key: value for key, value in row.record.items() if key not in private}
        row.save(update_fields=["record"])
    Statement.objects.filter(owner__owner_email=address.lower()).update(owner=Statement.ERASED)
    FleetRow.objects.filter(cells__icontains=address).update(cells=None)
    for row in FleetRow.objects.filter(errors__icontains=address[:40]).only("errors"):
        row.errors = json.loads(re.sub(re.escape(address[:40]), "…", json.dumps(row.errors), flags=re.IGNORECASE))
        row.save(update_fields=["errors"])
