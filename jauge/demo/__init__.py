"""The demo office. Its boats have the figures of published certificates; every name and event is made up."""

from django.conf import settings
from django.db import transaction

from accounts.models import OutgoingMail
from accounts.outbox.delivery import mail_empty
from jauge.demo import desk, fleet, inspections, measured, regatta
from jauge.demo.cast import LOGINS, PASSWORD, Cast

__all__ = ["LOGINS", "PASSWORD", "demo_build"]


@transaction.atomic
def demo_build() -> None:
    at_once, settings.JAUGE_MAIL_AT_ONCE = settings.JAUGE_MAIL_AT_ONCE, False
    cast = Cast.create()
    fleet.build(cast)
    inspections.build(cast)
    regatta.build(cast)
    measured.build(cast)
    desk.build(cast)
    # Years of made-up mail would bury the logins in the terminal.
    mail_empty(OutgoingMail.objects.all())
    desk.refused_mail()
    settings.JAUGE_MAIL_AT_ONCE = at_once
