"""Erasing what the office holds of an owner. What is written once stays: see docs/owners.md."""

from django.db.models import QuerySet

from boats.models import Attachment, CoOwner, Declaration, Instruction, Note, Notice, Ownership, Post, Remark, Scan
from boats.uploads import files_delete
from certificates.models import Statement


def ownerships_erase(ownerships: QuerySet[Ownership]) -> None:
    """A boat's other owners stay for as long as they own her."""
    hers = list(ownerships.values_list("pk", flat=True))
    files_delete(Attachment.objects.filter(ownership__in=hers))
    files_delete(Scan.objects.filter(instruction__ownership__in=hers))
    CoOwner.objects.filter(ownership__in=hers, ownership__until__isnull=False).delete()
    Notice.objects.filter(ownership__in=hers, co_owner=None).delete()
    Post.objects.filter(ownership__in=hers).delete()
    Note.objects.filter(ownership__in=hers).delete()
    Instruction.objects.filter(ownership__in=hers).update(given_by="", words="")
    Remark.objects.filter(declaration__ownership__in=hers).update(text="")
    Statement.objects.filter(ownership__in=hers).update(owner=Statement.ERASED)
    Declaration.objects.filter(ownership__in=hers).update(sail_rows=None)
    for declaration in Declaration.objects.filter(ownership__in=hers).exclude(answers={}):
        declaration.answers = dict.fromkeys(declaration.answers, "")
        declaration.save(update_fields=["answers"])
    Ownership.objects.filter(pk__in=hers).update(
        owner=None,
        representative=None,
        invited_at=None,
        **dict.fromkeys(("invited_email", "representative_email", *Ownership.CONTACT), ""),
    )
