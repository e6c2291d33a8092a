import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("regattas", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="entrant",
            name="provisional_rating",
            field=models.FloatField(help_text="The committee's own, used while none is frozen.", null=True),
        ),
        migrations.AddField(
            model_name="regatta",
            name="absent_points",
            field=models.CharField(default="entries", max_length=24),
        ),
        migrations.AddField(
            model_name="regatta",
            name="discards",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="regatta",
            name="final_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="regatta",
            name="last_list",
            field=models.JSONField(
                help_text="How the last entry list was read, and the entries that it made.", null=True
            ),
        ),
        migrations.AddField(
            model_name="regatta",
            name="organisers",
            field=models.ManyToManyField(related_name="shared_regattas", to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name="regatta",
            name="revision",
            field=models.UUIDField(
                default=uuid.uuid4, help_text="New at each change, so that a drawn result can be kept."
            ),
        ),
        migrations.CreateModel(
            name="Keying",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("typed", models.CharField(blank=True, max_length=60)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_clash", models.BooleanField(default=False)),
                ("is_settled", models.BooleanField(default=True)),
                (
                    "key",
                    models.CharField(blank=True, help_text="From a phone, which may send it twice.", max_length=40),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "entrant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="keyings", to="regattas.entrant"
                    ),
                ),
                (
                    "race",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="keyings", to="regattas.race"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Start",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fleet", models.CharField(max_length=120)),
                ("start", models.TimeField(null=True)),
                ("miles", models.FloatField(null=True)),
                (
                    "race",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="starts", to="regattas.race"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("race", "fleet"), name="one_start_a_fleet")],
            },
        ),
    ]
