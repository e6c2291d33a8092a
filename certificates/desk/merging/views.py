from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.pages import bind, form_page, require_confirmed
from boats.letters.views import telling
from boats.models import Boat
from boats.ownership import lookalikes
from certificates.desk import listing, tidying
from certificates.desk.forms import MergeForm
from certificates.falls.confirming import effect_on, owner_to_be
from certificates.models import Entry


def _named(line: listing.Line) -> str:
    boat = line.ownership.boat
    parts = [boat.name, boat.sail_number, line.ownership.owner_name, *(entry.number for entry in line.entries)]
    return " · ".join(filter(None, parts))


def _effects(kept: Boat, before: dict[int, Entry]) -> list[str]:
    lines = []
    for now in Entry.objects.filter(pk__in=before).order_by("pk"):
        if effect := effect_on(before[now.pk], now):
            lines.append(effect)
        elif before[now.pk].is_valid and not now.is_valid:
            lines.append(_("Certificate %(number)s will end now.") % {"number": now.number})
    return [*lines, owner_to_be(kept.current_ownership())]


@council_required
def merge(request: UserRequest, boat_id: UUID) -> HttpResponse:
    kept = get_object_or_404(Boat, pk=boat_id)
    sought = request.GET.get("q", "").replace("\0", "")
    found = listing.owned_boats(sought)
    if not sought:
        found = found.filter(boat__in=lookalikes(kept.name, kept.sail_number))
    others = {str(line.ownership.boat_id): line for line in listing.lines(found.exclude(boat=kept)[:20])}
    form = bind(request, MergeForm)
    field: Any = form.fields["double"]
    field.choices = [(pk, _named(line)) for pk, line in others.items()]

    @transaction.atomic
    def act(double: str, reason: str) -> None:
        closed = others[double].ownership.boat
        before = Entry.objects.filter(boat__in=Boat.records_of(kept.pk) | Boat.records_of(closed.pk)).in_bulk()
        tidying.boats_merge(actor=request.user, kept=kept, double=closed, reason=reason)
        said = _("%(double)s will be closed for good, with any open declaration. Its links will lead to %(kept)s.")
        require_confirmed(request, [said % {"double": _named(others[double]), "kept": kept}, *_effects(kept, before)])

    return form_page(
        request,
        form,
        telling(request, boat_id, act),
        template="certificates/desk/merge.html",
        title=_("Merge another record into this one"),
        subject=kept,
        back=reverse("desk_boat", args=[boat_id]),
    )
