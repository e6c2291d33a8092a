from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from accounts.limits import client_address
from accounts.mail import mail_store


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": settings.JAUGE_AUTHORITY, "domain": settings.JAUGE_BASE_URL}
        message = self.render_mail(template_prefix, email, {"email": email, **context, "current_site": site})
        mail_store(to=email, subject=message.subject, body=message.body)

    def get_client_ip(self, request: HttpRequest) -> str:
        return client_address(request)

    def get_login_redirect_url(self, request: Any) -> str:
        user = request.user
        return reverse("council_home" if user.is_council else "my_boats")
