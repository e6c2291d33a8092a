from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse

from accounts.calendar import today
from accounts.limits import client_address
from accounts.mail import mail_store
from accounts.proving.browser import knows_password, remember_password_known
from accounts.proving.codes import code_for
from accounts.proving.services import is_proved, sign_up_vouch
from accounts.recovery.services import release_unproved

WANTS_TO_DECLARE = "wants_to_declare"
"""In the session, since a `next` address does not survive the link in the confirmation mail."""


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": settings.JAUGE_AUTHORITY, "domain": settings.JAUGE_BASE_URL}
        if "activate_url" in context and not is_proved(context["user"]):
            context = {**context, "sign_up_code": code_for(context["user"], today())}
        message = self.render_mail(template_prefix, email, {"email": email, **context, "current_site": site})
        mail_store(to=email, subject=message.subject, body=message.body)

    def confirm_email(self, request: HttpRequest, email_address: Any) -> bool:
        if knows_password(request, email_address.user):
            sign_up_vouch(email_address)
        with transaction.atomic():
            release_unproved(email_address.email, email_address.user_id)
            return bool(super().confirm_email(request, email_address))

    def respond_email_verification_sent(self, request: HttpRequest, user: Any) -> Any:
        if user:
            remember_password_known(request, user)
        return super().respond_email_verification_sent(request, user)

    def get_client_ip(self, request: HttpRequest) -> str:
        return client_address(request)

    def get_signup_redirect_url(self, request: Any) -> str:
        return self.get_login_redirect_url(request)

    def get_login_redirect_url(self, request: Any) -> str:
        user = request.user
        if not user.is_council and request.session.pop(WANTS_TO_DECLARE, False):
            return reverse("boat_add")
        return reverse("council_home" if user.is_council else "my_boats")
