from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.forms.models import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, council_required, fresh_login_required
from accounts.errors import Refusal
from accounts.models import MailServer, OutgoingMail, RefusedAddress
from accounts.outbox import mending
from accounts.outbox.server import councils_server, is_set_by_environment, sender_for, server_name
from accounts.outbox.troubles import Trouble, trouble_in
from accounts.pages import AddressField, SecretField, bind, form_page, page_of


class MailServerForm(forms.Form):
    host = forms.RegexField(
        r"^[\w.:-]+$",
        label=gettext_lazy("Outgoing (SMTP) server"),
        help_text=gettext_lazy("Like smtp.example.org. Your mail provider’s help pages give it."),
        error_messages={"invalid": gettext_lazy("Give the server’s name alone, like smtp.example.org.")},
        max_length=253,
        strip=True,
    )
    encryption = forms.ChoiceField(
        label=gettext_lazy("Encryption"),
        choices=MailServer.Encryption,
        initial=MailServer.Encryption.STARTTLS,
        widget=forms.RadioSelect,
    )
    port = forms.IntegerField(label=gettext_lazy("Port"), min_value=1, max_value=65535, initial=587)
    user = forms.CharField(
        label=gettext_lazy("User name"), max_length=254, required=False, widget=forms.TextInput({"autocomplete": "off"})
    )
    password = SecretField(
        label=gettext_lazy("Password of the mail account"),
        help_text=gettext_lazy("It is never shown again. Leave it empty to keep the one that is saved."),
        required=False,
    )
    sender = AddressField(label=gettext_lazy("Address that mail is sent from"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        stored = MailServer.objects.first()
        kwargs["initial"] = model_to_dict(stored, exclude=["password"]) if stored else {}
        super().__init__(*args, **kwargs)
        if settings.JAUGE_MAIL_FROM:
            del self.fields["sender"]


def _look_for_the_test(request: UserRequest) -> str:
    return _("The test has gone. Look for it at %(email)s.") % {"email": request.user.email}


@council_required
def mail_page(request: UserRequest) -> HttpResponse:
    unsent = OutgoingMail.unsent()
    failing = unsent.exclude(trouble="").defer("body").order_by("-pk")
    ours = failing.exclude(trouble__in=(Trouble.ADDRESS, Trouble.MAILBOX))
    counts = ours.order_by("trouble").values_list("trouble").annotate(Count("pk"))
    page = page_of(request, failing)
    context = {
        "server": server_name(),
        "sender": sender_for(councils_server()),
        "is_set_by_environment": is_set_by_environment(),
        "troubles": [(Trouble(trouble).label, count) for trouble, count in counts],
        "waiting": unsent.filter(trouble="").count(),
        "page": page,
        "mails": [(mail, Trouble(mail.trouble).label) for mail in page],
        "may_all_go_again": failing.exclude(trouble=Trouble.ADDRESS).exists(),
        "marks": [(mark, trouble_in(mark.reply) == Trouble.ADDRESS) for mark in RefusedAddress.objects.order_by("-at")],
    }
    return render(request, "mail/page.html", context)


@council_required
@fresh_login_required
def server_page(request: UserRequest) -> HttpResponse:
    if is_set_by_environment() and request.method == "GET":
        return redirect("mail")
    sender_note = _("The sender’s address is set by JAUGE_MAIL_FROM on the office’s server, which wins over this page.")
    return form_page(
        request,
        bind(request, MailServerForm),
        lambda **typed: mending.mail_server_set(actor=request.user, server=MailServer(**typed)),
        title=_("The mail server"),
        intro=_("The office first sends you a test, and saves these only if it goes."),
        warning=sender_note if settings.JAUGE_MAIL_FROM else "",
        button=_("Test and save"),
        back=reverse("mail"),
        done=_("Saved.") + " " + _look_for_the_test(request),
    )


@council_required
@require_POST
def test_mail(request: UserRequest) -> HttpResponse:
    try:
        mending.mail_test(actor=request.user, server=councils_server())
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        has_gone = _look_for_the_test(request)
        messages.info(request, has_gone if server_name() else _("No mail server is set, so mail is only printed."))
    return redirect("mail")


@council_required
@require_POST
def send_again(request: UserRequest) -> HttpResponse:
    asked = request.POST.get("mail", "")
    count = mending.mail_send_again(actor=request.user, pk=int(asked[:18]) if asked.isdecimal() else None)
    messages.info(request, _("Mails put back in the queue: %(count)s.") % {"count": count})
    return redirect("mail")


@council_required
def give_up(request: UserRequest, pk: int) -> HttpResponse:
    mail = OutgoingMail.unsent().filter(pk=pk).first()
    return form_page(
        request,
        bind(request, forms.Form),
        lambda: mending.mail_give_up(actor=request.user, pk=pk),
        title=_("Give up this mail"),
        subject=mail and f"{mail.to} · {mail.subject}",
        intro=_("It will be erased, and never sent. Tell its reader in another way."),
        back=reverse("mail"),
        done=_("The mail is erased."),
    )


@council_required
@require_POST
def clear_mark(request: UserRequest) -> HttpResponse:
    mending.mark_clear(actor=request.user, address=request.POST.get("address", "").replace("\0", ""))
    messages.success(
        request,
        _("The office will write to this address again. What it failed to send waits for you to send it again."),
    )
    return redirect("mail")
