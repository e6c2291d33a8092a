from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.access import UserRequest, measurer_required
from accounts.errors import Refusal
from accounts.text import labelled
from certificates.extensions import fleet_finders
from measurers.inspections import inspection_start


@measurer_required
def pontoon(request: UserRequest) -> HttpResponse:
    """Opening it keeps each open sheet on the phone. Choosing a regatta opens a sheet for each of its boats."""
    regattas = {str(pk): (title, boats) for finder in fleet_finders for pk, title, boats in finder()}
    if chosen := regattas.get(request.POST.get("regatta", "")):
        for certificate in chosen[1]():
            try:
                inspection_start(actor=request.user, certificate=certificate)
            except Refusal as refusal:
                messages.warning(request, labelled(certificate.boat, refusal))
        return redirect("pontoon")
    if request.method == "POST":
        messages.error(request, _("Choose a regatta from the list."))
    sheets = request.user.inspections.filter(is_signed=False).select_related("ownership__boat")
    context = {
        "sheets": sheets.order_by("ownership__boat__name_key"),
        "regattas": [(pk, r[0]) for pk, r in regattas.items()],
    }
    return render(request, "measurers/pontoon.html", context)
