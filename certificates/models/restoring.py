import secrets

from django.db import models
from django.utils import timezone

from accounts.models import User
from accounts.write_once import WriteOnce
from certificates.models.register import Certificate


def new_mark() -> str:
    """Drawn at random, since two restores of one backup cannot know of each other. With no vowel, it spells no word."""
    return "".join(secrets.choice("BCDFGHJKLMNPQRSTVWXZ") for _letter in range(4))


class Restoration(WriteOnce):
    """The office went back to an earlier state, and cannot know which numbers it had given out since."""

    at = models.DateTimeField(default=timezone.now)
    backup_made_at = models.DateTimeField(null=True, help_text="Unknown if only a lost certificate gave it away.")
    mark = models.CharField(max_length=4, default=new_mark, help_text="Sets that year's later numbers apart.")


class Recovery(WriteOnce):
    """A certificate that a restore had lost, and that the council brought back from its PDF."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="recovery")
    pdf_seal = models.CharField(max_length=64, unique=True, help_text="Of the lost row, whose keys were others.")
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
