import hashlib
import json
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.write_once import WriteOnce
from boats.models import Boat, Declaration, Ownership
from rules.catalogue import RULES
from rules.core.fields import Data
from rules.core.rule import Rule

NEVER = datetime(9000, 1, 1, tzinfo=UTC)


class Reason(models.TextChoices):
    FIRST = "first", _("First certificate")
    MOVED_IN = "moved_in", _("Move to this register")
    MINOR = "minor", _("Minor change")
    MAJOR = "major", _("Major change")
    DETAILS = "details", _("Change of name or details")
    CONFIRMED = "confirmed", _("Declaration confirmed")
    NEW_OWNER = "new_owner", _("New owner")
    MEASURED = "measured", _("Measurer’s values")
    RENEWAL = "renewal", _("Yearly renewal")
    REISSUE = "reissue", _("New edition")
    CORRECTION = "correction", _("Clerical correction")
    RECOVERED = "recovered", _("Brought back from its PDF")


class Standing(models.TextChoices):
    VALID = "valid", _("Valid")
    EXPIRED = "expired", _("Expired")
    SUPERSEDED = "superseded", _("Superseded")
    INVALIDATED = "invalidated", _("Invalidated")


class Cause(models.TextChoices):
    SUPERSEDED = "superseded", _("A newer certificate replaced it.")
    SALE = "sale", _("The boat changed hands.")
    ALTERATION = "alteration", _("The boat was altered.")
    NON_COMPLIANCE = "non_compliance", _("The boat did not match her certificate.")


class Certificate(WriteOnce):
    """Never edited or recomputed. Its JSON is kept as text, which both databases give back byte for byte."""

    number = models.CharField(max_length=30, unique=True)
    boat = models.ForeignKey(Boat, models.PROTECT, related_name="certificates")
    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="certificates")
    previous = models.OneToOneField("self", models.PROTECT, null=True, related_name="next")
    rule_key = models.CharField(max_length=30)
    edition = models.CharField(max_length=30)
    season = models.PositiveSmallIntegerField()
    reason = models.CharField(max_length=12, choices=Reason)
    attested_year = models.PositiveSmallIntegerField()
    minor_change = models.PositiveSmallIntegerField(null=True, help_text="Which of its season's minor changes this is.")
    issued_at = models.DateTimeField()
    valid_from = models.DateTimeField()
    valid_until = models.DateField(null=True)
    validated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    validator_name = models.CharField(max_length=120)
    measurer_name = models.CharField(max_length=120, blank=True)
    authority = models.TextField()
    language = models.CharField(max_length=2)
    is_demo = models.BooleanField()
    old_number = models.CharField(max_length=40, blank=True)
    seal = models.CharField(max_length=64)
    data_json = models.TextField()
    rating_json = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["boat", "rule_key", "season", "minor_change"],
                condition=Q(minor_change__isnull=False),
                name="minor_changes_are_counted_once",
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.number])

    @property
    def public_url(self) -> str:
        return f"{settings.JAUGE_BASE_URL}{self.get_absolute_url()}"

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]

    @cached_property
    def data(self) -> Data:
        return dict(json.loads(self.data_json))

    @cached_property
    def rating(self) -> dict[str, Any]:
        return dict(json.loads(self.rating_json))

    @property
    def public_declaration(self) -> Data:
        return {"rule": self.rule_key, "edition": self.edition, "season": self.season, **self.data}

    def computed_seal(self) -> str:
        """A digest of the row, which the signed PDF repeats. Stored seals depend on this list: never change it."""
        sealed = (
            *(self.number, str(self.boat_id), str(self.declaration_id), self.previous_id, self.rule_key, self.edition),
            *(self.season, self.reason, self.attested_year, self.minor_change, str(self.valid_until)),
            *(moment.astimezone(UTC).isoformat() for moment in (self.issued_at, self.valid_from)),
            *(self.validated_by_id, self.validator_name, self.measurer_name, self.authority, self.language),
            *(self.is_demo, self.old_number, self.data_json, self.rating_json),
        )
        return hashlib.sha256(json.dumps(sealed).encode()).hexdigest()


class Fall(WriteOnce):
    """One fact about a boat: a sale, an alteration, or a failure to comply. It has an `Ending` for each certificate
    that rests on the state that it is about."""

    boat = models.ForeignKey(Boat, models.PROTECT, related_name="falls")
    ownership = models.ForeignKey(Ownership, models.PROTECT, related_name="falls", help_text="Who may read the reason.")
    cause = models.CharField(max_length=16, choices=Cause)
    effective_at = models.DateTimeField()
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)
    latest = models.JSONField(help_text="Each rule that it touches → her latest certificate then, or null.")
    outdated = models.JSONField(default=dict, help_text="Rule → the figures that an alteration has made untrue.")
    measured = models.JSONField(null=True, help_text="Her declaration with the values of an upheld inspection.")
    declarations = models.JSONField(default=list, help_text="The one that declared it, or those that a sale closed.")

    def get_absolute_url(self) -> str:
        return reverse("fall", args=[self.pk])

    @property
    def withdrawn_rules(self) -> set[str]:
        return {key for withdrawal in self.withdrawals.all() for key in withdrawal.rule_keys}

    @property
    def standing_rules(self) -> list[str]:
        # A merge can bring it certificates under a rule that its own record had none of.
        touched = {*self.latest, *self.endings.values_list("certificate__rule_key", flat=True)}
        return [key for key in RULES if key in touched - self.withdrawn_rules]

    @property
    def stands(self) -> bool:
        """A sale that ended no certificate stands too."""
        return bool(self.standing_rules) or not self.withdrawals.all()


class Withdrawal(WriteOnce):
    """The council's undoing of a fall, under some or all of its rules. The fall and its endings stay on record."""

    fall = models.ForeignKey(Fall, models.PROTECT, related_name="withdrawals")
    rule_keys = models.JSONField()
    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField()


class Appeal(models.Model):
    """An owner asks the council to withdraw a fall."""

    fall = models.ForeignKey(Fall, models.PROTECT, related_name="appeals")
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="appeals")
    message = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    granted = models.BooleanField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["fall", "asked_by"], condition=Q(granted=None), name="one_open_appeal")
        ]


class Ending(WriteOnce):
    """What ended a certificate before its time. The register keeps both when it took effect and when it was
    recorded."""

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="endings")
    cause = models.CharField(max_length=16, choices=Cause)
    effective_at = models.DateTimeField()
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True, help_text="Private to the owner and the council.")
    fall = models.ForeignKey(Fall, models.PROTECT, null=True, related_name="endings")

    @cached_property
    def withdrawal(self) -> Withdrawal | None:
        withdrawals = self.fall.withdrawals.all() if self.fall else ()
        return next((w for w in withdrawals if self.certificate.rule_key in w.rule_keys), None)


class Entry(models.Model):
    """A certificate's line in the register: what moves, and what searches need.

    The certificate is valid while `starts_at <= moment < ends_at`. Both follow from its row and its endings, and
    `jauge audit` checks that they do.
    """

    certificate = models.OneToOneField(Certificate, models.PROTECT, primary_key=True, related_name="entry")
    number = models.CharField(max_length=30, unique=True)
    boat = models.ForeignKey(Boat, models.PROTECT, related_name="entries")
    rule_key = models.CharField(max_length=30)
    edition = models.CharField(max_length=30)
    season = models.PositiveSmallIntegerField()
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    ends_as = models.CharField(max_length=12, choices=Standing, default=Standing.EXPIRED)
    valid_until = models.DateField(null=True)
    is_current = models.BooleanField(default=True)
    is_void = models.BooleanField(default=False)
    was_restored = models.BooleanField(default=False, help_text="Whether any of its endings has been withdrawn.")
    is_pdf_owed = models.BooleanField(default=True)
    follows = models.BigIntegerField(null=True, help_text="For one that fills a gap, the place of the one before it.")

    name = models.CharField(max_length=120)
    sail_number = models.CharField(max_length=30)
    designer = models.CharField(max_length=120)
    series = models.CharField(max_length=120)
    club = models.CharField(max_length=120)
    values = models.JSONField()
    main_value = models.FloatField()
    length = models.FloatField()
    design_year = models.PositiveSmallIntegerField(null=True)
    build_year = models.PositiveSmallIntegerField(null=True)
    rig = models.CharField(max_length=40)
    hull = models.CharField(max_length=40)
    sort_key = models.CharField(max_length=240)
    sail_key = models.CharField(max_length=60, db_index=True, default="")
    search = models.TextField()
    verified = models.JSONField(default=dict, help_text="Path of a value → when and by whom it was verified.")
    is_verified = models.BooleanField(default=False)

    BEFORE_ALL = -1
    IN_ORDER = (Coalesce("follows", "pk", output_field=models.BigIntegerField()), "starts_at", "pk")
    """A boat's history is in the order of issue, but for a missed renewal or a lost certificate that fills a gap."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["boat", "rule_key"], condition=Q(is_current=True), name="one_current_certificate"
            )
        ]
        indexes = [
            models.Index(fields=["certificate"], condition=Q(is_pdf_owed=True), name="pdfs_owed"),
            models.Index(
                fields=["sort_key", "certificate", "ends_at", "starts_at", "rule_key"], name="register_by_name"
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.number])

    @property
    def rule(self) -> Rule:
        return RULES[self.rule_key]

    @property
    def place(self) -> int:
        return self.follows or self.pk

    def standing_at(self, moment: datetime) -> Standing:
        return Standing.VALID if self.starts_at <= moment < self.ends_at else Standing(self.ends_as)

    @property
    def standing(self) -> Standing:
        return self.standing_at(max(timezone.now(), self.starts_at))

    @property
    def is_valid(self) -> bool:
        return self.standing == Standing.VALID


class NumberSeries(models.Model):
    prefix = models.CharField(max_length=20, primary_key=True)
    last = models.PositiveIntegerField(default=0)
