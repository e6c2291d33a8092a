from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from certificates.documents.keys import key_path
from certificates.documents.pdfs import certificate_pdf, pdf_verify
from jauge import jobs
from tests.support.cases import sloop
from tests.support.office import certify, inbox
from tests.support.pdf import is_wholly_signed, poppler

PEM = serialization.Encoding.PEM


def name(text):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])


def issued_to(key, days=365, non_repudiation=True):
    """A certificate from a made-up authority, and that authority's own."""
    authority, now = rsa.generate_private_key(65537, 2048), timezone.now()

    def signed(subject, public_key, extension):
        builder = x509.CertificateBuilder(
            name("Test CA"),
            name(subject),
            public_key,
            x509.random_serial_number(),
            now - timedelta(9),
            now + timedelta(days),
        )
        return builder.add_extension(extension, True).sign(authority, hashes.SHA256())

    usage = x509.KeyUsage(True, non_repudiation, *[False] * 7)
    return signed("Own office", key.public_key(), usage), signed(
        "Test CA", authority.public_key(), x509.BasicConstraints(True, None)
    )


def as_pem(key, *certificates):
    private = key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return b"".join([*(certificate.public_bytes(PEM) for certificate in certificates), private])


@pytest.mark.parametrize("form", ["pem", "pkcs12", "rotate"])
def test_after_a_new_key_older_pdfs_still_verify(certificate, signing_key, owner, member, tmp_path, monkeypatch, form):
    older, key = bytes(certificate_pdf(certificate).content), rsa.generate_private_key(65537, 2048)
    own, authority = issued_to(key)
    path = tmp_path / "key"
    if form == "pkcs12":
        monkeypatch.setenv("JAUGE_KEY_PASSWORD", "secret")
        path.write_bytes(
            pkcs12.serialize_key_and_certificates(
                b"x", key, own, [authority], serialization.BestAvailableEncryption(b"secret")
            )
        )
    else:
        path.write_bytes(as_pem(key, authority, own))
    call_command("key", *(["rotate"] if form == "rotate" else ["import", path]))
    key_path(signing_key.fingerprint).unlink()
    newer = bytes(certificate_pdf(certify(owner, member, sloop())).content)
    assert is_wholly_signed(newer, tmp_path)
    assert ("Own office" in poppler("pdfsig", newer, tmp_path)) == (form != "rotate")
    assert (pdf_verify(older).is_genuine, pdf_verify(newer).is_genuine) == (True, True)


def test_a_key_that_cannot_serve_is_refused_with_the_reason(clock, signing_key, tmp_path):
    key, curved = rsa.generate_private_key(65537, 2048), ec.generate_private_key(ec.SECP256R1())
    for said, content in {
        "must be RSA": as_pem(curved, *issued_to(curved)),
        "nonRepudiation": as_pem(key, *issued_to(key, non_repudiation=False)),
        "only valid from": as_pem(key, *issued_to(key, days=-1)),
        "belongs to this key": as_pem(key, *issued_to(curved)),
        "JAUGE_KEY_PASSWORD": b"junk",
    }.items():
        (tmp_path / "key").write_bytes(content)
        with pytest.raises(CommandError, match=said):
            call_command("key", "import", tmp_path / "key")


def test_the_council_is_warned_before_it_expires(clock, signing_key, member, as_user):
    warnings = []
    for days in (91, 89, 88, 29, 6):
        clock(f"{signing_key.expires_at - timedelta(days):%F %H:%M}")
        jobs.daily()
        warnings.append(len(inbox(member)))
    assert warnings == [0, 1, 1, 2, 3]
    assert "signing certificate expires" in as_user(member).get(reverse("council_home")).text


def test_a_chain_that_is_imported_later_goes_into_the_signatures(certificate, signing_key, tmp_path):
    key, path = rsa.generate_private_key(65537, 2048), tmp_path / "key"
    own, authority = issued_to(key)
    for chain in ([own], [own, authority], [own]):
        path.write_bytes(as_pem(key, *chain))
        call_command("key", "import", str(path))
    assert (
        authority.public_bytes(serialization.Encoding.DER).hex().encode()
        in bytes(certificate_pdf(certificate).content).lower()
    )
