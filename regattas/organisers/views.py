from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest
from accounts.limits import limit_posts
from accounts.pages import bind, form_page
from accounts.views import PersonForm
from regattas import services
from regattas.access import own_regatta
from regattas.models import OrganiserInvitation
from regattas.organisers import inviting


@login_required
@limit_posts("invite")
def organisers(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = own_regatta(request, pk)
    invitations = inviting.pending().filter(regatta=regatta)
    if leaver := next((user for user in regatta.organisers.all() if str(user.pk) == request.POST.get("remove")), None):
        services.organiser_remove(actor=request.user, regatta=regatta, user=leaver)
        return redirect("regattas" if leaver == request.user else request.path)
    if unwanted := next((each for each in invitations if str(each.pk) == request.POST.get("withdraw")), None):
        inviting.organiser_invitation_withdraw(actor=request.user, invitation=unwanted)
        return redirect(request.path)

    def invite(email: str) -> str:
        inviting.organiser_invite(actor=request.user, regatta=regatta, email=email)
        return request.path

    return form_page(
        request,
        bind(request, PersonForm),
        invite,
        template="regattas/organisers.html",
        title=_("Organisers"),
        subject=regatta,
        regatta=regatta,
        invitations=invitations,
        button=_("Send the invitation"),
        back=regatta.get_absolute_url(),
        done=_("The invitation is on its way."),
    )


@login_required
@require_POST
def answer(request: UserRequest, pk: int) -> HttpResponse:
    invitation = get_object_or_404(OrganiserInvitation.objects.select_related("regatta"), pk=pk)
    accepts = request.POST.get("answer") == "accept"
    inviting.organiser_invitation_answer(actor=request.user, invitation=invitation, accepts=accepts)
    messages.success(request, _("You are now an organiser.") if accepts else _("You have declined the invitation."))
    return redirect(invitation.regatta if accepts else "regattas")
