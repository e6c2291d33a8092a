import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.mail import mail_deliver_due, mail_store
from accounts.models import User
from certificates.amending import certificate_invalidate
from certificates.documents import keys, rendering, signing
from certificates.documents.pdfs import certificate_pdf, pdf_verify
from rules.catalogue import RULES, rate
from tests.support import office
from tests.support.cases import figures, sloop
from tests.support.pdf import is_wholly_signed, pages_of, poppler, text_of


@pytest.fixture
def pdf(certificate, signing_key):
    return bytes(certificate_pdf(certificate).content)


def test_it_is_a_signed_pdf_a3b_with_its_declaration(pdf, tmp_path):
    assert is_wholly_signed(pdf, tmp_path)
    about, metadata = poppler("pdfinfo", pdf, tmp_path), poppler("pdfinfo", pdf, tmp_path, before=["-meta"])
    assert "(A4)" in about
    assert "1.7" in about
    assert 'part="3"' in metadata
    assert 'conformance="B"' in metadata
    fonts = poppler("pdffonts", pdf, tmp_path).splitlines()[2:]
    assert fonts
    assert all("Jauge" in line and " yes " in line for line in fonts)
    poppler("pdfdetach", pdf, tmp_path, before=["-saveall", "-o", tmp_path])
    assert rate(json.loads((tmp_path / "declaration.json").read_text()), 2000).values["ftc"] == 0.7294
    text = text_of(pdf, tmp_path)
    assert all(part in text for part in ("4.0595", "0.7294", "/certificates/JCH-2026-0001/", "eligible", "Test member"))
    assert "Ownername" not in text


@pytest.mark.parametrize(("language", "word"), [("fr", "Facteur de temps compensé"), ("es", "Eslora")])
def test_one_sheet_holds_any_boat(clock, owner, member, signing_key, tmp_path, language, word):
    User.objects.update(language=language)
    everything = {spec.key: True for spec in RULES["jch"].fields.values() if spec.kind == "yes_no"}
    everything |= dict.fromkeys(("sail_number", "designer", "builder", "series", "club"), "Something fairly long")
    everything |= {"mast_change_year": 2000, "spar_change_year": 2001, "displacement": 2, "lq": 1}
    everything |= {"major_change_design_year": 1990, "major_change_launch_year": 1991}
    full = sloop(**everything, sails=sloop()["sails"] * 2)
    content = bytes(certificate_pdf(office.certify(owner, member, full)).content)
    assert pages_of(content, tmp_path) == 2
    assert word in text_of(content, tmp_path)
    schooner = figures("jch-49", sails=figures("jch-49")["sails"] * 3)
    assert pages_of(bytes(certificate_pdf(office.certify(owner, member, schooner)).content), tmp_path) == 2


def test_its_front_is_for_the_wall_and_her_figures_are_overleaf(pdf, tmp_path):
    front, overleaf, _end = (" ".join(page.split()) for page in poppler("pdftotext", pdf, tmp_path, "-").split("\f"))
    assert all(part in front for part in ("Éloïse II", "0.7294", "1 March 2027", "JCH-2026-0001", "Gaff ketch"))
    assert [part in front for part in ("Waterline", "MAU", "Rated sail area")] == [False] * 3
    assert all(part in overleaf for part in ("Waterline", "MAU", "Rated sail area", "in set A", "0.7294"))
    assert [label in overleaf for label in ("Flown with other headsails", "now or in her original")] == [False] * 2


def test_the_mail_that_announces_it_carries_it(certificate, signing_key, owner, member):
    announcement = office.inbox(owner)[-1]
    stored = bytes(certificate_pdf(certificate).content)
    assert [tuple(file) for file in announcement.attachments] == [("JCH-2026-0001.pdf", stored, "application/pdf")]
    assert not any(mail.attachments for mail in office.inbox(member))


def test_that_mail_goes_all_the_same_when_the_office_cannot_sign(certificate, owner):
    announcement = office.inbox(owner)[-1]
    assert (certificate.public_url in announcement.body, announcement.attachments) == (True, [])


def test_a_login_code_does_not_wait_behind_a_seasons_pdfs(db, mailoutbox, settings):
    settings.JAUGE_MAIL_AT_ONCE = False
    for number in range(30):
        mail_store(to="fleet@test.example", subject="Renewed", body="", enclosure=f"JCH-2027-{number:04}")
    mail_store(to="late@test.example", subject="Hers is renewed", body="", enclosure="JCH-2027-0031")
    mail_store(to="late@test.example", subject="Your code", body="")
    mail_deliver_due(most=20)
    assert [mail.subject for mail in mailoutbox] == ["Hers is renewed", "Your code"]
    assert len(office.inbox("fleet@test.example")) == 30


def test_its_bytes_never_change(pdf, certificate, member, client, settings):
    settings.JAUGE_AUTHORITY = "Renamed"
    certificate_invalidate(actor=member, certificate=certificate, reason="Test")
    assert client.get(reverse("certificate_pdf", args=[certificate.number])).content == pdf


def test_every_kind_of_tampering_fails(pdf):
    def flipped(position):
        return pdf[:position] + bytes([pdf[position] ^ 1]) + pdf[position + 1 :]

    padding = pdf.index(b"0000000000>")
    assert pdf_verify(pdf).is_genuine
    forgeries = [
        *map(flipped, [*range(0, len(pdf), len(pdf) // 25), padding]),
        pdf + b"\n%x",
        pdf[:-9],
        b"",
        b"%PDF-1.7",
    ]
    assert not any(pdf_verify(forgery).is_genuine for forgery in forgeries)
    assert signing.signature_of(pdf + b"\n") is signing.Signature.ALTERED


def test_an_edit_saved_as_an_update_fails(pdf):
    from pyhanko.pdf_utils.generic import TextStringObject

    writer = signing.IncrementalPdfFileWriter(signing.io.BytesIO(pdf))
    writer.root["/Lang"] = TextStringObject("de")
    writer.update_root()
    edited = signing.io.BytesIO()
    writer.write(edited)
    assert "changed after" in pdf_verify(edited.getvalue()).text


def test_another_offices_key_fails(certificate, signing_key):
    key, theirs = keys.self_made()
    signer = signing._LoadedKeySigner(
        key, signing._chain(theirs.public_bytes(keys.serialization.Encoding.PEM).decode())
    )
    unsigned = rendering.render("<p>JCH-2026-0001", {}, certificate.issued_at)
    assert "not by this office" in pdf_verify(signing.sign(unsigned, signer)).text
    assert "no signature" in pdf_verify(unsigned).text


def test_the_page_gives_todays_status_even_after_the_key_expires(pdf, client, clock, signing_key):
    def check():
        return client.post(reverse("verify"), {"file": SimpleUploadedFile("a.pdf", pdf)}).text

    assert "is valid today.</b>" in check()
    clock("2040-01-01 00:00")
    assert "Genuine." in check()
    assert "It expired" in check()
    assert client.get(reverse("office_certificates")).text == signing_key.pem


def test_a_page_cannot_pull_in_a_local_file(tmp_path, certificate):
    (tmp_path / "secret.txt").write_text("secret")
    html = f'<link rel="attachment" href="{(tmp_path / "secret.txt").as_uri()}">'
    assert "0 embedded" in poppler(
        "pdfdetach", rendering.render(html, {}, certificate.issued_at), tmp_path, before=["-list"]
    )
