from uuid import uuid4

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from boats.models.correspondence import Instruction
from boats.models.owners import Ownership


class StoredFile(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4)
    file = models.FileField(max_length=200)
    name = models.CharField(max_length=120)
    content_type = models.CharField(max_length=40)
    sha256 = models.CharField(max_length=64)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["uploaded_at"]

    @property
    def is_image(self) -> bool:
        return self.content_type.startswith("image/")


class Scan(StoredFile):
    instruction = models.OneToOneField(Instruction, models.PROTECT, related_name="scan")


class Attachment(StoredFile):
    class Kind(models.TextChoices):
        PLAN = "plan", _("Hull plan")
        PHOTO = "photo", _("Photo")
        HISTORY = "history", _("Historical document")
        OTHER = "other", _("Other document")

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="attachments")
    kind = models.CharField(max_length=8, choices=Kind)
    is_public = models.BooleanField(default=False)

    def is_visible_to(self, user: User) -> bool:
        by_uploader = self.uploaded_by_id == user.pk and self.ownership.until is None and user.is_measurer
        return user.is_council or self.ownership.is_managed_by(user) or by_uploader


class HeldUpload(models.Model):
    """A file that waits while its form is mended or confirmed, since a browser sends a file only once."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="held_uploads")
    sent_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
