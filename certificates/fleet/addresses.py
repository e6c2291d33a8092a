"""The owner's address on a row whose boat the office already has."""

import json
import re

from django.utils.translation import gettext_noop

from boats.models import Declaration, Ownership
from boats.ownership import ownership_lock
from certificates.models import Certificate, FleetRow
from rules.core.fields import Data
from rules.core.messages import Message


def _ownership_of(row: FleetRow) -> Ownership | None:
    """The one that the row was declared under. After a sale, its address is the seller's."""
    imported = FleetRow.objects.filter(fingerprint=row.fingerprint, declaration__isnull=False).values("declaration")
    issued = Certificate.objects.filter(number=row.record.get("certificate", "")).values("declaration")
    declaration = (
        Declaration.objects.filter(pk__in=imported).first() or Declaration.objects.filter(pk__in=issued).first()
    )
    if declaration is None:
        return None
    kept, ownership = declaration.boat.merged_into, declaration.ownership
    return kept.current_ownership() if kept and ownership.until is None else ownership


def contact_in(record: Data) -> Data:
    """The owner's details on a row, under the ownership's own names."""
    return {key: record[name] for key in Ownership.CONTACT if (name := key.replace("contact", "owner")) in record}


def address_take(row: FleetRow) -> None:
    record, row.addressed = row.record, None
    found = _ownership_of(row) if "owner_email" in record or contact_in(record) else None
    row.record = {}
    if found:
        contact_take(row, ownership_lock(found, even_if_removed=True), record)


def contact_take(row: FleetRow, ownership: Ownership, record: Data) -> None:
    """Uses the address if the boat still waits for her owner, and says what was done either way."""
    address = record.get("owner_email", "").lower()
    is_anothers = ownership.until or (ownership.owner and address and ownership.owner.email != address)
    if is_anothers:
        if not (ownership.owner and ownership.owner.email == address):
            row.notes.append(Message(gettext_noop("She has an owner already, so this address is not used.")).to_json())
        return
    for key, value in contact_in(record).items():
        setattr(ownership, key, value)
    if address and ownership.owner is None:
        row.addressed = ownership
        if ownership.invited_email != address:
            note = (
                gettext_noop("This address replaces the one that she had.")
                if ownership.invited_email
                else gettext_noop("She had no address, and takes this one.")
            )
            row.notes.append(Message(note).to_json())
            ownership.invited_email, ownership.invited_at = address, None
    ownership.save()


def addresses_forget(address: str) -> None:
    """For an account that is deleted. A refused row can quote the address too, from a column where it strayed."""
    for row in FleetRow.objects.filter(record__owner_email__iexact=address).only("record"):
        row.record = {key: value for key, value in row.record.items() if not key.startswith("owner_")}
        row.save(update_fields=["record"])
    FleetRow.objects.filter(cells__icontains=address).update(cells=None)
    for row in FleetRow.objects.filter(errors__icontains=address[:40]).only("errors"):
        row.errors = json.loads(re.sub(re.escape(address[:40]), "…", json.dumps(row.errors), flags=re.IGNORECASE))
        row.save(update_fields=["errors"])
