from django.db import models
from django.utils import timezone


class JobFailure(models.Model):
    """Background work that is failing. The row goes when the job next succeeds."""

    job = models.CharField(max_length=120, primary_key=True, help_text="Its name, untranslated.")
    since = models.DateTimeField(default=timezone.now)
    error = models.CharField(max_length=300, blank=True, default="")
