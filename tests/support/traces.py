"""What a step leaves behind it: audit records, mail, or a refusal."""

from collections import namedtuple
from contextlib import contextmanager
from dataclasses import dataclass, field

import pytest
from django.conf import settings

from accounts.errors import Refusal
from accounts.models import AuditRecord, OutgoingMail

Record = namedtuple("Record", "actor action subject boat_id reason person", defaults=("", None))
Mail = namedtuple("Mail", "to subject text path")


@dataclass
class Traces:
    audit: list = field(default_factory=list)
    mail: list = field(default_factory=list)


def record(actor, action, boat, reason="", about=None, person=None):
    return Record(actor, action, f"{boat} {about}" if about else str(boat), boat.pk, reason, person)


def _read(mail):
    _greeting, *text, _signature = mail.body.split("\n\n")
    path = text.pop().removeprefix(settings.JAUGE_BASE_URL) if text[-1].startswith("http") else ""
    return Mail(mail.to, mail.subject.partition("] ")[2], "\n\n".join(text), path)


@contextmanager
def traces():
    left = Traces()
    records, mails = (list(model.objects.values_list("pk", flat=True)) for model in (AuditRecord, OutgoingMail))
    yield left
    for new in AuditRecord.objects.exclude(pk__in=records).order_by("pk"):
        left.audit.append(Record(*(getattr(new, name) for name in Record._fields)))
    left.mail += map(_read, OutgoingMail.objects.exclude(pk__in=mails).order_by("pk"))


@contextmanager
def refused(words, field=None):
    """`field` is the box that the page marks."""
    with pytest.raises(Refusal, match=words) as refusal:
        yield
    assert refusal.value.field == field
