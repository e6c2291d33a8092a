from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.models import User
from accounts.pages import ReasonForm, bind, form_page
from accounts.recovery.services import two_factor_reset


@council_required
def reset(request: UserRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(User, pk=pk, is_council=True)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(two_factor_reset, actor=request.user, user=member),
        title=_("Reset two-factor login"),
        subject=member,
        warning=_("For a member who has lost both phone and recovery codes. Be sure that it is really they who ask."),
        back=reverse("roles"),
        done=_("Saved."),
    )
