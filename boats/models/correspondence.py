"""What an owner and the council say to each other, and what the council notes of her."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from boats.models.owners import Boat, Contact, CoOwner, Ownership


class Instruction(models.Model):
    """The word on which a council member acted for an owner."""

    class Means(models.TextChoices):
        LETTER = "letter", _("By letter")
        EMAIL = "email", _("By email")
        TELEPHONE = "telephone", _("By telephone")
        IN_PERSON = "in_person", _("In person")

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="instructions")
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    given_by = models.CharField(max_length=120)
    means = models.CharField(max_length=10, choices=Means)
    words = models.TextField(blank=True)
    action = models.CharField(max_length=120, help_text="Untranslated, like an audit record's.")


class Notice(models.Model):
    """Something that an owner was told. One that could not go by mail keeps its text, as a letter to print."""

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="notices")
    co_owner = models.ForeignKey(CoOwner, models.CASCADE, null=True, related_name="+", help_text="If it is her letter.")
    topic = models.CharField(max_length=40, blank=True, db_index=True)
    once = models.CharField(max_length=200, null=True, unique=True)
    at = models.DateTimeField(default=timezone.now)
    subject = models.TextField()
    letter = models.TextField(blank=True)
    is_mailed = models.BooleanField()
    is_to_print = models.BooleanField(db_index=True)
    is_recalled = models.BooleanField(default=False, help_text="It had become untrue before it was printed.")

    @property
    def addressee(self) -> Contact:
        return (self.co_owner or self.ownership).contact


class Note(models.Model):
    """No page shows it but the council's. It is about the owner of its day, so it is part of her data."""

    boat = models.ForeignKey(Boat, models.PROTECT, related_name="notes")
    ownership = models.ForeignKey(Ownership, models.PROTECT, null=True, related_name="notes")
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", help_text="None: the operator.")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField()


class Post(models.Model):
    """A message between a boat's people and the council."""

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="posts")
    author = models.ForeignKey(User, models.PROTECT, related_name="posts")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    is_from_council = models.BooleanField()
    is_waiting = models.BooleanField(db_index=True)
    is_unread = models.BooleanField(default=False, help_text="The council's, until her people open the conversation.")

    class Meta:
        ordering = ["pk"]
