from datetime import datetime

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User


class Pulse(models.Model):
    """When something last happened in this installation. A backup leaves these out."""

    name = models.CharField(max_length=60, primary_key=True)
    at = models.DateTimeField(default=timezone.now)

    @classmethod
    def beat(cls, name: str) -> None:
        cls.objects.update_or_create(name=name, defaults={"at": timezone.now()})

    @classmethod
    def last(cls, name: str) -> datetime | None:
        return cls.objects.filter(name=name).values_list("at", flat=True).first()


class Keeper(models.Model):
    """Who holds one of the things that the office cannot do without."""

    class Thing(models.TextChoices):
        DOMAIN = "domain", _("The domain name")
        SERVER = "server", _("The server")
        MAIL = "mail", _("The mail account")
        BACKUPS = "backups", _("The backups and their passphrase")

    thing = models.CharField(max_length=8, primary_key=True, choices=Thing)
    member = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    other = models.CharField(max_length=200, blank=True, help_text="Someone who is not on the council.")
    notes = models.TextField(blank=True)

    @property
    def has_left(self) -> bool:
        return self.member is not None and not self.member.is_council
