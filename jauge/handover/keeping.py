from django.db import transaction
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.models import User
from jauge.models import Keeper


def keepers() -> list[Keeper]:
    """One for each thing, blank where the council has said nothing yet."""
    stored = Keeper.objects.select_related("member").in_bulk()
    return [stored.get(thing.value) or Keeper(thing=thing.value) for thing in Keeper.Thing]


@transaction.atomic
def keepers_save(*, actor: User, changed: list[Keeper]) -> None:
    require_council(actor)
    for keeper in changed:
        keeper.save()
    audit(actor, gettext_noop("Edited the handover sheet"))
