from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.models import User
from boats.ownership import history_lock
from certificates.amending import require_impartial
from certificates.models import EarlierRating
from certificates.past.ratings import earlier_ratings_of


@transaction.atomic
def earlier_rating_remove(*, actor: User, rating: EarlierRating, reason: str) -> None:
    """For one that a file had wrong. The same file does not bring it back, and a corrected one brings the right one."""
    require_council(actor)
    require_reason(reason)
    boat = history_lock(rating.boat_id)
    require_impartial(actor, boat, ever_measured=False)
    if not EarlierRating.objects.filter(pk=rating.pk).delete()[0]:
        raise Refusal(_("This has already been decided."))
    if not (boat.entries.exists() or earlier_ratings_of(boat.pk).exists()):
        boat.is_public = False
        boat.save()
    subject = " ".join(map(str, filter(None, [boat, rating.season, rating.number, *rating.values.values()])))
    audit(actor, gettext_noop("Removed an earlier rating"), subject, boat_id=boat.pk, reason=reason)
