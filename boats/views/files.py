from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts.access import UserRequest, require
from accounts.limits import limit_posts
from accounts.pages import bind, form_page, ours_or
from boats import attachments
from boats.models import Attachment, Ownership
from boats.uploads import file_response


class FileForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("JPEG, PNG, HEIC or PDF, up to 20 MB. We remove location data from photos."),
        widget=forms.FileInput({"accept": ".jpg,.jpeg,.png,.heic,.pdf,image/*"}),
    )


class AttachmentForm(FileForm):
    kind = forms.ChoiceField(label=_("What is it?"), choices=Attachment.Kind.choices)
    is_public = forms.BooleanField(label=_("It is a photo, and anyone may see it"), required=False)
    field_order = ["kind", "file"]


def attach(request: UserRequest, ownership: Ownership, kind: str, file: UploadedFile, is_public: bool = False) -> None:
    """Her tick says that it is a photo, whatever the list was left at."""
    is_photo = is_public and kind != Attachment.Kind.HISTORY and not (file.name or "").lower().endswith(".pdf")
    attached = attachments.attachment_add(
        actor=request.user, ownership=ownership, kind="photo" if is_photo else kind, file=file, is_public=is_public
    )
    if is_public and not attached.is_public:
        messages.warning(request, _("The file is attached, but stays private: only a photo can be made public."))
    else:
        messages.success(request, _("The file is attached."))


def _back(request: HttpRequest, attachment: Attachment) -> HttpResponse:
    return redirect(ours_or(request.POST.get("next", ""), reverse("my_boat", args=[attachment.ownership.boat_id])))


@login_required
@limit_posts("upload")
def add(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = get_object_or_404(Ownership, boat=boat_id, until=None)
    require(ownership.is_managed_by(request.user))
    return form_page(
        request,
        bind(request, AttachmentForm),
        lambda **values: attach(request, ownership, **values),
        title=_("Attach a file"),
        subject=ownership.boat,
        back=reverse("my_boat", args=[boat_id]),
    )


@login_required
def private_file(request: UserRequest, pk: UUID) -> HttpResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    require(attachment.is_visible_to(request.user))
    return file_response(attachment)


def public_photo(request: HttpRequest, boat_id: UUID, pk: UUID) -> HttpResponse:
    photo = get_object_or_404(attachments.public_photos(boat_id), pk=pk)
    # A file's name can give away its owner's.
    photo.name = "photo." + photo.name.rpartition(".")[2]
    return file_response(photo)


@login_required
@require_POST
def remove(request: UserRequest, pk: UUID) -> HttpResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    attachments.attachment_remove(actor=request.user, attachment=attachment)
    return _back(request, attachment)


@login_required
@require_POST
def show(request: UserRequest, pk: UUID) -> HttpResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    attachments.attachment_show(actor=request.user, attachment=attachment, is_public="public" in request.POST)
    return _back(request, attachment)
