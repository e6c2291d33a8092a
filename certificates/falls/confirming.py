"""Before a step that ends or restores anything, the page says what it will do, and asks once more.

The step is really taken, compared with what was before, and rolled back, so the page cannot differ from the deed.
"""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import day_of
from accounts.pages import require_confirmed
from boats.models import Boat, Ownership
from boats.ownership import history_lock
from boats.uploads import atomic_with_files
from certificates.models import Entry, Reason


def _state(boat_id: UUID) -> tuple[dict[int, Entry], Ownership]:
    boat = history_lock(boat_id)
    entries = Entry.objects.filter(boat__in=Boat.records_of(boat.pk)).order_by("pk")
    return {entry.pk: entry for entry in entries}, boat.current_ownership()


def effect_on(was: Entry | None, now: Entry) -> str:
    if was is None and now.certificate.reason in (Reason.RENEWAL, Reason.REISSUE):
        missed = {"rule": now.rule.prefix, "day": formats.date_format(day_of(now.starts_at))}
        return _("The %(rule)s certificate that she missed will be issued, to run from %(day)s.") % missed
    if was is None:
        return _("A new %(rule)s certificate will be issued.") % {"rule": now.rule.prefix}
    told = {"number": now.number, "day": formats.date_format(day_of(max(now.ends_at, now.starts_at)))}
    if now.ends_at > max(was.ends_at, now.starts_at):
        if now.is_valid:
            return _("Certificate %(number)s will be valid again.") % told
        return _("Certificate %(number)s will count again, until %(day)s.") % told
    if now.is_void and now.starts_at < was.ends_at > now.ends_at:
        return _("Certificate %(number)s will be invalid from %(day)s.") % told
    if now.is_void and now.is_current and not was.is_void:
        return _("Certificate %(number)s has expired, and will not be renewed.") % told
    return ""


def owner_to_be(ownership: Ownership) -> str:
    owner = " ".join(filter(None, [ownership.owner_name, ownership.email]))
    if not owner:
        return _("She will have no owner on record, until someone claims her.")
    return _("Her owner will be %(owner)s.") % {"owner": owner}


def _given_back(seller: Ownership, valid_after: list[Entry]) -> list[str]:
    staying = [entry.number for entry in valid_after if entry.is_valid]
    return [owner_to_be(seller), *(_("Certificate %(number)s will stay valid.") % {"number": n} for n in staying)]


def confirmed(request: HttpRequest, boat_id: UUID, act: Callable[..., object]) -> Callable[..., object]:
    """`act`, for `form_page`."""

    @atomic_with_files()
    def act_once_confirmed(**values: Any) -> object:
        entries, holder = _state(boat_id)
        onward = act(**values)
        after, new_holder = _state(boat_id)
        lines = [line for entry in after.values() if (line := effect_on(entries.get(entry.pk), entry))]
        if new_holder != holder:
            lines.append(_("Her present owner will lose access to her, and any open declaration will be closed."))
        if new_holder.pk < holder.pk:
            lines += _given_back(new_holder, [entry for entry in entries.values() if after[entry.pk].is_valid])
        require_confirmed(request, lines)
        return onward

    return act_once_confirmed
