import json
import tempfile
import zipfile
from collections.abc import Iterator
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q, QuerySet

from accounts.models import AuditRecord, User
from boats.models import Attachment, CoOwner, Ownership, Post, Scan, SeriesRequest
from certificates.models import Certificate
from measurers.models import Reply, Report, Visit
from regattas.models import OrganiserInvitation

_OF_A_REPORT = ("number", "inspected_on", "is_compliant", "readings", "checks", "notes", "ruling__reason")


def _ownerships(user: User) -> QuerySet[Ownership]:
    return Ownership.objects.filter(Q(owner=user) | Q(merged_into__owner=user)).order_by("pk")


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
        "other_owners": list(ownership.co_owners.values_list("name", flat=True)),
        "council_notes": list(ownership.notes.values("at", "text")),
        "notices": list(ownership.notices.filter(co_owner=None).values("at", "subject", "letter", "is_mailed")),
        "endings": list(ownership.falls.values("cause", "effective_at", "recorded_at", "reason")),
        "declarations": [
            {
                "status": d.status,
                "rule": d.rule_key,
                "declaration": d.draft,
                "answers": d.answers,
                "remarks": list(d.remarks.values("at", "text")),
            }
            for d in ownership.declarations.order_by("created_at")
        ],
        "certificates": [{"number": c.number, "url": c.public_url, "values": c.rating["values"]} for c in certificates],
        "inspections": list(reports.values(*_OF_A_REPORT)),
    }


def data_archive(user: User) -> Iterator[bytes]:
    # What she wrote for the council is about someone else.
    messages = Post.objects.filter(Q(ownership__in=_ownerships(user)) | Q(author=user, is_from_council=False))
    invitations = OrganiserInvitation.objects.filter(Q(email=user.email) | Q(invited_by=user))
    contact = ("name", "email", "telephone", "address", "language")
    data = {
        "account": {
            key: getattr(user, key) for key in ("email", "name", "language", "date_joined", "last_login", "is_council")
        },
        "appointments": list(user.appointments.values("area", "starts_on", "ends_on")),
        "boats": [_boat(ownership) for ownership in _ownerships(user)],
        "as_another_owner": list(CoOwner.objects.filter(email=user.email).values("ownership__boat", *contact)),
        "messages": list(messages.values("ownership__boat", "at", "text", "is_from_council")),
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
        "regattas_shared": list(user.shared_regattas.values("name", "starts_on")),
        "invitations_to_organise": list(invitations.values("regatta__name", "email")),
        "actions": list(AuditRecord.objects.filter(actor=user).order_by("pk").values("at", "action", "subject")),
    }
    with tempfile.TemporaryFile() as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("data.json", json.dumps(data, cls=DjangoJSONEncoder, indent=1, ensure_ascii=False))
            attachments = Attachment.objects.filter(ownership__in=_ownerships(user))
            scans = Scan.objects.filter(instruction__ownership__in=_ownerships(user))
            for kind, stored in [*((each.kind, each.file) for each in attachments), *(("scan", s.file) for s in scans)]:
                with stored.open("rb") as content:
                    archive.writestr(f"files/{kind}-{stored.name}", content.read())
        file.seek(0)
        yield from iter(lambda: file.read(2**16), b"")
