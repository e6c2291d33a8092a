from django import forms
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest
from accounts.errors import Refusal
from accounts.limits import count_request, limit_posts
from accounts.pages import bind, form_page, streamed
from jauge.personal import archive, deleting


class PasswordForm(forms.Form):
    password = forms.CharField(
        label=gettext_lazy("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


@login_required
def my_data(request: UserRequest) -> HttpResponseBase:
    count_request(request, "export")
    return streamed(archive.data_archive(request.user), "application/zip", "my-data.zip")


@login_required
@limit_posts("verify")
def account_delete(request: UserRequest) -> HttpResponse:
    def delete(password: str) -> str:
        if not request.user.check_password(password):
            raise Refusal(_("This is not your password."), "password")
        deleting.account_delete(actor=request.user)
        logout(request)
        return reverse("home")

    return form_page(
        request,
        bind(request, PasswordForm),
        delete,
        title=_("Delete my account"),
        warning=_(
            "Your name, address, files, messages and regattas are deleted for good. Your boats’ certificates stay in "
            "the register, without you. If you have sold a boat, record the sale first."
        ),
        back=reverse("profile"),
        done=_("Your account is deleted."),
    )
