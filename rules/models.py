from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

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


class Interpretation(WriteOnce):
    """The council's public reading of one clause. A later one replaces it."""

    rule_key = models.CharField(max_length=30)
    number = models.PositiveIntegerField()
    clause = models.CharField(max_length=30)
    title = models.CharField(max_length=120)
    text = models.TextField()
    decided_on = models.DateField()
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    published_at = models.DateTimeField(default=timezone.now)
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["rule_key", "number"], name="interpretation_number_is_unique")]

    def __str__(self) -> str:
        return _("Interpretation %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return f"{reverse('interpretations')}#{self.anchor}"

    @property
    def anchor(self) -> str:
        return f"{self.rule_key}-{self.number}"
