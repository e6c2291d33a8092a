"""Uploaded files, judged by their content and never by their name."""

import hashlib
import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from django.core.files.base import ContentFile
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.pages import download
from boats.models import StoredFile
from boats.pictures import MOST_PIXELS as MOST_PIXELS

MOST_BYTES = 20 * 2**20
logger = logging.getLogger(__name__)
MOST_FILES = 40
LONGEST_SIDE = 4000
AnyFile = TypeVar("AnyFile", bound=StoredFile)
_written: ContextVar[list[StoredFile] | None] = ContextVar("written", default=None)


@contextmanager
def atomic_with_files(*stored_already: StoredFile) -> Iterator[None]:
    """Like `transaction.atomic`. Storage cannot roll back, so a file that was stored inside is removed by hand."""
    outer, written = _written.get(), list(stored_already)
    token = _written.set(written)
    try:
        with transaction.atomic():
            yield
    except BaseException:
        for row in written:
            row.file.delete(save=False)
        raise
    finally:
        _written.reset(token)
    if outer is not None:
        outer.extend(written)


def files_delete(rows: QuerySet[AnyFile]) -> None:
    for row in rows:
        transaction.on_commit(partial(row.file.storage.delete, row.file.name), robust=True)
        row.delete()


def read_upload(upload: UploadedFile) -> bytes:
    if (upload.size or 0) > MOST_BYTES:
        raise Refusal(_("This is too large. Send at most %(most)s MB.") % {"most": MOST_BYTES // 2**20}, "file")
    return bytes(upload.read())


def stored_file(model: type[AnyFile], upload: UploadedFile, **fields: Any) -> AnyFile:
    """A row that is not yet saved, whose file is checked and in storage."""
    content = read_upload(upload)
    suffix, content = ("pdf", _checked_pdf(content)) if content.startswith(b"%PDF-") else _redrawn_image(content)
    stem = "".join(letter for letter in (upload.name or "").rsplit(".", 1)[0] if letter.isprintable())
    content_type = {"pdf": "application/pdf", "png": "image/png", "jpg": "image/jpeg"}[suffix]
    row = model(name=f"{stem[:100]}.{suffix}", content_type=content_type, **fields)
    row.sha256 = hashlib.sha256(content).hexdigest()
    try:
        row.file.save(f"{row.pk.hex}.{suffix}", ContentFile(content), save=False)
    except Exception as error:
        # Each kind of storage has errors of its own.
        logger.exception("An upload could not be stored. `jauge doctor` tries the storage.")
        raise Refusal(
            _("The office cannot store files just now. Try again later, or tell the council."), "file"
        ) from error
    if (written := _written.get()) is not None:
        written.append(row)
    return row


def require_room(count: int) -> None:
    if count >= MOST_FILES:
        raise Refusal(_("There are already %(most)s files here. Remove one first.") % {"most": MOST_FILES}, "file")


def file_response(row: StoredFile) -> HttpResponse:
    with row.file.open("rb") as file:
        return download(file.read(), row.content_type, row.name, inline=row.is_image)


def _checked_pdf(content: bytes) -> bytes:
    from pyhanko.pdf_utils.reader import PdfFileReader

    try:
        reader = PdfFileReader(io.BytesIO(content), strict=False)
        if not reader.encrypted:
            reader.root["/Pages"]
    except Exception as error:
        raise Refusal(_("This PDF is damaged. Save it again, then send the new copy."), "file") from error
    return content


def _redrawn_image(content: bytes) -> tuple[str, bytes]:
    """Only the pixels are kept, so the place and the camera go with the rest of the metadata."""
    from PIL import Image

    from boats.pictures.decoding import DecoderStopped, pixels_of

    too_large = _("This picture has more than %(most)s million pixels. Send a smaller one.")
    try:
        pixels = pixels_of(content, LONGEST_SIDE)
    except Image.DecompressionBombError as error:
        raise Refusal(too_large % {"most": MOST_PIXELS // 10**6}, "file") from error
    except DecoderStopped as error:
        too_hard = _(
            "This picture could not be opened: it is damaged, or needs too much memory or time. "
            "Save a smaller copy as a JPEG, and send that."
        )
        raise Refusal(too_hard, "file") from error
    except Exception as error:
        raise Refusal(_("This file is damaged, or is not a JPEG, PNG, HEIC or PDF."), "file") from error
    suffix, redrawn = "png" if pixels.mode == "RGBA" else "jpg", io.BytesIO()
    pixels.save(redrawn, "PNG" if suffix == "png" else "JPEG", quality=88)
    return suffix, redrawn.getvalue()
