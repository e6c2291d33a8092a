"""What a new office has still to do."""

from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.invitations.inviting import pending
from accounts.mail import council
from accounts.outbox.mending import was_mail_tested
from accounts.outbox.server import server_name
from accounts.outbox.views import test_mail as test_mail
from boats.models import Boat
from jauge.models import Keeper
from jauge.upkeep.backups import backed_up_at as backed_up_at
from jauge.upkeep.backups import last_backup_at
from letterhead.models import Letterhead


@dataclass(frozen=True)
class Step:
    title: str
    is_done: bool
    url: str = ""
    note: str = ""
    is_a_button: bool = False


def _mail_step() -> Step:
    if settings.JAUGE_PRODUCTION and not server_name():
        return Step(_("Choose the mail server"), False, reverse("mail_server"))
    return Step(_("Send yourself a test email"), was_mail_tested(), reverse("test_mail"), is_a_button=True)


def first_steps() -> list[Step]:
    """Empty once all are done."""
    steps = [
        Step(_("Give the office’s details"), bool(Letterhead.current().contact_email), reverse("letterhead_edit")),
        _mail_step(),
        Step(_("Invite your colleagues"), len(council()) > 1 or pending().exists(), reverse("council_add")),
        Step(_("Bring in your fleet"), Boat.objects.exists(), reverse("fleet_upload")),
        Step(_("Have a backup made"), last_backup_at() is not None, reverse("backup_download")),
        Step(_("Say who holds what"), Keeper.objects.exists(), reverse("handover_edit")),
    ]
    return [] if all(step.is_done for step in steps) else steps
