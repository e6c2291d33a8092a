from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require, require_council
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.models import User
from boats.uploads import read_upload
from letterhead.logo import councils_logo
from letterhead.models import Letterhead

LOGO_SIDE = 600


@transaction.atomic
def letterhead_save(*, actor: User, **details: Any) -> None:
    require(actor.is_council)
    Letterhead.objects.update_or_create(pk=1, defaults=details)
    audit(actor, gettext_noop("Edited the office’s details"))


def logo_set(*, actor: User, file: UploadedFile | None) -> None:
    """With no file, removes it. Only its pixels are kept. PDFs that are already signed keep the logo that they have."""
    from boats.pictures.decoding import pixels_of

    require_council(actor)
    if settings.JAUGE_LOGO:
        raise Refusal(_("The logo is set by JAUGE_LOGO on the office’s server, which wins over this page."))
    if file is None:
        councils_logo().unlink(missing_ok=True)
    else:
        content = read_upload(file)
        try:
            pixels = pixels_of(content, LOGO_SIDE)
        except Exception as error:
            raise Refusal(_("This file is damaged, too large, or is not a PNG or JPEG picture."), "logo") from error
        draft = councils_logo().with_suffix(".new")
        pixels.save(draft, "PNG")
        draft.replace(councils_logo())
    audit(actor, gettext_noop("Changed the logo"))
