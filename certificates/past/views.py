from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.pages import ReasonForm, bind, form_page
from certificates.models import EarlierRating
from certificates.past.explaining import in_a_line
from certificates.past.removing import earlier_rating_remove


@council_required
def remove(request: UserRequest, pk: int) -> HttpResponse:
    rating = get_object_or_404(EarlierRating, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(earlier_rating_remove, actor=request.user, rating=rating),
        title=_("Remove this earlier rating"),
        subject=rating.boat.kept,
        quoted=in_a_line(rating),
        intro=_("To put the right one in its place, correct your file and send it again."),
        done=_("Saved."),
        back=reverse("desk_boat", args=[rating.boat.kept.pk]),
    )
