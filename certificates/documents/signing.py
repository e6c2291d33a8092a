"""PAdES signatures, made and checked with pyHanko."""

import io
from dataclasses import dataclass
from datetime import datetime
from enum import Enum
from functools import lru_cache

from asn1crypto import cms, pem, x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from django.utils import timezone
from pyhanko.pdf_utils.generic import parse_pdf_date
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.registry import SimpleCertificateStore

from certificates.documents.keys import KeyProblem, active_certificate, chain_of, key_path, serial_for
from certificates.models import SigningCertificate


class Signature(Enum):
    OURS = "ours"
    UNREADABLE = "unreadable"
    UNSIGNED = "unsigned"
    ALTERED = "altered"
    FOREIGN = "foreign"


def _chain(text: str) -> list[x509.Certificate]:
    return [x509.Certificate.load(der) for _type, _headers, der in pem.unarmor(text.encode(), multiple=True)]


class _LoadedKeySigner(signers.Signer):
    """pyHanko's own signer parses the key at each signature, which takes longer than all the rest."""

    def __init__(self, key: rsa.RSAPrivateKey, chain: list[x509.Certificate]) -> None:
        super().__init__(signing_cert=chain[0], cert_registry=SimpleCertificateStore.from_certs(chain))
        self._key = key
        self.room = 2 * (sum(len(certificate.dump()) for certificate in chain) + key.key_size // 8 + 2048)

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        return self._key.sign(data, padding.PKCS1v15(), hashes.SHA256())


@lru_cache(maxsize=2)
def _signer(key_pem: bytes, chain_pem: str) -> _LoadedKeySigner:
    try:
        key = serialization.load_pem_private_key(key_pem, None)
    except ValueError as error:
        raise KeyProblem("The signing key's file is damaged. Restore it, or run `jauge key rotate`.") from error
    chain = _chain(chain_pem)
    if (
        not isinstance(key, rsa.RSAPrivateKey)
        or key.public_key().public_numbers().n != chain[0].public_key.native["public_key"]["modulus"]
    ):
        raise KeyProblem("The signing key's file holds another key. Restore it, or run `jauge key rotate`.")
    return _LoadedKeySigner(key, chain)


def active_signer() -> _LoadedKeySigner:
    active = active_certificate()
    if active.expires_at < timezone.now():
        raise KeyProblem("The signing certificate has expired. Run `jauge key rotate`.")
    try:
        return _signer(key_path(active.fingerprint).read_bytes(), chain_of(active))
    except OSError as error:
        raise KeyProblem(
            f"The signing key {error.filename} is missing. Put it back, or run `jauge key rotate`."
        ) from error


def sign(pdf: bytes, signer: _LoadedKeySigner) -> bytes:
    about = signers.PdfSignatureMetadata(
        field_name="Office", md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES
    )
    signed = signers.PdfSigner(about, signer).sign_pdf(
        IncrementalPdfFileWriter(io.BytesIO(pdf)), bytes_reserved=signer.room
    )
    return bytes(signed.getvalue())


def keywords_of(pdf: bytes) -> str:
    return str(PdfFileReader(io.BytesIO(pdf)).trailer["/Info"].get("/Keywords", ""))


def signature_of(pdf: bytes) -> Signature:
    try:
        signatures = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        if not signatures:
            return Signature.UNSIGNED
        signature = signatures[0]
        # As of the signing time, so that a PDF outlives the certificate that signed it.
        context = ValidationContext(trust_roots=[signature.signer_cert], moment=signature.self_reported_timestamp)
        status = validate_pdf_signature(signature, context, skip_diff=True)
        signer = signature.signer_cert
        modulus = signer.public_key.native["public_key"]["modulus"] if signer.public_key.algorithm == "rsa" else None
    except Exception:
        # A file from anyone can break the parser in any way.
        return Signature.UNREADABLE
    if not (status.intact and status.valid and status.coverage == SignatureCoverageLevel.ENTIRE_FILE):
        return Signature.ALTERED
    is_on_record = SigningCertificate.objects.filter(fingerprint=signer.sha256.hex()).exists()
    is_made_here = modulus is not None and signer.serial_number == serial_for(modulus)
    return Signature.OURS if is_on_record or is_made_here else Signature.FOREIGN


@dataclass(frozen=True)
class Contents:
    """What a PDF that we signed says of itself."""

    number: str
    seal: str
    """Empty unless it is a certificate."""
    language: str
    made_at: datetime
    enclosures: dict[str, bytes]
    signed_bytes: bytes
    is_padding_ours: bool


def contents_of(pdf: bytes) -> Contents:
    """Only for a file whose signature is ours."""
    reader = PdfFileReader(io.BytesIO(pdf))
    signature = reader.embedded_signatures[0]
    _start, gap_start, gap_end, _length = signature.byte_range
    written = cms.ContentInfo.load(signature.pkcs7_content).dump().hex().upper().ljust(gap_end - gap_start - 2, "0")
    files = [file.get_object() for file in reader.root["/AF"]]
    return Contents(
        number=str(reader.trailer["/Info"]["/Title"]).split()[0],
        seal=keywords_of(pdf).removeprefix("seal:"),
        language=str(reader.root["/Lang"]),
        made_at=parse_pdf_date(str(files[0]["/EF"]["/F"]["/Params"]["/CreationDate"])),
        enclosures={str(file["/UF"]): file["/EF"]["/F"].data for file in files},
        signed_bytes=pdf[:gap_start] + pdf[gap_end:],
        is_padding_ours=pdf[gap_start:gap_end] == f"<{written}>".encode(),
    )
