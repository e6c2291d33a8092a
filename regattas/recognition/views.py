from functools import partial
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required
from accounts.pages import ReasonForm, bind, form_page, page_of, require_confirmed
from regattas.changes.views import one_press
from regattas.models import Regatta
from regattas.ratings.cover import certificate_checks
from regattas.recognition import services


@council_required
def council_regattas(request: UserRequest) -> HttpResponse:
    final = Regatta.objects.filter(final_at__isnull=False).select_related("committee").order_by("-final_at", "pk")
    return render(request, "regattas/council.html", {"page": page_of(request, final)})


@council_required
@require_POST
def recognise(request: UserRequest, pk: UUID) -> HttpResponse:
    regatta = get_object_or_404(Regatta, pk=pk)

    def recognise_once_confirmed() -> None:
        with transaction.atomic():
            services.regatta_recognise(actor=request.user, regatta=regatta, seen=request.POST.get("seen", ""))
            require_confirmed(request, certificate_checks(regatta))
        messages.success(request, _("The council has recognised these results. Each boat’s history links to them."))

    return one_press(request, recognise_once_confirmed, _("Recognise"), back=reverse("council_regattas"))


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
