from django.db import models
from django.urls import reverse
from django.utils import timezone

from boats.models import Boat
from rules.catalogue import RULES
from rules.core.rule import Rule


class EarlierRating(models.Model):
    """One that was issued before this register. It is shown as the council's file gave it, and is no certificate."""

    boat = models.ForeignKey(Boat, models.PROTECT, related_name="earlier_ratings")
    rule_key = models.CharField(max_length=30)
    season = models.PositiveSmallIntegerField(null=True)
    number = models.CharField(max_length=40, blank=True)
    number_key = models.CharField(max_length=80, blank=True, db_index=True)
    edition = models.CharField(max_length=30, blank=True, help_text="The office need not hold it.")
    values = models.JSONField()
    recorded_at = models.DateTimeField(default=timezone.now)

    NEWEST_FIRST = (models.F("season").desc(nulls_first=True), "-pk")
    """One with no season is what the file gave as her present rating."""

    def get_absolute_url(self) -> str:
        return reverse("boat", args=[self.boat.merged_into_id or self.boat_id])

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]
