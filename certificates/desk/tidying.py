"""Two records of one boat, and a record of no boat at all."""

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import notify
from accounts.models import User
from boats.letters.telling import letters_recall, reachable, tell
from boats.models import OPEN, Boat, Declaration, Ownership, Status
from boats.ownership import boat_lock
from certificates.amending import require_impartial
from certificates.desk.erasing import ownerships_erase
from certificates.desk.merging.falls import falls_share
from certificates.desk.merging.owners import owners_join, require_one_owner
from certificates.extensions import closing_listeners
from certificates.issuing import entry_end
from certificates.models import Cause, EarlierRating, FleetRow
from certificates.notices import BOUGHT, tell_if_ended_by_a_merge
from certificates.past.ratings import publish, repeats_drop
from rules.catalogue import RULES


def _close(boat: Boat, heir: Ownership | None = None) -> None:
    """Nobody looks after this record any longer."""
    boat.declarations.filter(status__in=(*OPEN, Status.STAGED)).update(status=Status.WITHDRAWN)
    claims = boat.claims.filter(granted=None)
    notify(
        [claim.claimant for claim in claims],
        gettext_noop("%(boat)s: your claim is closed"),
        gettext_noop("The office had two records of her, and has merged them. If she is yours, claim her again here."),
        reverse("boat", args=[boat.kept.pk]),
        boat=boat,
    )
    claims.update(granted=False)
    held = boat.current_ownership()
    held.owner = held.representative = held.invited_at = held.invited_by = None
    for key in ("invited_email", "representative_email", *Ownership.CONTACT):
        setattr(held, key, "")
    held.save()
    held.co_owners.all().delete()
    held.posts.update(is_waiting=False)
    letters_recall(held.notices.all())
    for listener in closing_listeners:
        listener(held, heir)
    boat.is_removed = True
    boat.save()


def _require_no_certificate_lost(kept: Boat, double: Boat) -> None:
    held = {entry.rule_key: entry for entry in kept.entries.filter(is_current=True)}
    for entry in double.entries.filter(is_current=True):
        mine = held.get(entry.rule_key)
        if (entry.is_valid and not (mine and mine.is_valid)) or not held:
            raise Refusal(
                _("That would leave her with no %(rule)s certificate. Merge them the other way round.")
                % {"rule": RULES[entry.rule_key].prefix}
            )


@transaction.atomic
def boats_merge(*, actor: User, kept: Boat, double: Boat, reason: str) -> None:
    """A certificate's seal names its boat, so the double keeps hers: they end now, and show in the one history."""
    require_council(actor)
    require_reason(reason)
    locked = {pk: boat_lock(pk) for pk in sorted({kept.pk, double.pk})}
    kept, double, now = locked[kept.pk], locked[double.pk], timezone.now()
    if kept == double or kept.is_removed or double.is_removed:
        raise Refusal(_("Choose two different boats that are both still in the list."))
    for boat in (kept, double):
        require_impartial(actor, boat, ever_measured=False)
    if bool(kept.current_ownership().retired_on) != bool(double.current_ownership().retired_on):
        raise Refusal(_("One of these records is retired, and the other is not. Make them agree first."))
    require_one_owner(kept.current_ownership(), double.current_ownership())
    valid_before = [entry for entry in kept.entries.filter(is_current=True) if entry.is_valid]
    heir = owners_join(actor, kept.current_ownership(), double.current_ownership())
    falls_share(actor, kept, double)
    _require_no_certificate_lost(kept, double)
    for entry in double.entries.filter(is_current=True):
        entry_end(entry, Cause.SUPERSEDED, now, actor, reason)
    double.entries.update(is_current=False)
    repeats_drop(kept, double)
    Boat.objects.filter(pk=kept.pk).update(looks=double.looks | kept.looks)
    double.merged.update(merged_into=kept)
    double.merged_into, double.merged_at = kept, now
    _close(double, heir)
    if double.is_public:
        publish(Boat.objects.filter(pk=kept.pk))
    if heir and any(entry.is_valid for entry in kept.entries.filter(is_current=True)):
        letters_recall(heir.notices.filter(topic=BOUGHT))
    for entry in valid_before:
        tell_if_ended_by_a_merge(entry)
    audit(actor, gettext_noop("Merged two records of a boat"), f"{kept} ← {double}", boat_id=kept.pk, reason=reason)


def _removing(actor: User, boat: Boat, reason: str, action: str) -> None:
    require_reason(reason)
    audit(actor, action, boat, boat_id=boat.pk, reason=reason)
    held = boat.current_ownership()
    # An imported boat's owner may never have heard of the office.
    if reachable(held) or held.instructions.exists() or boat.entries.exists():
        text = gettext_noop("The council writes: %(reason)s")
        tell(held, gettext_noop("%(boat)s: her declaration is removed"), text, "", boat=boat, reason=reason)


@transaction.atomic
def boat_remove(*, actor: User, boat: Boat, reason: str) -> None:
    require_council(actor)
    boat = boat_lock(boat.pk)
    if boat.certificates.exists():
        raise Refusal(_("She has had a certificate, so she stays in the register."))
    _removing(actor, boat, reason, gettext_noop("Removed a boat"))
    ownerships_erase(Ownership.objects.filter(boat__in=Boat.records_of(boat.pk)))
    # The same row can then be imported again.
    FleetRow.objects.filter(declaration__boat=boat).update(declaration=None)
    EarlierRating.objects.filter(boat__in=Boat.records_of(boat.pk)).delete()
    boat.declarations.filter(status=Status.KEPT).update(status=Status.WITHDRAWN)
    boat.is_public = False
    _close(boat)


@transaction.atomic
def draft_remove(*, actor: User, declaration: Declaration, reason: str) -> None:
    require_council(actor)
    boat = boat_lock(declaration.boat_id)
    if not Declaration.objects.filter(pk=declaration.pk, status__in=OPEN).update(status=Status.WITHDRAWN):
        raise Refusal(_("This has already been decided."))
    _removing(actor, boat, reason, gettext_noop("Withdrew a declaration"))
