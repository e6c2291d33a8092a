from datetime import UTC, datetime

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from accounts.calendar import today
from accounts.write_once import WriteOnce


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=120)
    language = models.CharField(max_length=2, default="en")
    measures_in_feet = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    is_council = models.BooleanField(default=False)
    date_joined = models.DateTimeField(default=timezone.now)

    objects = BaseUserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        if self.name:
            return self.name
        return gettext("New account") if self.is_active else gettext("Deleted account")

    @property
    def is_measurer(self) -> bool:
        return Appointment.current().filter(user=self).exists()


class Appointment(models.Model):
    """A measurer's term of office."""

    user = models.ForeignKey(User, models.PROTECT, related_name="appointments")
    area = models.CharField(max_length=120)
    starts_on = models.DateField()
    ends_on = models.DateField()
    revoked = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(ends_on__gte=models.F("starts_on")), name="term_in_order")
        ]

    @classmethod
    def current(cls) -> models.QuerySet["Appointment"]:
        return cls.objects.filter(starts_on__lte=today(), ends_on__gte=today(), revoked=False, user__is_active=True)


class AuditRecord(WriteOnce):
    """People are named by id alone, so that an account can be anonymised. No actor means the office's own jobs."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=120)
    subject = models.CharField(max_length=300, blank=True)
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    boat_id = models.UUIDField(null=True, db_index=True)
    reason = models.TextField(blank=True)
    search = models.TextField()


class OutgoingMail(models.Model):
    """Stored with the decision that causes it, and sent afterwards."""

    to = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    enclosure = models.CharField(max_length=30, blank=True, default="", help_text="The certificate to attach.")
    once = models.CharField(max_length=200, null=True, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)
    trouble = models.CharField(max_length=12, blank=True, default="", help_text="A `Trouble`, once a try has failed.")
    failed_at = models.DateTimeField(null=True, db_index=True, help_text="When the office stopped trying by itself.")

    @classmethod
    def unsent(cls) -> models.QuerySet["OutgoingMail"]:
        # Ranges, because SQLite uses no index for "is not null", and would read all the mail ever sent.
        ever = datetime.fromtimestamp(0, UTC)
        return cls.objects.filter(models.Q(due_at__gt=ever) | models.Q(failed_at__gt=ever))

    @classmethod
    def last_gone(cls) -> int:
        """Its key. An unsent mail from before it has failed alone, and one from after it may fail with all others."""
        gone = cls.objects.filter(due_at=None, failed_at=None, last_error="")
        return gone.order_by("pk").values_list("pk", flat=True).last() or 0


class MailServer(models.Model):
    """There is one row, once the council has set it."""

    class Encryption(models.TextChoices):
        STARTTLS = "starttls", gettext_lazy("STARTTLS, usually on port 587")
        TLS = "tls", gettext_lazy("SSL/TLS, usually on port 465")
        NONE = "none", gettext_lazy("None, only for a server on the same machine")

    host = models.CharField(max_length=253)
    port = models.PositiveIntegerField()
    encryption = models.CharField(max_length=8, choices=Encryption)
    user = models.CharField(max_length=254, blank=True)
    password = models.CharField(max_length=500, blank=True)
    sender = models.EmailField(blank=True)


class RefusedAddress(models.Model):
    """A mail server has said for good that it will not take mail for this address. A later success clears it."""

    address = models.EmailField(primary_key=True)
    reply = models.CharField(max_length=300)
    at = models.DateTimeField(default=timezone.now)


class RoleInvitation(models.Model):
    """A seat on the council or, with a term, a measurer's appointment, for whoever verifies that address."""

    email = models.EmailField(db_index=True)
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    area = models.CharField(max_length=120, blank=True)
    starts_on = models.DateField(null=True)
    ends_on = models.DateField(null=True)


class RequestCount(models.Model):
    """How often one client did one thing in one window of time."""

    key = models.CharField(max_length=120, primary_key=True)
    count = models.PositiveIntegerField()
    expires = models.BigIntegerField(db_index=True)
