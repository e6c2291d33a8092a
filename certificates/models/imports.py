from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from boats.models import Declaration, Ownership


class FleetFile(models.Model):
    """A spreadsheet on its way in. The worker takes it from each busy stage to the next, a batch at a time."""

    class Stage(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        MAPPING = "mapping", _("Waiting for your answers")
        REFUSED = "refused", _("Has errors")
        READY = "ready", _("Ready to import")
        IMPORTING = "importing", _("Being imported")
        IMPORTED = "imported", _("Imported")
        VALIDATING = "validating", _("Being validated")
        INVITING = "inviting", _("Inviting the owners")
        FAILED = "failed", _("Stopped by a fault")

    BUSY = (Stage.CHECKING, Stage.IMPORTING, Stage.VALIDATING, Stage.INVITING)

    id = models.UUIDField(primary_key=True, default=uuid4)
    name = models.CharField(max_length=120)
    content = models.BinaryField(help_text="Emptied once the rows are read or, if it can be mended, imported.")
    created_at = models.DateTimeField(default=timezone.now)
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.CHECKING)
    fault = models.JSONField(null=True)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", help_text="Who asked for this stage.")
    terms = models.JSONField(default=dict, help_text="What a bulk validation covers, and the editions that were shown.")
    reached_row = models.PositiveIntegerField(default=0)
    left_out = models.JSONField(default=list, help_text="Messages on the sheets, columns and rows that are not read.")
    failed_in = models.CharField(max_length=12, blank=True, help_text="The stage that trying again goes back to.")

    is_guided = models.BooleanField(default=False, help_text="A person is there to map its columns and mend its rows.")
    updates = models.BooleanField(default=False, help_text="A row about a boat that is here already updates her.")
    reading = models.JSONField(default=dict)
    survey = models.JSONField(null=True)
    mends = models.JSONField(default=dict)
    header = models.JSONField(default=list)

    def get_absolute_url(self) -> str:
        return reverse("fleet_file", args=[self.pk])


class FleetRow(models.Model):
    file = models.ForeignKey(FleetFile, models.CASCADE, related_name="rows")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=120)
    rule_key = models.CharField(max_length=30)
    data = models.JSONField(null=True)
    record = models.JSONField(default=dict)
    errors = models.JSONField(null=True, help_text="Pairs of a column and a message.")
    twin = models.JSONField(null=True, help_text="A message, if she is likely a duplicate.")
    doubts = models.JSONField(null=True, help_text="Its findings, as messages.")
    agrees = models.BooleanField(null=True)
    comparison = models.JSONField(null=True)
    rating = models.FloatField(null=True)
    is_known = models.BooleanField(default=False, help_text="The office has this very row already, so it is skipped.")
    fingerprint = models.CharField(max_length=64)
    declaration = models.OneToOneField(Declaration, models.PROTECT, null=True, related_name="+")

    cells = models.JSONField(null=True, help_text="As the file has them, for a row with errors.")
    target = models.ForeignKey(Ownership, models.PROTECT, null=True, related_name="+", help_text="The boat it updates.")
    before = models.JSONField(null=True, help_text="The figures that an update was compared with.")
    addressed = models.ForeignKey(
        Ownership, models.PROTECT, null=True, related_name="+", help_text="The known boat that took this row's address."
    )
    notes = models.JSONField(default=list, help_text="Messages on what was not used, or not done.")
    update = models.JSONField(null=True, help_text="Her figures as the file has them, and what is asked and chosen.")
    is_to_complete = models.BooleanField(default=False, help_text="Her figures are too old, or only a part.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["file", "number"], name="row_is_read_once"),
            models.UniqueConstraint(
                fields=["fingerprint"], condition=models.Q(declaration__isnull=False), name="row_is_imported_once"
            ),
        ]


class Statement(models.Model):
    """What one file said of one boat. A later row is a difference from this, and not from the office's present."""

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="statements")
    rule_key = models.CharField(max_length=30)
    at = models.DateTimeField(default=timezone.now)
    name_key = models.CharField(max_length=240, db_index=True)
    sail_key = models.CharField(max_length=60)
    figures = models.JSONField()
    attested_year = models.PositiveSmallIntegerField(null=True)
    owner = models.JSONField(default=dict, help_text="The row's `owner_…` cells.")
    heard = models.JSONField(default=list, help_text="Digests of its earlier ratings, remarks and other owners.")

    ERASED = {f"owner_{key}": "…" for key in ("name", "email", "telephone", "address", "language")}
    """In place of `owner`. It differs from any cell, so the same file cannot bring her details back unasked."""


class SavedReading(models.Model):
    """One row: all that the council has said about its files' headings and words."""

    reading = models.JSONField()
