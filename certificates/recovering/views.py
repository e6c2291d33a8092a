from contextlib import suppress
from functools import partial
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.errors import Refusal
from accounts.pages import require_confirmed
from boats.models import Boat
from certificates.desk.word_page import word_page
from certificates.documents.pdfs import MOST_BYTES
from certificates.recovering.bringing_back import certificate_recover
from certificates.recovering.lost import NEW_RECORD, boats_it_may_be_of, contents_if_lost


def _content_of(file: UploadedFile) -> bytes:
    file.seek(0)
    return bytes(file.read(MOST_BYTES + 1))


def _described(boat: Boat) -> str:
    numbers = boat.entries.filter(is_current=True).values_list("number", flat=True)
    return ", ".join(filter(None, [boat.name, boat.sail_number, boat.current_ownership().owner_name, *numbers]))


class RecoverForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("Its signed PDF"), widget=forms.FileInput({"accept": ".pdf"}))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if boats := self._boats_to_choose_from():
            choices = [*((str(boat.pk), _described(boat)) for boat in boats), (NEW_RECORD, _("None of these"))]
            self.fields["boat"] = forms.ChoiceField(
                label=_("Which boat is she?"), choices=choices, required=False, widget=forms.RadioSelect
            )

    def _boats_to_choose_from(self) -> list[Boat]:
        """A file that cannot be brought back is refused by the service."""
        file = self.files.get("file")
        with suppress(Refusal):
            return boats_it_may_be_of(contents_if_lost(_content_of(file))) if file else []
        return []


@council_required
def recover_page(request: UserRequest) -> HttpResponse:
    def recover(file: UploadedFile, boat: str = "") -> str:
        weigh = partial(require_confirmed, request)
        certificate = certificate_recover(actor=request.user, content=_content_of(file), boat=boat, weigh=weigh)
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
