from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from rules.catalogue import RULES
from rules.core.rule import Rule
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

    def __str__(self) -> str:
        return self.name

    def call(self, name: str, sail_number: str) -> None:
        self.name, self.sail_number = name, sail_number
        self.name_key, self.sail_key = fold(name)[:240], fold(sail_number)[:60]

    def current_ownership(self) -> "Ownership":
        return self.ownerships.select_related("owner").get(until=None)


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
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    invited_at = models.DateTimeField(null=True)
    since = models.DateField(null=True)
    until = models.DateField(null=True)
    contact_name = models.CharField(max_length=120, blank=True)
    contact_telephone = models.CharField(max_length=40, blank=True)
    contact_address = models.CharField(max_length=300, blank=True)
    contact_language = models.CharField(max_length=2, blank=True)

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

    def involves(self, user: User) -> bool:
        """Whether the user has a stake in the boat, and so may not judge or inspect her."""
        return self.is_managed_by(user) or (self.owner_id is None and self.invited_email == user.email)

    def people(self) -> list[User]:
        concerned = [pk for pk in (self.owner_id, self.representative_id) if pk and self.until is None]
        return list(User.objects.filter(pk__in=concerned, is_active=True))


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
    topic = models.CharField(max_length=40, blank=True, db_index=True)
    once = models.CharField(max_length=200, null=True, unique=True)
    at = models.DateTimeField(default=timezone.now)
    subject = models.TextField()
    letter = models.TextField(blank=True)
    is_mailed = models.BooleanField()
    is_to_print = models.BooleanField(db_index=True)


class Note(models.Model):
    """For the council's eyes alone."""

    boat = models.ForeignKey(Boat, models.PROTECT, related_name="notes")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField()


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


class Series(models.Model):
    """A production series, whose hull data the council fixes (JCH D.1.4)."""

    rule = models.CharField(max_length=30)
    name = models.CharField(max_length=120)
    values = models.JSONField()
    source = models.CharField(max_length=300)
    is_listed = models.BooleanField(default=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["rule", "name"], name="series_name_is_unique")]

    def __str__(self) -> str:
        return self.name


class SeriesRequest(models.Model):
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
    details = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    ruling = models.TextField(blank=True)


class Status(models.TextChoices):
    STAGED = "staged", _("Being imported")
    DRAFT = "draft", _("Draft")
    RETURNED = "returned", _("Returned for changes")
    SUBMITTED = "submitted", _("With the council")
    APPROVED = "approved", _("Approved, awaiting the work")
    VALIDATED = "validated", _("Validated")
    REFUSED = "refused", _("Refused")
    WITHDRAWN = "withdrawn", _("Withdrawn")


EDITABLE = (Status.DRAFT, Status.RETURNED)
OPEN = (*EDITABLE, Status.SUBMITTED, Status.APPROVED)


class Work(models.TextChoices):
    DONE = "done", _("The work is done")
    PLANNED = "planned", _("The work is planned, and I want it approved first")
    NONE = "none", _("Nothing was altered: I am correcting a figure")


class Declaration(models.Model):
    """`draft` holds what has been typed so far. `submitted` is the whole, checked declaration that the council sees.

    Its values are layers: the certificate that is its `base`, then a measurer's, then the council's. Whatever differs
    from those is the declarer's own.
    """

    id = models.UUIDField(primary_key=True, default=uuid4)
    boat = models.ForeignKey(Boat, models.PROTECT, related_name="declarations")
    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="declarations")
    rule_key = models.CharField(max_length=30)
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT)
    revision = models.PositiveIntegerField(default=1)
    draft = models.JSONField(default=dict)
    series = models.ForeignKey(Series, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    measurer = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    is_with_measurer = models.BooleanField(default=False)
    measured = models.JSONField(null=True, help_text="The declaration with a measurer's values, which cost no change.")

    submitted = models.JSONField(null=True)
    submitted_at = models.DateTimeField(null=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    attested_year = models.PositiveSmallIntegerField(null=True)
    work = models.CharField(max_length=8, choices=Work, blank=True)
    altered_on = models.DateField(null=True)

    ruled_change = models.CharField(max_length=8, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approved_basis = models.CharField(max_length=64, blank=True)
    old_number = models.CharField(max_length=40, blank=True)

    base = models.ForeignKey("certificates.Certificate", models.PROTECT, null=True, related_name="+")
    instruction = models.ForeignKey(Instruction, models.PROTECT, null=True, related_name="+")
    answers = models.JSONField(default=dict, help_text="A doubt's key → what the declarer said when she stood by it.")
    council_values = models.JSONField(default=dict)
    clashes = models.JSONField(default=list, help_text="The keys of values that both she and a correction changed.")
    falls_known = models.JSONField(default=list, help_text="Her outstanding falls when it was submitted.")
    falls_reviewed = models.JSONField(default=list, help_text="Those that the council saw when it decided.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["boat", "rule_key"], condition=Q(status__in=OPEN), name="one_open_declaration"
            )
        ]
        indexes = [models.Index(fields=["status", "submitted_at"])]

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]

    @property
    def follows(self) -> dict[str, Any] | None:
        """What was last validated for this boat under this rule."""
        validated = Declaration.objects.filter(boat=self.boat_id, rule_key=self.rule_key, status=Status.VALIDATED)
        return validated.order_by("submitted_at").values_list("submitted", flat=True).last()

    def is_written_by(self, user: User) -> bool:
        if self.is_with_measurer:
            return self.measurer_id == user.pk and user.is_measurer
        is_acting = bool(self.instruction_id) and user.is_council and self.ownership.until is None
        return self.rule.policy.declared_by == "owner" and (is_acting or self.ownership.is_managed_by(user))

    @property
    def is_stranded(self) -> bool:
        """It waits for its writer, and has none: an import with no owner, or a measurement with no measurer."""
        if self.status not in (*EDITABLE, Status.APPROVED) or self.instruction_id:
            return False
        if self.is_with_measurer:
            return not (self.measurer and self.measurer.is_measurer)
        return self.rule.policy.declared_by != "owner" or not self.ownership.people()

    def involves(self, user: User) -> bool:
        """Whether the user has a stake in its figures. Typing them on an owner's word gives none."""
        has_attested = user.pk == self.submitted_by_id and not self.instruction_id
        return self.ownership.involves(user) or user.pk == self.measurer_id or has_attested

    def is_own_of(self, user: User) -> bool:
        """A member who only typed it for an owner may decide on it, but only where the council has no other."""
        others = User.objects.filter(is_council=True, is_active=True).exclude(pk=user.pk)
        return self.involves(user) or (user.pk == self.submitted_by_id and others.exists())

    def is_visible_to(self, user: User) -> bool:
        by_council = user.is_council and (self.submitted is not None or self.is_stranded or bool(self.instruction_id))
        return by_council or self.ownership.is_managed_by(user) or self.measurer_id == user.pk

    def people(self) -> list[User]:
        """Those who hear of the council's decisions."""
        return self.ownership.people() + self.measuring()

    def measuring(self) -> list[User]:
        return [self.measurer] if self.is_with_measurer and self.measurer else []


class Remark(models.Model):
    """What the council said or set on a declaration. `changes` maps a key to its value before and after."""

    declaration = models.ForeignKey(Declaration, models.CASCADE, related_name="remarks")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    heading = models.CharField(max_length=120)
    text = models.TextField()
    changes = models.JSONField(default=dict)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]


class Post(models.Model):
    """A message between a boat's people and the council."""

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="posts")
    author = models.ForeignKey(User, models.PROTECT, related_name="posts")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    is_from_council = models.BooleanField()
    is_waiting = models.BooleanField(db_index=True)

    class Meta:
        ordering = ["pk"]


class StoredFile(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid4)
    file = models.FileField(max_length=200)
    name = models.CharField(max_length=120)
    content_type = models.CharField(max_length=40)
    sha256 = models.CharField(max_length=64)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["uploaded_at"]

    @property
    def is_image(self) -> bool:
        return self.content_type.startswith("image/")


class Scan(StoredFile):
    instruction = models.OneToOneField(Instruction, models.PROTECT, related_name="scan")


class Attachment(StoredFile):
    class Kind(models.TextChoices):
        PLAN = "plan", _("Hull plan")
        PHOTO = "photo", _("Photo")
        HISTORY = "history", _("Historical document")
        OTHER = "other", _("Other document")

    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="attachments")
    kind = models.CharField(max_length=8, choices=Kind)
    is_public = models.BooleanField(default=False)

    def is_visible_to(self, user: User) -> bool:
        by_uploader = self.uploaded_by_id == user.pk and self.ownership.until is None and user.is_measurer
        return user.is_council or self.ownership.is_managed_by(user) or by_uploader
