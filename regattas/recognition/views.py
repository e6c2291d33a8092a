from functools import partial
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.errors import Refusal
from accounts.pages import ReasonForm, bind, form_page, page_of
from regattas.models import Regatta
from regattas.recognition import services


@council_required
def council_regattas(request: UserRequest) -> HttpResponse:
    final = Regatta.objects.filter(final_at__isnull=False).select_related("committee").order_by("-final_at", "pk")
    return render(request, "regattas/council.html", {"page": page_of(request, final)})


@council_required
@require_POST
def recognise(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = get_object_or_404(Regatta, pk=pk)
    try:
        services.regatta_recognise(actor=request.user, regatta=regatta, seen=request.POST.get("seen", ""))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The council has recognised these results. Each boat’s history links to them."))
    return redirect("council_regattas")


@council_required
def withdraw(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = get_object_or_404(Regatta, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.recognition_withdraw, actor=request.user, regatta=regatta),
        title=_("Withdraw the recognition"),
        subject=regatta,
        intro=_("Boats’ histories will no longer link to its results. Its organisers are sent your reason."),
        back=reverse("council_regattas"),
        done=_("Saved."),
    )
