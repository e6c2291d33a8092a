"""The whole URLconf of a server that has no office."""

from datetime import datetime
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.management import CommandError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import path, re_path, reverse
from django.utils import translation
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.errors import Refusal
from accounts.pages import AddressField, SecretField, TypedTwiceForm
from jauge import __version__
from jauge.first_start import founding
from jauge.middleware import CONTENT_SECURITY_POLICY


class MemberForm(TypedTwiceForm):
    name = forms.CharField(
        label=gettext_lazy("Your name"),
        help_text=gettext_lazy("Certificates that you validate show it."),
        max_length=120,
    )
    email = AddressField(label=gettext_lazy("Your email address"))
    password = SecretField(
        label=gettext_lazy("Choose a password"),
        help_text=gettext_lazy("10 characters or more."),
        validators=[validate_password],
    )
    password_again = SecretField(label=gettext_lazy("The same password again"))

    def act(self) -> dict[str, Any]:
        name, email, password = (self.cleaned_data[key] for key in ("name", "email", "password"))
        founding.office_found(email=email, name=name, password=password, language=translation.get_language())
        return {}


class RestoreForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("The backup"))
    password = SecretField(label=gettext_lazy("Its passphrase, if it has one"), required=False)

    def act(self) -> dict[str, Any]:
        manifest = founding.office_restore(
            file=self.cleaned_data["file"].file, passphrase=self.cleaned_data["password"]
        )
        return {"backup_made_at": datetime.fromisoformat(manifest["made_at"]), "backup_version": manifest["version"]}


def _page(template: str, status: int = 200, **context: Any) -> HttpResponse:
    context |= {"authority": settings.JAUGE_AUTHORITY, "version": __version__, "languages": settings.LANGUAGES}
    headers = {"Content-Security-Policy": CONTENT_SECURITY_POLICY, "Cache-Control": "no-store"}
    return HttpResponse(render_to_string(template, context), status=status, headers=headers)


def _starting(**context: Any) -> HttpResponse:
    return _page("first_start/done.html", login=reverse("account_login", "jauge.urls"), **context)


def not_set_up(request: HttpRequest) -> HttpResponse:
    if founding.is_done():
        return _starting(status=503)
    text = _("If you are setting it up, open the link that the server printed in its log when it last started.")
    return _page("bare_notice.html", 503, title=_("This office is not set up yet"), text=text)


def healthz(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "not set up"}, status=200 if "serving" in request.GET else 503)


def first_start(request: HttpRequest, token: str) -> HttpResponse:
    if not constant_time_compare(token, founding.TOKEN):
        return not_set_up(request)
    if (language := request.GET.get("language")) in dict(settings.LANGUAGES):
        translation.activate(language)
    is_restoring = "restore" in request.GET
    form_class = RestoreForm if is_restoring else MemberForm
    form = form_class(request.POST, request.FILES) if request.method == "POST" else form_class()
    if form.is_valid():
        try:
            return _starting(**form.act())
        except (Refusal, CommandError) as refusal:
            form.add_error(None, str(refusal))
    return _page("first_start/form.html", form=form, is_restoring=is_restoring)


urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("first-start/<token>/", first_start, name="first_start"),
    re_path("", not_set_up),
]
handler500 = "jauge.views.errors.server_error"
