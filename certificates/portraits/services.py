from dataclasses import asdict

from django.db import transaction
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.models import User
from boats.models import Boat, Ownership
from boats.ownership import ownership_lock
from rules.core.looks import Looks


def may_choose_looks(user: User, ownership: Ownership) -> bool:
    """The council does it for an owner with no account."""
    return ownership.is_managed_by(user) or (user.is_council and ownership.until is None)


@transaction.atomic
def looks_choose(*, actor: User, ownership: Ownership, looks: Looks) -> None:
    """It touches no declaration and no certificate, so nobody validates it."""
    ownership = ownership_lock(ownership)
    require(may_choose_looks(actor, ownership))
    chosen = {part: choice for part, choice in asdict(looks).items() if choice}
    Boat.objects.filter(pk=ownership.boat_id).update(looks=chosen)
    audit(actor, gettext_noop("Chose how she is drawn"), ownership.boat, boat_id=ownership.boat_id)
