import re
from collections.abc import Collection
from datetime import date, timedelta
from uuid import uuid4
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from boats.models import Boat
from certificates.models import Certificate
from rules.catalogue import RULES
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.scoring.series import ENTRIES


class Regatta(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4)
    committee = models.ForeignKey(User, models.PROTECT, related_name="regattas")
    name = models.CharField(max_length=120)
    rule_key = models.CharField(max_length=30)
    starts_on = models.DateField()
    ends_on = models.DateField()
    time_zone = models.CharField(max_length=64, blank=True, help_text="With none, the office's.")
    edition = models.CharField(max_length=30, blank=True, help_text="Fixed when the ratings are frozen.")

    organisers = models.ManyToManyField(User, related_name="shared_regattas")
    discards = models.PositiveSmallIntegerField(default=0)
    absent_points = models.CharField(max_length=24, default=ENTRIES)
    final_at = models.DateTimeField(null=True)
    posted_at = models.DateTimeField(null=True, help_text="When its results were last changed, or declared final.")
    recognised_at = models.DateTimeField(null=True, help_text="By the council, of the final results as they stand.")
    last_list = models.JSONField(null=True, help_text="How the last entry list was read, and the entries that it made.")
    revision = models.UUIDField(default=uuid4, help_text="New at each change, so that a drawn result can be kept.")

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(recognised_at=None) | models.Q(final_at__isnull=False),
                name="recognised_only_when_final",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("regatta", args=[self.pk])

    def is_run_by(self, user: User | AnonymousUser) -> bool:
        return user.pk is not None and (self.committee_id == user.pk or self.organisers.filter(pk=user.pk).exists())

    def people(self) -> list[User]:
        return [person for person in (self.committee, *self.organisers.all()) if person.is_active]

    def fleets(self) -> list[str]:
        return sorted(set(self.entrants.exclude(fleet="").values_list("fleet", flat=True)))

    def races_in_order(self) -> list["Race"]:
        return in_sailed_order(list(self.races.all()))

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone or settings.TIME_ZONE)


class OrganiserInvitation(models.Model):
    """Made out to an address, and not to an account, so that it says nothing of who holds it."""

    regatta = models.ForeignKey(Regatta, models.CASCADE, related_name="invitations")
    email = models.EmailField(db_index=True)
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["regatta", "email"], name="one_invitation_an_address")]


ENTRANT_IDENTITY = ("name", "sail_number", "certificate_number")
"""What an entry says of which boat she is."""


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
    provisional_rating = models.FloatField(null=True, help_text="The committee's own, used while none is frozen.")
    is_certificate_declined = models.BooleanField(
        default=False, help_text="She was rated otherwise while it was valid."
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " ".join(filter(None, [self.name, self.sail_number])) or self.certificate_number

    @property
    def starter(self) -> object:
        """What the lines of one boat in several fleets have in common."""
        return self.boat_id or (fold(self.name), fold(self.sail_number), fold(self.certificate_number))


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
    days_later = models.PositiveSmallIntegerField(default=0, help_text="When its boats are expected.")
    weight = models.FloatField(default=1)
    always_counts = models.BooleanField(default=False, help_text="No boat can drop it.")
    is_abandoned = models.BooleanField(default=False)
    abandoned_fleets = models.JSONField(default=list, help_text="Where the others sailed on.")

    class Meta:
        ordering = ["day", "name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("results", args=[self.pk])

    def is_abandoned_for(self, fleet: str) -> bool:
        return self.is_abandoned or fleet in self.abandoned_fleets

    @property
    def expected_on(self) -> date:
        return self.day + timedelta(self.days_later)

    @property
    def unnumbered_name(self) -> str:
        return re.sub(r"\d.*", "", self.name)

    @property
    def name_to_sort(self) -> str:
        """So that "Race 10" comes after "Race 9"."""
        return re.sub(r"\d+", lambda number: number[0].zfill(6), self.name)

    def is_numbered_before(self, other: "Race") -> bool:
        """As "Race 1" is before "Race 2", on one day and for the same boats."""
        share_boats = "" in (self.fleet, other.fleet) or self.fleet == other.fleet
        are_alike = (self.day, self.unnumbered_name) == (other.day, other.unnumbered_name)
        return share_boats and are_alike and self.name_to_sort < other.name_to_sort


def in_sailed_order(races: Collection[Race]) -> list[Race]:
    """The last breaks ties. A race with no start follows those that are numbered before it, or else opens its day."""

    def start_of(race: Race) -> str:
        if race.start is not None:
            return str(race.start)
        return max((str(other.start or "") for other in races if other.is_numbered_before(race)), default="")

    return sorted(races, key=lambda race: (race.day, start_of(race), race.name_to_sort))


class Start(models.Model):
    """A fleet's own start or course, where it is not the race's."""

    race = models.ForeignKey(Race, models.CASCADE, related_name="starts")
    fleet = models.CharField(max_length=120)
    start = models.TimeField(null=True)
    miles = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["race", "fleet"], name="one_start_a_fleet")]


class KeptRating(models.Model):
    """Her rating before a change, or with neither field her lack of one. Of those for a race, the oldest holds."""

    entrant = models.ForeignKey(Entrant, models.CASCADE, related_name="kept_ratings")
    frozen = models.ForeignKey(Certificate, models.PROTECT, null=True, related_name="+")
    provisional_rating = models.FloatField(null=True)
    races = models.JSONField(help_text="Each race that was set up then, and whether this rating is for it.")
    day = models.DateField(help_text="It is also for a race that is added afterwards, on a day before this.")

    class Meta:
        ordering = ["pk"]

    def is_for(self, race: Race) -> bool:
        return bool(self.races.get(str(race.pk), race.day < self.day))


class Keying(models.Model):
    """Who entered what. One that met another's time is kept, but not applied."""

    race = models.ForeignKey(Race, models.CASCADE, related_name="keyings")
    entrant = models.ForeignKey(Entrant, models.CASCADE, related_name="keyings")
    typed = models.CharField(max_length=60, blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    is_clash = models.BooleanField(default=False)
    is_settled = models.BooleanField(default=True)
    key = models.CharField(max_length=40, blank=True, help_text="From a phone, which may send it twice.")
    stamped_at = models.DateTimeField(null=True)


class Finish(models.Model):
    race = models.ForeignKey(Race, models.CASCADE, related_name="finishes")
    entrant = models.ForeignKey(Entrant, models.CASCADE, related_name="finishes")
    typed = models.CharField(max_length=60)
    elapsed = models.PositiveIntegerField(null=True, help_text="Seconds. With none, `typed` is a code such as DNF.")
    stamped_at = models.DateTimeField(null=True, help_text="From the finish line. `typed` then only spells it.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["race", "entrant"], name="one_finish_a_race")]


class SpareTime(models.Model):
    """A moment from the finish line that has no boat. The row stays afterwards, so that sending it again adds none."""

    race = models.ForeignKey(Race, models.CASCADE, related_name="spare_times")
    at = models.DateTimeField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    is_waiting = models.BooleanField(default=True)

    class Meta:
        ordering = ["at"]
        constraints = [models.UniqueConstraint(fields=["race", "at"], name="one_spare_time_a_moment")]


class Change(models.Model):
    """A step that changed a result, with what it takes to undo it."""

    regatta = models.ForeignKey(Regatta, models.CASCADE, related_name="changes")
    action = models.CharField(max_length=120, help_text="Untranslated.")
    subject = models.CharField(max_length=250)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    rows = models.JSONField(help_text="Each row's table, key, and values before and after.")

    class Meta:
        ordering = ["-pk"]
