"""Who may change a regatta."""

from uuid import UUID, uuid4

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import UserRequest, require
from accounts.errors import Refusal
from accounts.models import User
from regattas.models import Entrant, Race, Regatta


def regattas_of(user: User) -> QuerySet[Regatta]:
    return Regatta.objects.filter(Q(committee=user) | Q(pk__in=user.shared_regattas.values("pk")))


def regatta_lock(actor: User, regatta: Regatta, even_if_final: bool = False) -> Regatta:
    """Every change takes this first, inside its transaction."""
    require(regatta.is_run_by(actor))
    # What final results allow changes none of them.
    posted = {} if even_if_final else {"posted_at": timezone.now()}
    Regatta.objects.filter(pk=regatta.pk).update(revision=uuid4(), **posted)
    locked = Regatta.objects.filter(pk=regatta.pk).first()
    if locked is None:
        raise Refusal(_("This regatta has been deleted."))
    if locked.final_at and not even_if_final:
        raise Refusal(_("The results are final. Reopen them to change anything."))
    return locked


def own_regatta(request: UserRequest, pk: UUID) -> Regatta:
    regatta = get_object_or_404(Regatta, pk=pk)
    require(regatta.is_run_by(request.user))
    return regatta


def own_race(request: UserRequest, pk: UUID) -> Race:
    race = get_object_or_404(Race.objects.select_related("regatta"), pk=pk)
    require(race.regatta.is_run_by(request.user))
    return race


def own_entrant(request: UserRequest, pk: int) -> Entrant:
    entrant = get_object_or_404(Entrant, pk=pk)
    require(entrant.regatta.is_run_by(request.user))
    return entrant
