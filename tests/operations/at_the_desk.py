"""Runs inside the office of releases/0.1.0-desk.jauge, where each boat is named for what had happened to her.

Most of its owners have no account, and the secretary who entered them has left the council. The record "Posted"
was another person's, and the release let it be merged into the owner's.
"""

import io
import json
import zipfile
from datetime import UTC, datetime

import time_machine

from accounts.models import User
from boats.letters.telling import reachable
from boats.models import Boat, Note, Notice, Scan
from boats.ownership import invitations_to_buyers
from certificates.models import Fall
from certificates.reviewing import queue
from jauge.privacy import account_delete, data_archive
from tests.support.cases import sloop
from tests.support.moves import undo, update


def archived(person):
    with zipfile.ZipFile(io.BytesIO(b"".join(data_archive(person)))) as archive:
        return json.loads(archive.read("data.json"))


@time_machine.travel(datetime(2026, 12, 22, tzinfo=UTC))
def carry_on():
    owner, member, secretary = (User.objects.get(email__startswith=name) for name in ("owner", "member", "secretary"))

    def held(name):
        return Boat.objects.get(name=name).current_ownership()

    mailed = {name: [each.email for each in reachable(held(name))] for name in ("Invited", "Sold", "Sold by her")}
    invited = [[str(each.boat) for each in invitations_to_buyers(person)] for person in (owner, secretary)]
    seller = {"owner_email": "seller@test.example", "owner_name": "Test seller", "owner_telephone": "02 02"}
    update(member, sloop(name="Classed", certificate="OLD/7", club="Test club"), sloop(name="Sold", **seller))
    undo(member, Fall.objects.get(boat__name="Uninvited"))
    letters = Notice.objects.filter(ownership=held("Uninvited"), is_to_print=True).order_by("pk")
    found = {
        "mailed": mailed,
        "invited": invited,
        "updated": [[waiting.submitted[key] for key in ("club", "performance_class")] for waiting in queue()],
        "buyer": [held("Sold").invited_email, held("Sold").contact_telephone, held("Sold").notes.get().text],
        "letters": [letter.subject for letter in letters],
        "before": [Note.objects.count(), Scan.objects.count()],
        "in her archive": [note["text"] for boat in archived(owner)["boats"] for note in boat["council_notes"]],
    }
    account_delete(actor=owner)
    return found | {"after": [Note.objects.count(), Scan.objects.count()]}
