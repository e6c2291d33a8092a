"""A boat, and who owns her."""

from dataclasses import dataclass
from uuid import UUID, uuid4

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from rules.core.looks import Looks
from rules.core.typed import fold


class Boat(models.Model):
    """Known by her id alone: names clash, and sail numbers are missing or shared."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    name = models.CharField(max_length=120)
    sail_number = models.CharField(max_length=30, blank=True)
    name_key = models.CharField(max_length=240, db_index=True)
    sail_key = models.CharField(max_length=60, db_index=True)
    is_public = models.BooleanField(default=False)
    is_removed = models.BooleanField(default=False, help_text="She never had a certificate, or is merged into another.")
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="merged")
    merged_at = models.DateTimeField(null=True)
    looks = models.JSONField(default=dict, help_text="The fields of a `Looks`. They are public, and outlast a sale.")

    def __str__(self) -> str:
        return self.name

    def call(self, name: str, sail_number: str) -> None:
        self.name, self.sail_number = name, sail_number
        self.name_key, self.sail_key = fold(name)[:240], fold(sail_number)[:60]

    def current_ownership(self) -> "Ownership":
        return self.ownerships.select_related("owner").get(until=None)

    @property
    def kept(self) -> "Boat":
        """The record that stands for her today."""
        return self.merged_into or self

    @property
    def drawn_as(self) -> Looks:
        return Looks(**self.kept.looks)

    @staticmethod
    def records_of(boat_id: UUID) -> models.QuerySet["Boat"]:
        """Her one history is that of her own record and of those that were merged into it."""
        return Boat.objects.filter(Q(pk=boat_id) | Q(merged_into=boat_id))


class AddressSource(models.TextChoices):
    """Where the email address of an owner with no account came from. It never changes with anyone's role."""

    OFFICE = "office"
    FILE = "file"
    SELLER = "seller"


@dataclass(frozen=True)
class Contact:
    """Who an owner is, and how to reach her."""

    name: str
    email: str
    telephone: str
    address: str
    language: str

    @property
    def is_blank(self) -> bool:
        return not (self.name or self.email or self.telephone or self.address)

    def has_another_name(self, other: "Contact") -> bool:
        return bool(self.name and other.name) and fold(self.name) != fold(other.name)

    def is_same_person(self, other: "Contact") -> bool:
        """By email where both have one, since names clash, and otherwise by name."""
        if self.email and other.email:
            return self.email == other.email
        return bool(fold(self.name)) and fold(self.name) == fold(other.name)


class Ownership(models.Model):
    """One owner's time with a boat. All that is private hangs from it, so a buyer inherits none of it.

    With no `owner`, it waits for whoever holds `invited_email`, or for a claim. A representative's address gives no
    right: it only says whose account to tie, the first time that one holds it.
    """

    boat = models.ForeignKey(Boat, models.PROTECT, related_name="ownerships")
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="ownerships")
    representative = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    representative_email = models.EmailField(blank=True, db_index=True)
    invited_email = models.EmailField(blank=True, db_index=True)
    address_source = models.CharField(max_length=6, choices=AddressSource, default=AddressSource.FILE)
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    invited_at = models.DateTimeField(null=True)
    since = models.DateField(null=True)
    until = models.DateField(null=True)
    contact_name = models.CharField(max_length=120, blank=True)
    contact_telephone = models.CharField(max_length=40, blank=True)
    contact_address = models.CharField(max_length=300, blank=True)
    contact_language = models.CharField(max_length=2, blank=True)
    merged_into = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="merged",
        help_text="The same owner's, on the record that was kept.",
    )

    retired_on = models.DateField(null=True, help_text="She is lost, or races no more. A new owner starts afresh.")
    has_died = models.BooleanField(default=False)

    CONTACT = ("contact_name", "contact_telephone", "contact_address", "contact_language")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["boat"], condition=Q(until=None), name="one_current_owner")]

    def is_managed_by(self, user: User) -> bool:
        return self.until is None and user.pk is not None and user.pk in (self.owner_id, self.representative_id)

    @property
    def owner_name(self) -> str:
        return self.owner.name if self.owner else self.contact_name

    @property
    def email(self) -> str:
        return self.owner.email if self.owner else self.invited_email

    @property
    def language(self) -> str:
        return self.owner.language if self.owner else self.contact_language or settings.LANGUAGE_CODE

    @property
    def contact(self) -> Contact:
        return Contact(self.owner_name, self.email, self.contact_telephone, self.contact_address, self.language)

    @property
    def kept(self) -> "Ownership":
        return self.merged_into or self

    @property
    def has_papers(self) -> bool:
        """Whether anything private has been filed with it."""
        papers = (self.instructions, self.posts, self.notes, self.attachments, self.co_owners)
        return any(rows.exists() for rows in papers)

    def address_set(self, email: str, source: AddressSource) -> None:
        """An invitation, and the right to send it again, belong to one address from one source."""
        if email != self.invited_email:
            self.invited_email, self.invited_at, self.invited_by = email, None, None
        self.address_source = source

    def involves(self, user: User) -> bool:
        """Whether the user has a stake in the boat, and so may not judge or inspect her."""
        is_named = self.owner_id is None and self.invited_email == user.email
        return self.is_managed_by(user) or is_named or self.co_owners.filter(email=user.email).exists()

    def people(self) -> list[User]:
        concerned = [pk for pk in (self.owner_id, self.representative_id) if pk and self.until is None]
        return list(User.objects.filter(pk__in=concerned, is_active=True))


class CoOwner(models.Model):
    """Another owner, who is written to like the first. To act online, she is named as the representative."""

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="co_owners")
    name = models.CharField(max_length=120)
    email = models.EmailField(blank=True, db_index=True)
    telephone = models.CharField(max_length=40, blank=True)
    address = models.CharField(max_length=300, blank=True)
    language = models.CharField(max_length=2)

    class Meta:
        ordering = ["pk"]

    @property
    def contact(self) -> Contact:
        return Contact(self.name, self.email, self.telephone, self.address, self.language)


class Claim(models.Model):
    """Someone says that a registered boat is theirs. With no date of sale, they say that she always was."""

    boat = models.ForeignKey(Boat, models.PROTECT, related_name="claims")
    claimant = models.ForeignKey(User, models.PROTECT, related_name="claims")
    sold_on = models.DateField(null=True)
    message = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    granted = models.BooleanField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["boat", "claimant"], condition=Q(granted=None), name="one_open_claim")
        ]
