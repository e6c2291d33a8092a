from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from regattas.models import Regatta


@transaction.atomic
def regatta_recognise(*, actor: User, regatta: Regatta, seen: str) -> None:
    """`seen` is the revision that the member's page was drawn with."""
    require_council(actor)
    locked = Regatta.objects.select_for_update().filter(pk=regatta.pk).first()
    if locked is None or locked.final_at is None:
        raise Refusal(_("These results are not final, so they cannot be recognised."))
    if locked.recognised_at:
        return
    if str(locked.revision) != seen:
        raise Refusal(_("This regatta has changed since you opened the page. Look at its results again."))
    locked.recognised_at = timezone.now()
    locked.save()
    audit(actor, gettext_noop("Recognised a regatta"), locked)
    notify(
        locked.people(),
        gettext_noop("%(regatta)s: its results are recognised"),
        gettext_noop("The council has recognised these results. Each boat’s history links to them."),
        locked.get_absolute_url(),
        regatta=locked,
    )


@transaction.atomic
def recognition_withdraw(*, actor: User, regatta: Regatta, reason: str) -> None:
    require_council(actor)
    require_reason(reason)
    if not Regatta.objects.filter(pk=regatta.pk, recognised_at__isnull=False).update(recognised_at=None):
        raise Refusal(_("This regatta is not recognised."))
    audit(actor, gettext_noop("Withdrew a regatta’s recognition"), regatta, reason=reason)
    notify(
        regatta.people(),
        gettext_noop("%(regatta)s: its results are no longer recognised"),
        gettext_noop("Boats’ histories no longer link to these results. The council’s reason: %(reason)s"),
        regatta.get_absolute_url(),
        regatta=regatta,
        reason=reason,
    )
