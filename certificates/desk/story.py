"""All that has happened to one boat, and the council's private notes on her."""

from operator import itemgetter
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.access import require_council
from accounts.models import AuditRecord, User
from boats.models import Boat, Instruction, Note, Notice, Post
from boats.ownership import history_lock


def _way_of(notice: Notice) -> str:
    if notice.is_recalled:
        return _("Letter taken out of the queue before it was printed")
    return _("Email to the owner") if notice.is_mailed else _("Letter to the owner")


def story(boat: Boat) -> list[dict[str, Any]]:
    """Newest first, with the records that were merged into hers."""
    boats = list(Boat.records_of(boat.pk).values_list("pk", flat=True))
    instructions = list(Instruction.objects.filter(ownership__boat__in=boats).select_related("actor", "scan"))
    said_elsewhere = {"Wrote a message", *(instruction.action for instruction in instructions)}
    records = AuditRecord.objects.filter(boat_id__in=boats).exclude(action__in=said_elsewhere).select_related("actor")
    posts = Post.objects.filter(ownership__boat__in=boats).select_related("author")
    events: list[dict[str, Any]] = [
        *(
            {
                "at": r.at,
                "by": r.actor,
                "what": _(r.action),
                "text": r.reason,
                "about": r.subject.removeprefix(boat.name) if r.boat_id == boat.pk else r.subject,
            }
            for r in records
        ),
        *({"at": i.at, "by": i.actor, "what": _(i.action), "instruction": i} for i in instructions),
        *({"at": post.at, "by": post.author, "what": _("Wrote a message"), "text": post.text} for post in posts),
        *(
            {"at": note.at, "by": note.author, "what": _("Private note"), "text": note.text, "is_note": True}
            for note in Note.objects.filter(boat__in=boats).select_related("author")
        ),
        *(
            {
                "at": n.at,
                "what": _way_of(n),
                "text": n.subject,
            }
            for n in Notice.objects.filter(ownership__boat__in=boats)
        ),
    ]
    return sorted(events, key=itemgetter("at"))[::-1]


@transaction.atomic
def note_write(*, actor: User, boat: Boat, text: str) -> None:
    require_council(actor)
    boat = history_lock(boat.pk)
    boat.notes.get_or_create(ownership=boat.current_ownership(), author=actor, text=text)
