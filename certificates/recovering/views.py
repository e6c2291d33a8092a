from functools import partial

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.pages import require_confirmed
from certificates.desk.word_page import word_page
from certificates.documents.pdfs import MOST_BYTES
from certificates.recovering.bringing_back import certificate_recover


class RecoverForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("Its signed PDF"), widget=forms.FileInput({"accept": ".pdf"}))


@council_required
def recover_page(request: UserRequest) -> HttpResponse:
    def recover(file: UploadedFile) -> str:
        weigh = partial(require_confirmed, request)
        certificate = certificate_recover(actor=request.user, content=file.read(MOST_BYTES + 1), weigh=weigh)
        return reverse("desk_boat", args=[certificate.boat_id])

    return word_page(
        request,
        RecoverForm,
        recover,
        {},
        title=_("Bring back a lost certificate"),
        intro=_(
            "A restore loses the certificates that were issued after the backup. Ask each owner for the PDF that she "
            "downloaded: it holds all that is needed."
        ),
        button=_("Continue"),
        back=reverse("health"),
        done=_("The certificate is back in the register."),
    )
