from typing import Any

from django.db import transaction
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.models import User
from letterhead.models import Letterhead


@transaction.atomic
def letterhead_save(*, actor: User, **details: Any) -> None:
    require(actor.is_council)
    Letterhead.objects.update_or_create(pk=1, defaults=details)
    audit(actor, gettext_noop("Edited the office’s details"))
