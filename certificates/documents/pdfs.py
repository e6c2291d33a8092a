"""Making, storing and checking the office's PDFs."""

import hashlib
import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import segno
from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from certificates.documents.enclosures import enclosures_of
from certificates.documents.keys import KeyProblem
from certificates.documents.layout import columns, front
from certificates.documents.seal import seal_of
from certificates.models import Certificate, Entry, SignedPdf
from letterhead.logo import logo_path
from rules import display

logger = logging.getLogger(__name__)
MOST_BYTES = 5 * 2**20
_logged_failures: set[object] = set()


def signed_pdf(title: str, html: str, attached: dict[str, str], made_at: datetime) -> SignedPdf:
    """A row that is not yet saved."""
    from certificates.documents import rendering, signing

    signer = signing.active_signer()
    content = signing.sign(rendering.render(html, attached, made_at), signer)
    return SignedPdf(title=title, content=content, sha256=hashlib.sha256(content).hexdigest())


def letterhead(url: str) -> dict[str, Any]:
    code = segno.make(url, error="m").svg_inline(border=0, omitsize=True, dark="#14284b")
    logo = logo_path()
    return {"url": url, "qr_code": code, "logo": logo.as_uri() if logo else ""}


def certificate_html(certificate: Certificate, language: str = "") -> str:
    with translation.override(language or certificate.language):
        view = display.explained(certificate.rule, certificate.data, certificate.rating, certificate.boat.drawn_as)
        context = {
            **columns(view),
            **front(certificate),
            "seal": seal_of(certificate.authority),
            "certificate": certificate,
            "rule": certificate.rule,
            "is_demo": certificate.is_demo,
            "authority": certificate.authority,
            **letterhead(certificate.public_url),
            **view,
        }
        return render_to_string("pdf/certificate.html", context)


def _made(certificate: Certificate, language: str) -> SignedPdf:
    html = certificate_html(certificate, language)
    return signed_pdf(certificate.number, html, enclosures_of(certificate), certificate.issued_at)


def certificate_copy(certificate: Certificate, language: str) -> SignedPdf:
    """Made when it is first asked for, and stored like the first."""
    if language == certificate.language:
        return certificate_pdf(certificate)
    stored = SignedPdf.objects.filter(copy__certificate=certificate, copy__language=language)
    if not stored.exists():
        pdf = _made(certificate, language)
        with suppress(IntegrityError), transaction.atomic():
            pdf.save()
            certificate.copies.create(language=language, pdf=pdf)
    return stored.get()


def certificate_pdf(certificate: Certificate) -> SignedPdf:
    """The stored PDF, made now if it is still owed. When two processes make it at once, the first one stays."""
    stored = SignedPdf.objects.filter(certificate=certificate)
    is_owed = Entry.objects.filter(pk=certificate.pk, is_pdf_owed=True).exists()
    if pdf := stored.first():
        return pdf
    if not is_owed:
        # Signing it again would give other bytes, and hide the loss from `jauge audit`.
        raise KeyProblem(f"The stored PDF of {certificate} is missing. Restore it from a backup.")
    pdf = _made(certificate, certificate.language)
    pdf.certificate = certificate
    with transaction.atomic():
        SignedPdf.objects.bulk_create([pdf], ignore_conflicts=True)
        Entry.objects.filter(pk=certificate.pk).update(is_pdf_owed=False)
    return stored.get()


def pdf_to_enclose(number: str) -> bytes | None:
    """One that cannot be made is still owed, and the worker reports why."""
    try:
        return bytes(certificate_pdf(Certificate.objects.get(number=number)).content)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        logger.warning("The mail for %s goes without its PDF", number)
        return None


def make_each(keys: Iterable[Any], make: Callable[[Any], object], most: int) -> int:
    """One PDF that cannot be made stops no other. A missing key or database stops them all."""
    made = 0
    for key in keys:
        try:
            make(key)
        except (KeyProblem, OperationalError, InterfaceError):
            raise
        except Exception:
            if key not in _logged_failures:
                logger.exception("The PDF for %s could not be made", key)
            _logged_failures.add(key)
            continue
        if (made := made + 1) == most:
            break
    return made


def pdfs_make_owed(most: int) -> int:
    """Newest first, so that a fresh validation does not wait behind a season's renewals."""
    owed = Entry.objects.filter(is_pdf_owed=True).order_by("-pk").values_list("number", flat=True)
    numbers = list(owed[: most + len(_logged_failures)])
    return make_each(numbers, lambda number: certificate_pdf(Certificate.objects.get(number=number)), most)


@dataclass(frozen=True)
class Verdict:
    text: str
    pdf: SignedPdf | None = None
    lost: str = ""
    """The number of a file that this office signed and no longer holds."""
    still_held: Certificate | None = None
    """The certificate of such a file, if only the file was lost."""

    @property
    def certificate(self) -> Certificate | None:
        if self.pdf is None:
            return self.still_held
        return self.pdf.certificate or Certificate.objects.filter(copies__pdf=self.pdf).first()

    @property
    def is_genuine(self) -> bool:
        return self.pdf is not None or self.still_held is not None


def _verdict_if_lost(content: bytes) -> Verdict | None:
    """For a file that bears our signature and is not stored. Nothing, if it is a stored one with other padding."""
    from certificates.documents.signing import contents_of

    found = contents_of(content)
    namesakes = SignedPdf.objects.filter(title=found.number).values_list("content", flat=True)
    if not found.is_padding_ours or any(
        contents_of(bytes(pdf)).signed_bytes == found.signed_bytes for pdf in namesakes
    ):
        return None
    if held := Certificate.objects.filter(Q(seal=found.seal) | Q(recovery__pdf_seal=found.seal)).first():
        text = _("This office signed this file, and it has not been changed. It holds another copy of it.")
        return Verdict(text, lost=found.number, still_held=held)
    text = _(
        "This office signed this file, and it has not been changed. But the office no longer holds %(number)s, which "
        "happens when it is restored from an earlier backup. Send this file to the council."
    )
    return Verdict(text % {"number": found.number}, lost=found.number)


def pdf_verify(content: bytes) -> Verdict:
    """Genuine means signed by this office over the whole file, and the very bytes that it stored.

    The signature alone is not enough: it cannot cover its own padding.
    """
    from certificates.documents.signing import Signature, signature_of

    if len(content) > MOST_BYTES:
        return Verdict(_("This file is far larger than any that this office signs."))
    signature = signature_of(content)
    stored = SignedPdf.objects.filter(sha256=hashlib.sha256(content).hexdigest()).defer("content").first()
    if signature is Signature.OURS and stored:
        return Verdict(_("This office signed this file, and it has not been changed."), stored)
    if signature is Signature.OURS and (lost := _verdict_if_lost(content)):
        return lost
    return Verdict(
        {
            Signature.UNREADABLE: _("This file is damaged, or is not a PDF."),
            Signature.UNSIGNED: _("This PDF has no signature. Printing or saving it again removes one."),
            Signature.FOREIGN: _("This PDF was signed, but not by this office."),
        }.get(signature, _("This file was changed after it was signed."))
    )
