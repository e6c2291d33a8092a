import io
import sys
from dataclasses import replace

import pillow_heif
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image, ImageFile

from accounts.errors import Refusal
from boats.attachments import attachment_add, attachment_show
from boats.pictures import decoding
from boats.pictures.decoding import on_white
from certificates.documents.pdfs import certificate_pdf
from measurers.inspections import inspection_start, photo_add
from measurers.report_pdfs import report_pdfs_make_owed
from tests.support.office import inspect, picture

pillow_heif.register_heif_opener()


@pytest.fixture
def attach(certificate, owner):
    return lambda file, **more: attachment_add(
        actor=owner, ownership=certificate.declaration.ownership, file=file, **{"kind": "photo", **more}
    )


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "HEIF"])
def test_a_photo_loses_its_location(attach, kind):
    exif = Image.Exif()
    exif.get_ifd(0x8825).update({1: "N", 2: (47.0, 35.0, 0.0)})
    upload = picture(kind, "named-wrongly.pdf", exif=exif.tobytes())
    assert Image.open(upload).getexif().get_ifd(0x8825)
    upload.seek(0)
    attachment = attach(upload)
    kept = Image.open(io.BytesIO(attachment.file.read()))
    assert (kept.size, dict(kept.getexif()), attachment.is_image) == ((60, 40), {}, True)


def test_a_photo_is_turned_upright_before_its_metadata_goes(attach):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert Image.open(attach(picture(exif=exif)).file).size == (40, 60)


@pytest.mark.parametrize(
    "content", [b"<svg onload=alert(1)>", b"%PDF-1.7 nothing more", b"GIF89a", b"\xff\xd8\xff\xe0broken"]
)
def test_a_file_is_judged_by_its_content(attach, content):
    with pytest.raises(Refusal, match="damaged"):
        attach(SimpleUploadedFile("plan.jpg", content))


def test_a_pdf_is_kept_as_it_is_and_is_never_public(attach, certificate, signing_key):
    content = bytes(certificate_pdf(certificate).content)
    attachment = attach(SimpleUploadedFile("plan", content), is_public=True)
    assert (attachment.file.read(), attachment.is_public) == (content, False)


def test_only_a_photo_that_the_owner_makes_public_is_public(attach, certificate, owner, client):
    photo = attach(picture(name="Odile at the helm.jpg"))
    url = reverse("public_photo", args=[certificate.boat_id, photo.pk])
    assert client.get(url).status_code == 404
    attachment_show(actor=owner, attachment=photo, is_public=True)
    assert "Odile" not in client.get(url)["Content-Disposition"]
    assert url in client.get(certificate.get_absolute_url()).text


@pytest.mark.parametrize("size", [(8160, 6144), (16320, 12240)])
def test_a_phone_s_largest_photos_are_taken(attach, size):
    Image.new("L", size, 90).save(content := io.BytesIO(), "JPEG")
    assert Image.open(attach(SimpleUploadedFile("big.jpg", content.getvalue())).file).width == 4000


def test_a_picture_that_would_fill_the_memory_is_refused(attach):
    Image.new("1", (9000, 9000)).save(content := io.BytesIO(), "PNG")
    with pytest.raises(Refusal, match="million pixels"):
        attach(SimpleUploadedFile("big.png", content.getvalue()))


def test_a_sixteen_bit_scan_keeps_its_greys(attach):
    Image.new("I;16", (9, 9), 257 * 100).save(content := io.BytesIO(), "PNG")
    assert Image.open(attach(SimpleUploadedFile("scan.png", content.getvalue())).file).getpixel((1, 1)) == (
        100,
        100,
        100,
        255,
    )


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "HEIF", "WEBP"])
def test_no_decoder_runs_in_the_office_s_own_process(attach, monkeypatch, kind):
    upload = picture(kind)
    monkeypatch.setattr(ImageFile.ImageFile, "__init__", lambda *_: pytest.fail("opened here"))
    assert on_white(attach(upload).file.read(), 30, "JPEG").startswith(b"\xff\xd8")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps a process's memory")
@pytest.mark.parametrize("kind", ["PNG", "HEIF"])
def test_a_picture_that_needs_too_much_memory_is_refused(attach, monkeypatch, kind):
    monkeypatch.setattr(decoding, "LIMITS", replace(decoding.LIMITS, memory_bytes=160 * 2**20))
    attach(picture(kind))
    with pytest.raises(Refusal, match="too much memory or time"):
        attach(picture(kind, size=(5000, 5000), enc_params={"preset": "ultrafast"}))


def test_a_picture_that_takes_too_long_is_refused(attach, monkeypatch):
    monkeypatch.setattr(decoding, "LIMITS", replace(decoding.LIMITS, seconds=0.001))
    with pytest.raises(Refusal, match="too much memory or time"):
        attach(picture())


@pytest.fixture
def decoder(monkeypatch, tmp_path):
    """Puts a script of the test's in the decoder's place."""

    def stand_in(script):
        (tmp_path / "stand_in.py").write_text(script)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        monkeypatch.setattr(decoding, "DECODER", "stand_in")

    return stand_in


@pytest.mark.parametrize("script", ["import os; os.abort()", "", "print('RGB 9000 9000')", "print('RGB 2 2')"])
def test_a_decoder_that_dies_or_talks_nonsense_is_a_refusal(attach, decoder, script):
    decoder(script)
    with pytest.raises(Refusal, match="could not be opened"):
        attach(picture())


def test_the_decoder_is_not_given_the_office_s_passwords(decoder, monkeypatch):
    monkeypatch.setenv("EMAIL_URL", "private")
    decoder("import os; print('RGB 1 1'); print('yes' if 'EMAIL_URL' in os.environ else 'no.', end='')")
    assert decoding.pixels_of(b"", 10).tobytes() == b"no."


def test_a_report_whose_photo_cannot_be_drawn_waits(certificate, measurer, signing_key, as_user, decoder):
    photo_add(actor=measurer, inspection=inspection_start(actor=measurer, certificate=certificate), file=picture())
    report = inspect(measurer, certificate, {"lh": "10.5"})
    decoder("raise SystemExit(1)")
    assert "could not be drawn" in as_user(measurer).get(reverse("report_pdf", args=[report.inspection.pk])).text
    assert report_pdfs_make_owed(1) == 0
