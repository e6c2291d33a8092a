from typing import Any

from allauth.account import views as allauth
from allauth.account.adapter import get_adapter
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from allauth.account.utils import get_next_redirect_url, perform_login
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, require
from accounts.limits import limit_posts
from accounts.models import User
from accounts.pages import bind, form_page
from accounts.proving import services
from accounts.proving.browser import knows_password, remember_password_known, signing_up
from accounts.proving.forms import CodeForm, FinishForm, SignUpPasswordForm


@limit_posts("confirm")
def confirm_email(request: HttpRequest, key: str) -> Any:
    confirmation = EmailConfirmationHMAC.from_key(key)
    if confirmation is None:
        return allauth.confirm_email(request, key=key)
    user = confirmation.email_address.user
    return _confirm_change(request, key, user) if services.is_proved(user) else _confirm_sign_up(request, key, user)


def _confirm_change(request: HttpRequest, key: str, user: User) -> Any:
    """The link alone would let its reader hand her address to a stranger's account."""
    if not request.user.is_authenticated:
        messages.info(request, _("To confirm your new address, first log in with the old one."))
        return redirect_to_login(request.path)
    require(request.user == user)
    return allauth.confirm_email(request, key=key)


def _confirm_sign_up(request: HttpRequest, key: str, user: User) -> Any:
    """Sent with no password, from a browser that does not know it, this starts afresh."""
    form = SignUpPasswordForm(request.POST if "password" in request.POST else None, user=user)
    if form.is_valid():
        remember_password_known(request, user)
    if request.method != "POST" or form.errors:
        context = {"email": user.email, "can_confirm": True, "form": None if knows_password(request, user) else form}
        return render(request, "account/email_confirm.html", context)
    response = allauth.confirm_email(request, key=key)
    if request.user.is_authenticated or not services.is_proved(user):
        return response
    # allauth logs in only the browser that signed up. The link works once, so it is as good as a mailed code.
    user.refresh_from_db()
    return perform_login(request, user, email=user.email)


@limit_posts("confirm")
def confirm_by_code(request: HttpRequest) -> Any:
    """It works too once the link has been opened in another browser, so that this tab is never stuck."""
    user = signing_up(request)
    form = CodeForm(request.POST if request.method == "POST" else None, user=user)
    if not form.is_valid() or user is None:
        return render(request, "account/verification_sent.html", {"form": form})
    for address in EmailAddress.objects.filter(user=user, email=user.email, verified=False):
        get_adapter(request).confirm_email(request, address)
    return perform_login(request, user, email=user.email)


@login_required
def finish(request: UserRequest) -> HttpResponse:
    onward = get_next_redirect_url(request) or get_adapter(request).get_login_redirect_url(request)
    if request.user.name:
        return redirect(onward)

    def save(**values: str) -> str:
        services.account_finish(actor=request.user, **values)
        update_session_auth_hash(request, request.user)
        return str(onward)

    return form_page(
        request,
        bind(request, FinishForm, user=request.user),
        save,
        title=_("Finish your account"),
        intro=_("Your address is confirmed. Anyone could have typed it before, so we have kept nothing from then."),
        button=_("Save and continue"),
        back=reverse("account_logout"),
    )
