"""A step is really taken, compared with what was before, and rolled back, so the page cannot differ from the deed."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.pages import AMEND, Unconfirmed, require_confirmed
from regattas.access import own_regatta, regatta_lock
from regattas.changes import undoing
from regattas.changes.effects import effects
from regattas.changes.rows import differences, renaming_drops_ratings, rows_of, times_erased
from regattas.models import Change, Regatta
from regattas.overall.tables import overall

Onward = TypeVar("Onward")


def shown_first(
    request: UserRequest, regatta: Regatta, act: Callable[..., Onward], listed_as: str = "", subject: object = ""
) -> Callable[..., Onward]:
    """`act`, for `form_page` or `one_press`. Only a step that is `listed_as` something, untranslated, can be undone."""
    named = str(subject)

    @transaction.atomic
    def act_once_confirmed(**values: Any) -> Onward:
        stored = regatta_lock(request.user, regatta)
        rows, result = rows_of(stored), overall(stored)
        onward = act(**values)
        stored.refresh_from_db()
        found, lines = differences(rows, rows_of(stored)), effects(result, overall(stored))
        if erased := times_erased(found):
            lines.append(_("Times and codes that will be erased: %(count)s.") % {"count": erased})
        if renaming_drops_ratings(found):
            lines.append(
                _(
                    "She is taken for another boat, and loses her frozen or earlier ratings. "
                    "Give them again if they are hers."
                )
            )
        require_confirmed(request, lines)
        # Once one step is listed every later one is, since they are undone from the latest back.
        if listed_as and found and (lines or stored.changes.exists()):
            undoing.change_record(actor=request.user, regatta=stored, action=listed_as, subject=named, found=found)
            messages.success(request, _("Done. You can undo it on the regatta’s page."))
        return onward

    return act_once_confirmed


def one_press(request: UserRequest, act: Callable[[], object], title: str, *, back: str) -> HttpResponse:
    """As `form_page`, for a button with no form of its own."""
    onward = None
    try:
        if AMEND not in request.POST:
            onward = act()
    except Unconfirmed as asked:
        return render(request, "confirmation.html", {"title": title, "confirmation": asked})
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(onward if isinstance(onward, str) else back)


@login_required
@require_POST
def change_undo(request: UserRequest, pk: UUID, number: int) -> HttpResponse:
    regatta = own_regatta(request, pk)
    change = Change(pk=number, regatta=regatta)

    def undo() -> None:
        shown_first(request, regatta, partial(undoing.change_undo, actor=request.user, change=change))()
        messages.success(request, _("It is undone."))

    return one_press(request, undo, _("Undo"), back=regatta.get_absolute_url())
