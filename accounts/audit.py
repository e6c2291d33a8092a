from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.models import AuditRecord, User
from accounts.text import fold


def audit(
    actor: User | None,
    action: str,
    subject: object = "",
    *,
    boat_id: UUID | None = None,
    person: User | None = None,
    reason: str = "",
) -> None:
    """`action` is an untranslated text, shown to each reader in their language."""
    AuditRecord.objects.create(
        actor=actor,
        action=action,
        subject=str(subject)[:300],
        boat_id=boat_id,
        person=person,
        reason=reason,
        search=f"{fold(str(subject))} {fold(reason)}",
    )


def audit_search(*, text: str = "", action: str = "") -> QuerySet[AuditRecord]:
    records = AuditRecord.objects.select_related("actor", "person").order_by("-at", "-pk")
    if wanted := fold(text):
        people = [pk for pk, name in User.objects.values_list("pk", "name") if wanted in fold(name)][:500]
        records = records.filter(Q(search__contains=wanted) | Q(actor__in=people) | Q(person__in=people))
    return records.filter(action=action) if action else records
