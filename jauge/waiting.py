"""All that waits for the council, across the apps."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.calendar import day_of, today
from accounts.mail import council, notify
from accounts.models import OutgoingMail
from accounts.text import labelled
from boats.declarations import stranded
from boats.models import Claim, SeriesRequest
from boats.thread.posting import unanswered
from certificates.models import Appeal, FleetFile
from certificates.reviewing import queue
from measurers.rulings import awaiting_ruling

WEEK = timedelta(days=7)
MOST_OF_A_KIND = 50


@dataclass(frozen=True)
class Waiting:
    kind: str
    subject: str
    since: datetime
    url: str

    @property
    def days(self) -> int:
        return (today() - day_of(self.since)).days

    @property
    def is_overdue(self) -> bool:
        return timezone.now() - self.since >= WEEK


def waiting() -> list[Waiting]:
    """Oldest first."""
    claims = Claim.objects.filter(granted=None).select_related("boat").order_by("pk")
    rulings = SeriesRequest.objects.filter(ruling="").order_by("pk")
    appeals = Appeal.objects.filter(granted=None).order_by("pk")
    stopped = FleetFile.objects.filter(stage=FleetFile.Stage.FAILED).order_by("created_at")
    posts = unanswered().values_list("ownership__boat", "ownership__boat__name", "at")
    first_posts = list({post[0]: post for post in reversed(posts[:500])}.values())
    sources: tuple[tuple[str, str, Any], ...] = (
        (
            gettext_noop("Inspection"),
            "inspection",
            awaiting_ruling().values_list("inspection", "inspection__certificate__boat__name", "signed_at"),
        ),
        (gettext_noop("Declaration"), "review", queue().values_list("pk", "boat__name", "submitted_at")),
        (gettext_noop("Message"), "thread", first_posts[::-1]),
        (gettext_noop("Claim"), "claim_decide", claims.values_list("pk", "boat__name", "created_at")),
        (gettext_noop("Production series"), "series_rule", rulings.values_list("pk", "name", "created_at")),
        (gettext_noop("Request to undo"), "fall", appeals.values_list("fall", "fall__boat__name", "created_at")),
        (
            gettext_noop("Declaration with nobody to amend it"),
            "declaration",
            [(d.pk, d.boat.name, d.submitted_at or d.created_at) for d in stranded()],
        ),
        (gettext_noop("Fleet file stopped by a fault"), "fleet_file", stopped.values_list("pk", "name", "created_at")),
    )
    found = [
        Waiting(kind, subject, since, reverse(route, args=[pk]))
        for kind, route, rows in sources
        for pk, subject, since in rows[:MOST_OF_A_KIND]
        if since
    ]
    return sorted(found, key=lambda item: item.since)


def council_remind() -> None:
    """One mail lists all that is overdue. It goes whenever an item completes another week."""
    overdue = [item for item in waiting() if item.is_overdue]
    if not overdue:
        return
    turned = max(item.since + (timezone.now() - item.since) // WEEK * WEEK for item in overdue)
    if OutgoingMail.objects.filter(once__startswith="overdue:", created_at__gte=turned).exists():
        return
    notify(
        council(),
        gettext_noop("Something has waited more than a week"),
        gettext_noop("These are waiting for the council:\n\n%(items)s"),
        reverse("council_home"),
        once=f"overdue:{today()}",
        items=lazy(lambda: "\n".join(f"- {labelled(_(item.kind), item.subject)}" for item in overdue), str)(),
    )
