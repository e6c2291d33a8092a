from uuid import uuid4

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy

from accounts.models import User
from accounts.write_once import WriteOnce
from boats.models import Declaration, Ownership, StoredFile
from certificates.models import Certificate, SignedPdf
from rules.catalogue import RULES
from rules.core.rule import Rule


class Visit(models.Model):
    """A request for a measurer: to inspect a certified boat, or to measure one for a certificate."""

    class Purpose(models.TextChoices):
        INSPECT = "inspect", gettext_lazy("Check her against her certificate")
        MEASURE = "measure", gettext_lazy("Measure her for a new certificate")

    purpose = models.CharField(max_length=8, choices=Purpose, default=Purpose.INSPECT)
    declaration = models.ForeignKey(
        Declaration, models.SET_NULL, null=True, related_name="+", help_text="The measurement that answers it."
    )
    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="visits")
    rule_key = models.CharField(max_length=30)
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    message = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    is_open = models.BooleanField(default=True)

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]


class Tolerance(models.Model):
    """A council's setting. The larger of the two applies."""

    rule_key = models.CharField(max_length=30)
    group = models.CharField(max_length=30)
    millimetres = models.FloatField()
    per_cent = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["rule_key", "group"], name="one_tolerance_a_group")]


class Inspection(models.Model):
    """The sheet as it is being filled in. Signing it off writes a `Report`, and the sheet then no longer changes."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="inspections")
    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="inspections")
    measurer = models.ForeignKey(User, models.PROTECT, related_name="inspections")
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="correction")
    started_at = models.DateTimeField(default=timezone.now)
    typed = models.JSONField(default=dict)
    changes = models.JSONField(default=dict, help_text="Entry → when it last changed, and on which device.")
    received = models.JSONField(
        default=dict, help_text="Device → the number of its last batch, so that none counts twice."
    )
    is_signed = models.BooleanField(default=False)
    pdf = models.OneToOneField(SignedPdf, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["certificate", "measurer"], condition=Q(is_signed=False, corrects=None), name="one_open_sheet"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    def has_received(self, device: str, batch: int) -> bool:
        return bool(device) and batch <= self.received.get(device, 0)

    def is_visible_to(self, user: User) -> bool:
        concerned = user.is_council or self.ownership.kept.is_managed_by(user)
        return self.measurer_id == user.pk or (self.is_signed and concerned)


class Report(WriteOnce):
    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="report")
    number = models.CharField(max_length=30, unique=True)
    measurer_name = models.CharField(max_length=120)
    inspected_on = models.DateField()
    signed_at = models.DateTimeField(default=timezone.now)
    is_compliant = models.BooleanField()
    readings = models.JSONField(help_text="Each value looked at: declared, measured, tolerance and effect.")
    checks = models.JSONField()
    faults = models.JSONField(default=list, help_text="Messages: what fails her whatever the tolerances.")
    remarks = models.JSONField(default=list, help_text="Messages: what is recorded without failing her.")
    rating_after = models.FloatField(null=True)
    notes = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.number


class Reply(models.Model):
    report = models.ForeignKey(Report, models.PROTECT, related_name="replies")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]


class Ruling(WriteOnce):
    report = models.OneToOneField(Report, models.PROTECT, related_name="ruling")
    is_upheld = models.BooleanField()
    reason = models.TextField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)


class Photo(StoredFile):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="photos")


class Worksheet(models.Model):
    """Attaching one makes a copy that cannot be edited, so that what was reviewed or signed stays as it was."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    author = models.ForeignKey(User, models.PROTECT, related_name="worksheets")
    name = models.CharField(max_length=120)
    method = models.TextField()
    unit = models.CharField(max_length=2)
    parts = models.JSONField(default=list)
    is_bridged_by_thread = models.BooleanField(default=True)
    """False on a copy that was attached when only a leech's offsets below zero were bridged. It keeps its total."""
    revision = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField(default=timezone.now)
    declaration = models.ForeignKey(Declaration, models.CASCADE, null=True, related_name="worksheets")
    inspection = models.ForeignKey(Inspection, models.CASCADE, null=True, related_name="worksheets")

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    @property
    def attached_to(self) -> Declaration | Inspection | None:
        return self.declaration or self.inspection

    def is_visible_to(self, user: User) -> bool:
        return self.attached_to.is_visible_to(user) if self.attached_to else self.author_id == user.pk
