import base64
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from weasyprint import HTML

from certificates.documents.pdfs import certificate_pdf, pdf_verify
from jauge import auditing
from measurers import inspections
from measurers.report_pdfs import report_pdf
from tests.support.cases import sloop
from tests.support.office import certify
from tests.support.pdf import broken_rules, is_wholly_signed, poppler, text_of

# It needs one database only, and starts Java.
pytestmark = [pytest.mark.process, pytest.mark.usefixtures("signing_key")]


def image(mode, kind, colour):
    Image.new(mode, (80, 60), colour).save(content := io.BytesIO(), kind)
    return content.getvalue()


CLEAR = image("RGBA", "PNG", (0, 0, 0, 0))
LOGOS = {
    "logo.png": image("RGBA", "PNG", (200, 0, 0, 128)),
    "cmyk.jpg": image("CMYK", "JPEG", (0, 200, 200, 0)),
    "logo.svg": b'<svg xmlns="http://www.w3.org/2000/svg" width="80" height="60"><image width="80" height="60" '
    b'href="data:image/png;base64,' + base64.b64encode(image("RGB", "PNG", "red")) + b'"/></svg>',
}


def test_every_pdf_is_tagged_and_passes_verapdf(certificate, owner, member, measurer, settings, tmp_path):
    made = {"plain.pdf": certificate_pdf(certificate).content}
    made["scripts.pdf"] = certificate_pdf(
        certify(owner, member, sloop(name="Ψυχή Чайка 海 نسيم שלום ⛵🐟 \ue000"))
    ).content
    sheet = inspections.inspection_start(actor=measurer, certificate=certificate)
    inspections.photo_add(actor=measurer, inspection=sheet, file=SimpleUploadedFile("clear.png", CLEAR))
    inspections.sheet_save(actor=measurer, inspection=sheet, typed={"lh": "10.51"})
    made["report.pdf"] = report_pdf(inspections.inspection_sign(actor=measurer, inspection=sheet).inspection).content
    poppler("pdfimages", bytes(made["report.pdf"]), tmp_path, tmp_path / "photo", before=["-png"])
    assert Image.open(tmp_path / "photo-000.png").convert("RGB").getpixel((5, 5)) == (255, 255, 255)
    for name, content in LOGOS.items():
        settings.JAUGE_LOGO = tmp_path / name
        settings.JAUGE_LOGO.write_bytes(content)
        made[f"{name}.pdf"] = pdf = bytes(certificate_pdf(certify(owner, member, sloop())).content)
        assert " rgb " in poppler("pdfimages", pdf, tmp_path, before=["-list"]), name
    for content in made.values():
        assert "Tagged: yes" in " ".join(poppler("pdfinfo", bytes(content), tmp_path).split())
    found = broken_rules({**made, "ordinary.pdf": HTML(string="x").write_pdf()}, tmp_path)
    assert found.pop("ordinary.pdf")
    assert found == {name: [] for name in made}


def test_a_copy_in_another_language_verifies_like_the_first(certificate, client, tmp_path):
    url = reverse("certificate_pdf", args=[certificate.number])
    first, copy = client.get(url).content, client.get(url, {"language": "es"}).content
    assert "Certificado" in text_of(copy, tmp_path).title()
    assert is_wholly_signed(copy, tmp_path)
    assert pdf_verify(copy).certificate == certificate
    assert certificate.number in client.post(reverse("verify"), {"file": SimpleUploadedFile("c.pdf", copy)}).text
    assert [client.get(url, {"language": code}).content for code in ("en", "es")] == [first, copy]
    assert list(auditing.faults()) == []
