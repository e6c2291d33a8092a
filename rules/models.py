from django.db import models
from django.utils import timezone

from accounts.models import User
from accounts.write_once import WriteOnce


class EditionFields(models.Model):
    rule = models.CharField(max_length=30)
    name = models.CharField(max_length=30)
    first_season = models.PositiveSmallIntegerField()
    constants = models.JSONField()
    notes = models.TextField(blank=True)

    class Meta:
        abstract = True


class DraftEdition(EditionFields):
    based_on = models.CharField(max_length=30)
    revision = models.PositiveIntegerField(default=1)


class PublishedEdition(EditionFields, WriteOnce):
    """One that a council wrote. Those that come with the product live in each rule's package."""

    published_at = models.DateTimeField(default=timezone.now)
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["rule", "name"], name="edition_name_is_unique")]
