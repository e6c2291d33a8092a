from django.db import models
from django.utils import timezone

from accounts.write_once import WriteOnce
from certificates.models.register import Certificate


class SigningCertificate(WriteOnce):
    """The public half of each key that the office has signed with, so that old PDFs verify after a rotation."""

    fingerprint = models.CharField(max_length=64, unique=True)
    pem = models.TextField()
    expires_at = models.DateTimeField()
    added_at = models.DateTimeField(default=timezone.now)


class SignedPdf(WriteOnce):
    """A certificate's PDF or, with no certificate, another document that the office signed."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, null=True, related_name="pdf")
    title = models.CharField(max_length=60)
    sha256 = models.CharField(max_length=64, unique=True)
    signed_at = models.DateTimeField(default=timezone.now)
    content = models.BinaryField()


class CertificateCopy(WriteOnce):
    """The same certificate, signed again in another language."""

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="copies")
    language = models.CharField(max_length=2)
    pdf = models.OneToOneField(SignedPdf, models.PROTECT, related_name="copy")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["certificate", "language"], name="one_copy_a_language")]
