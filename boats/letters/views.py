from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Max, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from boats.letters.telling import letters_put_away
from boats.models import Notice
from letterhead.models import Letterhead

MOST_AT_ONCE = 200


def tally(notices: QuerySet[Notice]) -> dict[str, Any]:
    """For `boats/_told.html`."""
    counts = notices.aggregate(
        mailed=Count("pk", filter=Q(is_mailed=True)), unmailed=Count("pk", filter=Q(is_mailed=False))
    )
    return counts | {"letters": notices.filter(is_mailed=False).select_related("ownership__boat")[:MOST_AT_ONCE]}


def telling(
    request: HttpRequest, boat_id: UUID, act: Callable[..., object], quietly: bool = False
) -> Callable[..., object]:
    """`act`, followed by a message on how her owner was really told or, `quietly`, only if she was not."""

    def act_and_say(**values: Any) -> object:
        notices = Notice.objects.filter(ownership__boat=boat_id)
        last = notices.aggregate(last=Max("pk"))["last"] or 0
        onward = act(**values)
        ways = set(notices.filter(pk__gt=last).values_list("is_mailed", flat=True))
        if False in ways:
            words = _("The office has no working email address for her owner, who has not been told.")
            if True in ways:
                words = _("One of her owners has been told by email. Another can only be told by letter.")
            link = format_html(
                '{} <a href="{}?boat={}">{}</a>', words, reverse("letters"), boat_id, _("Print the letter")
            )
            messages.warning(request, link if getattr(request.user, "is_council", False) else words)
        elif not quietly:
            messages.success(request, _("The owner has been told.") if ways else _("Saved."))
        return onward

    return act_and_say


@council_required
def letters(request: UserRequest) -> HttpResponse:
    """Those still to print or, by boat or topic, any that were ever written."""
    if request.method == "POST":
        letters_put_away(
            actor=request.user,
            letters=[int(pk) for pk in request.POST.getlist("letter") if pk.isdecimal() and len(pk) < 18],
        )
        return redirect("letters")
    found = Notice.objects.filter(is_to_print=True)
    if topic := request.GET.get("topic", "").replace("\0", ""):
        found = Notice.objects.filter(topic=topic, is_mailed=False, is_recalled=False)
    with suppress(ValueError):
        found = found.filter(ownership__boat=UUID(request.GET.get("boat", "")))
    found = found.select_related("ownership__boat", "ownership__owner", "co_owner")
    context = {
        "letters": found.order_by("-is_to_print", "pk")[:MOST_AT_ONCE],
        "count": found.count(),
        "letterhead": Letterhead.current(),
    }
    return render(request, "boats/letters.html", context)
