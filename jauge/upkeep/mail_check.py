"""The worst that can be said of the office's mail. One owner's mailbox is no emergency; everyone's is our fault."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.models import OutgoingMail, RefusedAddress
from accounts.outbox.server import server_name
from accounts.outbox.troubles import Trouble
from jauge.upkeep.findings import LATE, RESTART, Finding
from jauge.upkeep.heartbeats import LONGEST_SILENCE

SEVERAL, MANY = 3, 10


def _readers(mails: QuerySet[OutgoingMail]) -> int:
    return mails.values("to").distinct().count()


def _held_up() -> Finding | None:
    failed_alone = Q(pk__lt=OutgoingMail.last_gone()) & ~Q(trouble="")
    waiting = OutgoingMail.unsent().exclude(failed_alone).exclude(trouble=Trouble.ADDRESS).order_by("pk")
    if _readers(waiting.exclude(trouble="")) < SEVERAL:
        waiting = waiting.filter(failed_at=None).exclude(trouble=Trouble.MAILBOX)
    oldest, troubled = waiting.first(), waiting.exclude(trouble="").last()
    if oldest is None:
        return None
    is_late = oldest.created_at < timezone.now() - LATE
    text = gettext_noop("Mail has been waiting since %(since)s. None is lost. Mails waiting: %(count)s.")
    params: dict[str, object] = {"since": oldest.created_at, "count": waiting.count()}
    if troubled is None:
        # An old one may have been put back in the queue only just now.
        is_neglected = waiting.filter(due_at__lt=timezone.now() - LONGEST_SILENCE).exists()
        return Finding(text, RESTART, params) if is_late and is_neglected else None
    params["why"] = Trouble(troubled.trouble).label
    return Finding(text, "%(why)s", params, is_late, "mail", detail=troubled.last_error, is_mailed=is_late)


def _undelivered() -> Finding | None:
    unsent = OutgoingMail.unsent().exclude(trouble__in=["", Trouble.ADDRESS])
    if count := unsent.filter(created_at__lt=timezone.now() - LATE).count():
        text = gettext_noop("Mails that have not reached their readers: %(count)s.")
        to_do = gettext_noop("Send them again, or give them up.")
        return Finding(text, to_do, {"count": count}, is_urgent=False, page="mail")
    return None


def _many_marked() -> Finding | None:
    refused = OutgoingMail.unsent().filter(trouble=Trouble.ADDRESS)
    in_a_row = _readers(refused.filter(pk__gt=OutgoingMail.last_gone()))
    count = max(in_a_row, RefusedAddress.objects.filter(at__gt=timezone.now() - timedelta(days=3)).count())
    if count < SEVERAL:
        return None
    text = gettext_noop("Addresses that have been refused lately: %(count)s.")
    to_do = gettext_noop("Read the replies. If the addresses are right, clear their marks and send the mail again.")
    return Finding(text, to_do, {"count": count}, is_urgent=in_a_row >= MANY, page="mail")


def _no_server() -> Finding | None:
    if server_name() or settings.JAUGE_DEMO:
        return None
    text = gettext_noop("No mail server is set, so no mail leaves the office.")
    to_do = gettext_noop("Give the details of the council’s mail account.")
    return Finding(text, to_do, is_urgent=False, page="mail", is_mailed=False)


def mail() -> Finding | None:
    found = [finding for look in (_held_up, _undelivered, _many_marked, _no_server) if (finding := look())]
    return max(found, key=lambda finding: finding.is_urgent, default=None)
