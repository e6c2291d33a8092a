from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.invitations import inviting
from accounts.models import RoleInvitation


def offer(request: UserRequest, **terms: Any) -> None:
    is_invited = inviting.role_offer(actor=request.user, **terms)
    messages.success(request, _("The invitation is on its way.") if is_invited else _("Saved."))


@council_required
@require_POST
def cancel(request: UserRequest, pk: int) -> HttpResponse:
    inviting.invitation_cancel(actor=request.user, invitation=get_object_or_404(RoleInvitation, pk=pk))
    return redirect("roles")
