import io

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from certificates.documents.pdfs import certificate_pdf
from jauge.about.editing import logo_set
from jauge.backup import backup_into
from letterhead.logo import logo_path
from letterhead.models import Letterhead
from tests.support.office import picture
from tests.support.traces import refused

PAGE, DETAILS = reverse("letterhead_edit"), {"contact_email": "council@test.example"}


@pytest.fixture
def desk(member, as_user, settings, tmp_path):
    settings.JAUGE_DATA_DIR = tmp_path
    return as_user(member)


def test_the_council_s_logo_is_on_pages_and_new_pdfs_and_in_the_backup(
    desk, signing_key, certificate, client, tmp_path
):
    svg = SimpleUploadedFile("logo.png", b"<svg onload='x'/>")
    assert "not a PNG or JPEG" in desk.post(PAGE, {**DETAILS, "logo": svg}).text
    desk.post(PAGE, {**DETAILS, "logo": picture(size=(1200, 400))})
    desk.post(PAGE, DETAILS)
    assert (Image.open(io.BytesIO(client.get("/logo").content)).size, Letterhead.current().texts) == ((600, 200), {})
    assert '<img src="/logo?' in client.get("/").text
    assert b"/Width 600" in bytes(certificate_pdf(certificate).content)
    with (tmp_path / "backup").open("w+b") as file:
        backup_into(file)
    assert b"data/logo.png" in (tmp_path / "backup").read_bytes()
    desk.post(PAGE, {**DETAILS, "has_no_logo": "on"})
    assert (client.get("/logo").status_code, "/logo" in client.get("/").text) == (404, False)


def test_the_environment_s_wins_and_the_page_says_so(desk, member, owner, settings, tmp_path):
    with pytest.raises(PermissionDenied):
        logo_set(actor=owner, file=picture())
    logo_set(actor=member, file=picture())
    settings.JAUGE_LOGO = tmp_path / "club.jpg"
    settings.JAUGE_LOGO.write_bytes(picture().read())
    assert ("set by JAUGE_LOGO" in desk.get(PAGE).text, logo_path()) == (True, settings.JAUGE_LOGO)
    with refused("JAUGE_LOGO"):
        logo_set(actor=member, file=picture())
    settings.JAUGE_LOGO.unlink()
    assert desk.get("/").status_code == 200
