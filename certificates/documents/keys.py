"""The office's signing keys. Private halves are files in the data folder; public halves are in the database."""

import os
from datetime import timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import day_of
from accounts.mail import council, notify
from accounts.models import User
from certificates.models import SigningCertificate

KEY_BITS = 3072
YEARS = 10
WARNING_DAYS = (0, 7, 30, 90)


class KeyProblem(Exception):
    """For the operator, and so in English."""


def key_path(fingerprint: str) -> Path:
    return Path(settings.JAUGE_DATA_DIR) / "keys" / f"{fingerprint}.pem"


def active_certificate() -> SigningCertificate:
    active = SigningCertificate.objects.order_by("pk").last()
    if active is None:
        raise KeyProblem("This office has no signing key. Run `jauge init`.")
    return active


def chain_of(known: SigningCertificate) -> str:
    """As PEM, its own certificate first."""
    path, start = key_path(known.fingerprint), "-----BEGIN CERTIFICATE"
    _key, found, rest = (path.read_text(errors="ignore") if path.is_file() else "").partition(start)
    return found + rest or known.pem


def serial_for(modulus: int) -> int:
    """Comes from the office's secret, so that it knows a key of its own even if a restore has lost the record of it."""
    return int.from_bytes(salted_hmac("signing key", f"{modulus:x}", algorithm="sha256").digest()[:19])


def self_made(is_recognisable: bool = False) -> tuple[rsa.RSAPrivateKey, x509.Certificate]:
    # RSA, since an ECDSA signature makes the file PDF 2.0, which PDF/A-3 does not allow.
    key = rsa.generate_private_key(65537, KEY_BITS)
    authority = settings.JAUGE_AUTHORITY.encode()[:64].decode(errors="ignore")
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, authority)])
    others = ("key_encipherment", "data_encipherment", "key_agreement", "key_cert_sign", "crl_sign")
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        encipher_only=False,
        decipher_only=False,
        **dict.fromkeys(others, False),
    )
    now = timezone.now()
    builder = x509.CertificateBuilder(
        name,
        name,
        key.public_key(),
        serial_for(key.public_key().public_numbers().n) if is_recognisable else x509.random_serial_number(),
        now - timedelta(days=1),
        now + timedelta(days=365 * YEARS),
    )
    return key, builder.add_extension(usage, critical=True).sign(key, hashes.SHA256())


def key_install(key: rsa.RSAPrivateKey, chain: list[x509.Certificate], actor: User | None = None) -> SigningCertificate:
    """Makes this the key that signs from now on. `chain` starts with the key's own certificate."""
    fingerprint = chain[0].fingerprint(hashes.SHA256()).hex()
    known = SigningCertificate.objects.filter(fingerprint=fingerprint).first()
    if known and known != active_certificate():
        raise KeyProblem("This certificate was replaced by a newer one, and cannot be used again.")
    path = key_path(fingerprint)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    pem = b"".join(certificate.public_bytes(serialization.Encoding.PEM) for certificate in chain).decode()
    draft = path.with_suffix(".new")
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
        file.write(
            key.private_bytes(
                serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
            )
        )
        # The certificate's row is written once, so a chain that comes later is kept beside the key.
        file.write((pem if len(chain) > 1 or not known else chain_of(known)).encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    audit(actor, gettext_noop("Installed a signing key"), fingerprint)
    if known:
        return known
    return SigningCertificate.objects.create(fingerprint=fingerprint, pem=pem, expires_at=chain[0].not_valid_after_utc)


def key_ensure() -> None:
    """Only an office that never had a key gets one. A lost key is for the operator to restore or rotate."""
    if not SigningCertificate.objects.exists():
        key, certificate = self_made()
        key_install(key, [certificate])


def key_renew(*, actor: User | None) -> None:
    """No actor means the operator."""
    if actor:
        require_council(actor)
    key, certificate = self_made(is_recognisable=True)
    key_install(key, [certificate], actor)


def read_own_key(content: bytes, password: str) -> tuple[rsa.RSAPrivateKey, list[x509.Certificate]]:
    """An office's own key and certificates, from PEM or PKCS#12, checked before they replace anything."""
    secret = password.encode() or None
    key: object
    try:
        if b"-----BEGIN" in content:
            key, chain = serialization.load_pem_private_key(content, secret), x509.load_pem_x509_certificates(content)
        else:
            key, own, others = pkcs12.load_key_and_certificates(content, secret)
            chain = [*([own] if own else []), *others]
    except (ValueError, TypeError, UnsupportedAlgorithm) as error:
        raise KeyProblem(
            "No key and certificate can be read from this. Give PEM or PKCS#12 with both, "
            "and its password, if it has one, in JAUGE_KEY_PASSWORD."
        ) from error
    if not isinstance(key, rsa.RSAPrivateKey) or key.key_size < 2048:
        raise KeyProblem("The key must be RSA, of 2048 bits or more. Other kinds cannot sign PDF/A-3.")
    own = next((certificate for certificate in chain if certificate.public_key() == key.public_key()), None)
    if own is None:
        raise KeyProblem("None of these certificates belongs to this key.")
    if not own.not_valid_before_utc <= timezone.now() < own.not_valid_after_utc:
        raise KeyProblem(
            f"This certificate is only valid from {own.not_valid_before_utc:%F} to {own.not_valid_after_utc:%F}."
        )
    if not any(isinstance(e.value, x509.KeyUsage) and e.value.content_commitment for e in own.extensions):
        raise KeyProblem("This certificate lacks the nonRepudiation key usage, which PDF signatures need.")
    return key, [own, *(certificate for certificate in chain if certificate != own)]


def expiring_key() -> SigningCertificate | None:
    active = SigningCertificate.objects.order_by("pk").last()
    return active if active and active.expires_at < timezone.now() + timedelta(days=WARNING_DAYS[-1]) else None


def key_warn() -> None:
    if active := expiring_key():
        stage = next(days for days in WARNING_DAYS if active.expires_at < timezone.now() + timedelta(days=days))
        notify(
            council(),
            gettext_noop("The signing certificate must be replaced"),
            gettext_noop(
                "The office’s signing certificate expires on %(day)s. Make a new key at the link below, "
                "or no new PDF can be signed."
            ),
            reverse("key_renew"),
            once=f"key:{active.pk}:{stage}",
            day=day_of(active.expires_at),
        )
