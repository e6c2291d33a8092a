from datetime import timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.http import FileResponse, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required, fresh_login_required
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.pages import SecretField, TypedTwiceForm, bind, form_page
from certificates.documents.keys import key_renew
from certificates.models import Restoration, SigningCertificate
from jauge import __version__
from jauge.environment import SHORTEST_PASSPHRASE
from jauge.models import Pulse
from jauge.upkeep import checks, trials
from jauge.upkeep.backups import DOWNLOADED, backed_up_at, backup_download
from jauge.upkeep.bucket import COPIED
from jauge.upkeep.encryption import TooLarge, new_key

RECENT_RESTORE = timedelta(days=30)


class PassphraseForm(TypedTwiceForm):
    password = SecretField(
        label=gettext_lazy("A passphrase for this backup"),
        help_text=gettext_lazy("Four or five words. Write them down: without them, nobody can ever open the backup."),
        min_length=SHORTEST_PASSPHRASE,
        strip=True,
    )
    password_again = SecretField(label=gettext_lazy("The same passphrase again"), strip=True)


def _status(request: HttpRequest) -> dict[str, Any]:
    if not SigningCertificate.objects.exists():
        return {"status": "not set up"}
    if "serving" in request.GET:
        return {"status": "ok"}
    failing = [key for key, finding in checks.findings().items() if finding.is_urgent]
    if not failing:
        return {"status": "ok"}
    return {"status": "storage unavailable" if "storage" in failing else "failing", "failing": failing}


def healthz(request: HttpRequest) -> HttpResponse:
    """`?serving` is for a host that would cut off a failing office, and with it the pages that mend it."""
    try:
        said = _status(request)
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "database unavailable"}, status=503)
    status = 200 if said["status"] == "ok" else 503
    return JsonResponse(said, status=status, headers={"X-Jauge-Office": trials.office_mark()})


def recent_restoration() -> Restoration | None:
    return Restoration.objects.filter(at__gt=timezone.now() - RECENT_RESTORE).order_by("pk").last()


def backups_context() -> dict[str, Any]:
    bucket = settings.JAUGE_BACKUP_BUCKET
    return {
        "backup_folder": settings.JAUGE_BACKUP_DIR,
        "backup_bucket": bucket["OPTIONS"]["bucket_name"] if bucket else "",
        "backed_up_at": backed_up_at(),
        "copied_at": Pulse.last(COPIED),
        "downloaded_at": Pulse.last(DOWNLOADED),
    }


@council_required
def health(request: UserRequest) -> HttpResponse:
    found = checks.findings()
    titles = {check.key: check.title for check in checks.CHECKS}
    context = {
        "findings": [(titles[key], finding) for key, finding in found.items()],
        "in_order": [title for key, title in titles.items() if key not in found],
        "restoration": recent_restoration(),
        "is_pinging": bool(settings.JAUGE_PING_URL),
        **backups_context(),
    }
    return render(request, "upkeep/health.html", context)


@council_required
@fresh_login_required
def download(request: UserRequest) -> HttpResponseBase:
    form = bind(request, PassphraseForm)
    if form.is_valid():
        try:
            file = backup_download(actor=request.user, passphrase=form.cleaned_data["password"])
        except TooLarge:
            text = _(
                "This office is too large for a passphrase. Print this new key, and use it as the passphrase: %(key)s"
            )
            form.add_error(None, text % {"key": new_key()})
        except Refusal as refusal:
            form.add_error(refusal.field, str(refusal))
        else:
            return FileResponse(file, as_attachment=True, filename=f"jauge-{__version__}-{today()}.jauge.age")
    context = {
        "form": form,
        "title": _("Download a backup"),
        "intro": _(
            "It holds the whole office, with its owners’ details and its signing key, and is locked with your "
            "passphrase. It can take a few minutes, and goes to your downloads while this page stays open."
        ),
        "back": reverse("health"),
    }
    return render(request, "form.html", context)


@council_required
@fresh_login_required
def renew_key(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: key_renew(actor=request.user),
        title=_("Make a new signing key"),
        intro=_(
            "New PDFs will be signed with it, and older ones stay good. If your key came from a federation or another "
            "authority, ask it for a new one instead."
        ),
        back=reverse("health"),
        done=_("The office has a new signing key. Download a backup, so that it is in one."),
    )
