"""A person's own data: a copy of it, and the deletion of their account."""

import json
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.models import AuditRecord, OutgoingMail, RefusedAddress, RoleInvitation, User
from accounts.people import require_another_council_member
from boats.models import Attachment, Instruction, Notice, Ownership, Scan, SeriesRequest
from boats.ownership import ownership_lock
from certificates.fleet.importing import fleet_files_forget
from certificates.models import Certificate
from certificates.sales import ownership_hand_over
from measurers.models import Reply, Report, Visit
from regattas.services import regattas_hand_over


def _boat(ownership: Ownership) -> dict[str, Any]:
    certificates = Certificate.objects.filter(declaration__ownership=ownership).order_by("pk")
    reports = Report.objects.filter(inspection__ownership=ownership)
    return {
        "id": ownership.boat_id,
        "name": ownership.boat.name,
        "owned_since": ownership.since,
        "owned_until": ownership.until,
        "representative": ownership.representative_email,
        **{key: getattr(ownership, key) for key in Ownership.CONTACT},
        "instructions": list(ownership.instructions.values("at", "action", "given_by", "means", "words")),
        "declarations": [
            {
                "status": d.status,
                "rule": d.rule_key,
                "declaration": d.draft,
                "remarks": list(d.remarks.values("at", "text")),
            }
            for d in ownership.declarations.order_by("created_at")
        ],
        "certificates": [{"number": c.number, "url": c.public_url, "values": c.rating["values"]} for c in certificates],
        "inspections": list(reports.values("number", "inspected_on", "is_compliant", "readings", "checks", "notes")),
    }


def data_archive(user: User) -> Iterator[bytes]:
    data = {
        "account": {
            key: getattr(user, key) for key in ("email", "name", "language", "date_joined", "last_login", "is_council")
        },
        "appointments": list(user.appointments.values("area", "starts_on", "ends_on")),
        "boats": [_boat(ownership) for ownership in user.ownerships.all()],
        "messages": list(user.posts.values("ownership__boat", "at", "text")),
        "claims": list(user.claims.values("boat", "sold_on", "message", "granted")),
        "requests_to_undo": list(user.appeals.values("created_at", "message", "granted")),
        "series_requests": list(SeriesRequest.objects.filter(asked_by=user).values("name", "details", "ruling")),
        "requests_for_a_measurer": list(Visit.objects.filter(asked_by=user).values("created_at", "message")),
        "replies": list(Reply.objects.filter(author=user).values("report__number", "at", "text")),
        "worksheets": list(user.worksheets.values("name", "method", "unit", "parts")),
        "regattas": [
            {
                "name": regatta.name,
                "starts_on": regatta.starts_on,
                "entries": list(regatta.entrants.values("name", "sail_number", "club", "fleet", "frozen__number")),
                "finishes": list(regatta.races.values("name", "day", "finishes__entrant__name", "finishes__typed")),
            }
            for regatta in user.regattas.all()
        ],
        "actions": list(AuditRecord.objects.filter(actor=user).order_by("pk").values("at", "action", "subject")),
    }
    with tempfile.TemporaryFile() as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("data.json", json.dumps(data, cls=DjangoJSONEncoder, indent=1, ensure_ascii=False))
            for attachment in Attachment.objects.filter(ownership__owner=user):
                with attachment.file.open("rb") as content:
                    archive.writestr(f"files/{attachment.kind}-{attachment.file.name}", content.read())
        file.seek(0)
        yield from iter(lambda: file.read(2**16), b"")


@transaction.atomic
def account_delete(*, actor: User) -> None:
    """The row stays, emptied, since certificates and audit records name it by id. Her boats wait for a claim."""
    require_another_council_member(actor)
    for ownership in actor.ownerships.filter(until=None).order_by("boat"):
        ownership_hand_over(actor, ownership_lock(ownership, even_if_removed=True), None, None)
    for attachment in Attachment.objects.filter(ownership__owner=actor):
        transaction.on_commit(partial(attachment.file.storage.delete, attachment.file.name), robust=True)
        attachment.delete()
    unrepresented = {"representative": None, "representative_email": ""}
    theirs_too = Ownership.objects.filter(Q(owner=actor) | Q(owner=None, invited_email=actor.email))
    for scan in Scan.objects.filter(instruction__ownership__in=theirs_too):
        transaction.on_commit(partial(scan.file.storage.delete, scan.file.name), robust=True)
        scan.delete()
    Instruction.objects.filter(ownership__in=theirs_too).update(given_by="", words="")
    Notice.objects.filter(ownership__in=theirs_too).delete()
    theirs_too.update(**dict.fromkeys(Ownership.CONTACT, ""))
    actor.ownerships.update(owner=None, **unrepresented)
    Ownership.objects.filter(Q(representative=actor) | Q(representative=None, representative_email=actor.email)).update(
        **unrepresented
    )
    for address in {actor.email, *EmailAddress.objects.filter(user=actor).values_list("email", flat=True)}:
        fleet_files_forget(address)
    Ownership.objects.filter(invited_email=actor.email).update(invited_email="", invited_at=None)
    actor.appointments.update(revoked=True)
    regattas_hand_over(actor)
    for theirs in (
        actor.claims.all(),
        actor.posts.filter(is_from_council=False),
        actor.appeals.all(),
        actor.regattas.all(),
        actor.worksheets.filter(declaration=None, inspection=None),
        Visit.objects.filter(asked_by=actor),
        Reply.objects.filter(author=actor),
        SeriesRequest.objects.filter(asked_by=actor),
        OutgoingMail.objects.filter(to=actor.email),
        RefusedAddress.objects.filter(address=actor.email),
        RoleInvitation.objects.filter(Q(email=actor.email) | Q(invited_by=actor)),
        EmailAddress.objects.filter(user=actor),
        Authenticator.objects.filter(user=actor),
    ):
        theirs.delete()
    actor.email, actor.name = f"deleted-{actor.pk}@deleted.invalid", ""
    actor.is_active = actor.is_council = False
    actor.last_login = None
    actor.set_unusable_password()
    actor.save()
    audit(actor, gettext_noop("Deleted their account"))
