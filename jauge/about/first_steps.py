"""What a new office has still to do."""

from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import uuid4

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.invitations.inviting import pending
from accounts.mail import council, notify
from accounts.models import OutgoingMail
from boats.models import Boat
from jauge.environment import BACKUP_MARKER
from letterhead.models import Letterhead

_TEST = "test-mail"


@dataclass(frozen=True)
class Step:
    title: str
    is_done: bool
    url: str = ""
    note: str = ""
    is_a_button: bool = False


def backed_up_at() -> datetime | None:
    marker = settings.JAUGE_DATA_DIR / BACKUP_MARKER
    return datetime.fromtimestamp(marker.stat().st_mtime, UTC) if marker.exists() else None


def _mail_step() -> Step:
    test = OutgoingMail.objects.filter(once__startswith=_TEST).order_by("pk").last()
    is_sent = bool(test and test.due_at is None and not test.last_error)
    note = "" if test is None or is_sent else _("It has not gone yet.") + f" {test.last_error}"
    if settings.EMAIL_BACKEND.endswith("TerminalBackend") and not settings.JAUGE_DEMO:
        is_sent, note = False, _("No mail server is set, so no mail leaves the office. Ask the operator for EMAIL_URL.")
    return Step(_("Send yourself a test email"), is_sent, reverse("test_mail"), note, is_a_button=True)


def first_steps() -> list[Step]:
    """Empty once all are done."""
    backup = _("The office makes one each night, once the operator has set JAUGE_BACKUP_DIR.")
    steps = [
        Step(_("Give the office’s details"), bool(Letterhead.current().contact_email), reverse("letterhead_edit")),
        _mail_step(),
        Step(_("Invite your colleagues"), len(council()) > 1 or pending().exists(), reverse("council_add")),
        Step(_("Bring in your fleet"), Boat.objects.exists(), reverse("fleet_upload")),
        Step(_("Have a backup made"), backed_up_at() is not None, note=backup),
    ]
    return [] if all(step.is_done for step in steps) else steps


@council_required
@require_POST
def test_mail(request: UserRequest) -> HttpResponse:
    text = gettext_noop("The office’s mail works. Answer this one, to see that answers reach the council.")
    notify([request.user], gettext_noop("A test"), text, reverse("council_home"), once=f"{_TEST}:{uuid4().hex}")
    messages.info(request, _("Look for it at %(email)s.") % {"email": request.user.email})
    return redirect("council_home")
