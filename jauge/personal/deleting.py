from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.models import OutgoingMail, RefusedAddress, RoleInvitation, User
from accounts.people import require_another_council_member
from boats.models import CoOwner, Ownership, SeriesRequest
from boats.ownership import ownership_lock
from certificates.desk.erasing import ownerships_erase
from certificates.fleet.importing import fleet_files_forget
from certificates.sales import ownership_hand_over
from jauge.handover.departures import contact_forget
from measurers.models import Reply, Visit
from regattas.services import regattas_hand_over


def _boats_leave(actor: User) -> None:
    """Each goes on without her, with its other owners, and waits for a claim."""
    CoOwner.objects.filter(email=actor.email).delete()
    is_hers = Q(owner=actor) | Q(owner=None, invited_email=actor.email)
    for ownership in actor.ownerships.filter(until=None).order_by("boat"):
        unclaimed = ownership_hand_over(actor, ownership_lock(ownership, even_if_removed=True), None, None)
        ownership.co_owners.update(ownership=unclaimed)
        ownership.notices.exclude(co_owner=None).update(ownership=unclaimed)
    hers = Ownership.objects.filter(is_hers)
    ownerships_erase(Ownership.objects.filter(Q(pk__in=hers) | Q(merged_into__in=hers)))
    represented = Q(representative=actor) | Q(representative=None, representative_email=actor.email)
    Ownership.objects.filter(represented).update(representative=None, representative_email="")


@transaction.atomic
def account_delete(*, actor: User) -> None:
    """The row stays, emptied, since certificates and audit records name it by id."""
    require_another_council_member(actor)
    contact_forget(actor)
    _boats_leave(actor)
    for address in {actor.email, *EmailAddress.objects.filter(user=actor).values_list("email", flat=True)}:
        fleet_files_forget(address)
    actor.appointments.update(revoked=True)
    regattas_hand_over(actor)
    for theirs in (
        actor.claims.all(),
        actor.posts.filter(is_from_council=False),
        actor.appeals.all(),
        actor.regattas.all(),
        actor.held_uploads.all(),
        actor.worksheets.filter(declaration=None, inspection=None),
        Visit.objects.filter(asked_by=actor),
        Reply.objects.filter(author=actor),
        SeriesRequest.objects.filter(asked_by=actor),
        OutgoingMail.objects.filter(to=actor.email),
        RefusedAddress.objects.filter(address=actor.email),
        RoleInvitation.objects.filter(Q(email=actor.email) | Q(invited_by=actor)),
        EmailAddress.objects.filter(user=actor),
        Authenticator.objects.filter(user=actor),
    ):
        theirs.delete()
    actor.email, actor.name = f"deleted-{actor.pk}@deleted.invalid", ""
    actor.is_active = actor.is_council = False
    actor.last_login = None
    actor.set_unusable_password()
    actor.save()
    audit(actor, gettext_noop("Deleted their account"))
