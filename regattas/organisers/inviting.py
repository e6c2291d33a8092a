from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.mail import addressee, notify
from accounts.models import User
from regattas.access import regatta_lock
from regattas.models import OrganiserInvitation, Regatta

LASTS = timedelta(days=30)


def pending() -> QuerySet[OrganiserInvitation]:
    return OrganiserInvitation.objects.filter(created_at__gt=timezone.now() - LASTS).order_by("pk")


def lapsed_invitations_sweep() -> None:
    OrganiserInvitation.objects.filter(created_at__lte=timezone.now() - LASTS).delete()


@transaction.atomic
def organiser_invite(*, actor: User, regatta: Regatta, email: str) -> None:
    regatta, email = regatta_lock(actor, regatta, even_if_final=True), email.lower()
    if pending().filter(regatta=regatta, email=email).exists():
        return
    regatta.invitations.update_or_create(email=email, defaults={"invited_by": actor, "created_at": timezone.now()})
    notify(
        [addressee(email, actor.language)],
        gettext_noop("%(regatta)s: you are invited to be an organiser"),
        gettext_noop(
            "%(name)s would like your help with this regatta’s entries and times, which are kept by %(office)s. "
            "To answer, sign up or log in with this email address within 30 days."
        ),
        reverse("regattas"),
        regatta=regatta,
        name=actor,
        office=settings.JAUGE_AUTHORITY,
    )


@transaction.atomic
def organiser_invitation_withdraw(*, actor: User, invitation: OrganiserInvitation) -> None:
    regatta_lock(actor, invitation.regatta, even_if_final=True)
    invitation.delete()


@transaction.atomic
def organiser_invitation_answer(*, actor: User, invitation: OrganiserInvitation, accepts: bool) -> None:
    regatta = Regatta.objects.select_for_update().filter(pk=invitation.regatta_id).first()
    was_hers, _by_model = pending().filter(pk=invitation.pk, email=actor.email).delete()
    require(was_hers)
    if accepts and regatta and not regatta.is_run_by(actor):
        regatta.organisers.add(actor)
