"""The owner's address on a row whose boat the office already has."""

import json
import re

from django.utils.translation import gettext_noop

from boats.models import Declaration, Ownership
from boats.ownership import ownership_lock
from certificates.models import Certificate, FleetRow
from rules.core.messages import Message


def _ownership_of(row: FleetRow) -> Ownership | None:
    """The one that the row was declared under. After a sale, its address is the seller's."""
    imported = FleetRow.objects.filter(fingerprint=row.fingerprint, declaration__isnull=False).values("declaration")
    issued = Certificate.objects.filter(number=row.record.get("certificate", "")).values("declaration")
    declaration = (
        Declaration.objects.filter(pk__in=imported).first() or Declaration.objects.filter(pk__in=issued).first()
    )
    return declaration.ownership if declaration else None


def address_take(row: FleetRow) -> None:
    """Uses it if the boat still waits for her owner, and says what was done either way."""
    address, row.addressed = row.record.get("owner_email", "").lower(), None
    found = _ownership_of(row) if address else None
    row.record = {}
    if found is None:
        return
    ownership = ownership_lock(found)
    if ownership.owner and ownership.owner.email == address:
        return
    if ownership.owner or ownership.until:
        row.notes.append(Message(gettext_noop("She has an owner already, so this address is not used.")).to_json())
        return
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
        del row.record["owner_email"]
        row.save(update_fields=["record"])
    for row in FleetRow.objects.filter(errors__icontains=address[:40]).only("errors"):
        row.errors = json.loads(re.sub(re.escape(address[:40]), "…", json.dumps(row.errors), flags=re.IGNORECASE))
        row.save(update_fields=["errors"])
