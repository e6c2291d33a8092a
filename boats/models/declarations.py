"""A declaration, and the production series that can fix part of it."""

from typing import Any
from uuid import uuid4

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from boats.models.correspondence import Instruction
from boats.models.owners import Boat, Ownership
from rules.catalogue import RULES
from rules.core.rule import Rule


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
    KEPT = "kept", _("For her owner to complete")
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
    sail_rows = models.JSONField(null=True, help_text="Her page of sails as she left it, with what no draft can hold.")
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
    old_number = models.CharField(max_length=40, blank=True, db_index=True)

    base = models.ForeignKey("certificates.Certificate", models.PROTECT, null=True, related_name="+")
    instruction = models.ForeignKey(Instruction, models.PROTECT, null=True, related_name="+")
    answers = models.JSONField(default=dict, help_text="A doubt's key → what the declarer said when she stood by it.")
    council_values = models.JSONField(default=dict)
    clashes = models.JSONField(default=list, help_text="The keys of values that both she and a correction changed.")
    falls_known = models.JSONField(default=list, help_text="Her outstanding falls when it was submitted.")
    falls_reviewed = models.JSONField(default=list, help_text="Those that the council saw when it decided.")
    concerns_seen = models.JSONField(null=True, help_text="The keys of all that the council had before it then.")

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
        by_measurer = self.measurer_id == user.pk and user.is_measurer
        return by_council or by_measurer or self.ownership.kept.is_managed_by(user)

    def people(self) -> list[User]:
        """Those who hear of the council's decisions."""
        return self.ownership.people() + self.measuring()

    def measuring(self) -> list[User]:
        return [self.measurer] if self.is_with_measurer and self.measurer and self.measurer.is_measurer else []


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
