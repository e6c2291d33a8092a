from django.db import models
from django.utils import timezone

from accounts.models import User
from certificates.models.register import Certificate


class Season(models.Model):
    year = models.PositiveSmallIntegerField(primary_key=True)
    opened_at = models.DateTimeField(default=timezone.now)
    opened_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    finished_at = models.DateTimeField(null=True)


class SeasonNote(models.Model):
    """A boat that a renewal or reissue could not rate, rated with a new doubt, or renewed late and with a gap."""

    season = models.PositiveSmallIntegerField()
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="+")
    problems = models.JSONField(default=list)
    doubts = models.JSONField(default=list)
    gap_from = models.DateTimeField(null=True)
    gap_until = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["season", "certificate"], name="one_note_a_season")]


class ReissueOwed(models.Model):
    """An edition was published for a season already begun, and the worker has yet to finish reissuing."""

    rule_key = models.CharField(max_length=30)
