from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from boats.models import Boat
from certificates.models import Certificate
from rules.catalogue import RULES
from rules.core.rule import Rule


class Regatta(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4)
    committee = models.ForeignKey(User, models.PROTECT, related_name="regattas")
    name = models.CharField(max_length=120)
    rule_key = models.CharField(max_length=30)
    starts_on = models.DateField()
    ends_on = models.DateField()
    edition = models.CharField(max_length=30, blank=True, help_text="Fixed when the ratings are frozen.")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("regatta", args=[self.pk])

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]


class Entrant(models.Model):
    """One line of the entry list, as it was typed. Until it is settled, it is matched afresh each time it is shown."""

    regatta = models.ForeignKey(Regatta, models.CASCADE, related_name="entrants")
    name = models.CharField(max_length=120, blank=True)
    sail_number = models.CharField(max_length=120, blank=True)
    certificate_number = models.CharField(max_length=120, blank=True)
    boat_class = models.CharField(max_length=120, blank=True)
    club = models.CharField(max_length=120, blank=True)
    fleet = models.CharField(max_length=120, blank=True)
    is_settled = models.BooleanField(default=False)
    boat = models.ForeignKey(Boat, models.PROTECT, null=True, related_name="+")
    frozen = models.ForeignKey(Certificate, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " ".join(filter(None, [self.name, self.sail_number])) or self.certificate_number


class Race(models.Model):
    """Its id cannot be guessed, and is the public link to its results."""

    class Method(models.TextChoices):
        TIME = "time", _("Time on time")
        DISTANCE = "distance", _("Time on distance")

    id = models.UUIDField(primary_key=True, default=uuid4)
    regatta = models.ForeignKey(Regatta, models.CASCADE, related_name="races")
    name = models.CharField(max_length=120)
    day = models.DateField()
    method = models.CharField(max_length=8, choices=Method)
    miles = models.FloatField(null=True)
    start = models.TimeField(null=True, help_text="With none, the times typed are elapsed times.")
    fleet = models.CharField(max_length=120, blank=True)

    class Meta:
        ordering = ["day", "name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("results", args=[self.pk])


class Finish(models.Model):
    race = models.ForeignKey(Race, models.CASCADE, related_name="finishes")
    entrant = models.ForeignKey(Entrant, models.CASCADE, related_name="finishes")
    typed = models.CharField(max_length=60)
    elapsed = models.PositiveIntegerField(null=True, help_text="Seconds. With none, `typed` is a code such as DNF.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["race", "entrant"], name="one_finish_a_race")]
