import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0002_bases_and_falls"),
        ("certificates", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="JobFailure",
            fields=[
                (
                    "job",
                    models.CharField(
                        help_text="Its name, untranslated.", max_length=120, primary_key=True, serialize=False
                    ),
                ),
                ("since", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.AddField(
            model_name="entry",
            name="sail_key",
            field=models.CharField(db_index=True, default="", max_length=60),
        ),
        migrations.AddField(
            model_name="entry",
            name="was_restored",
            field=models.BooleanField(default=False, help_text="Whether any of its endings has been withdrawn."),
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="failed_in",
            field=models.CharField(blank=True, help_text="The stage that trying again goes back to.", max_length=12),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="addressed",
            field=models.ForeignKey(
                help_text="The known boat that took this row's address.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="boats.ownership",
            ),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="notes",
            field=models.JSONField(default=list, help_text="Messages on what was not used, or not done."),
        ),
        migrations.AlterField(
            model_name="fleetfile",
            name="stage",
            field=models.CharField(
                choices=[
                    ("checking", "Being checked"),
                    ("refused", "Has errors"),
                    ("ready", "Ready to import"),
                    ("importing", "Being imported"),
                    ("imported", "Imported"),
                    ("validating", "Being validated"),
                    ("inviting", "Inviting the owners"),
                    ("failed", "Stopped by a fault"),
                ],
                default="checking",
                max_length=12,
            ),
        ),
        migrations.CreateModel(
            name="Fall",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("superseded", "A newer certificate replaced it."),
                            ("sale", "The boat changed hands."),
                            ("alteration", "The boat was altered."),
                            ("non_compliance", "The boat did not match her certificate."),
                        ],
                        max_length=16,
                    ),
                ),
                ("effective_at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField(blank=True)),
                (
                    "latest",
                    models.JSONField(help_text="Each rule that it touches → her latest certificate then, or null."),
                ),
                (
                    "outdated",
                    models.JSONField(default=dict, help_text="Rule → the figures that an alteration has made untrue."),
                ),
                (
                    "measured",
                    models.JSONField(help_text="Her declaration with the values of an upheld inspection.", null=True),
                ),
                (
                    "declarations",
                    models.JSONField(default=list, help_text="The one that declared it, or those that a sale closed."),
                ),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "boat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="falls", to="boats.boat"
                    ),
                ),
                (
                    "ownership",
                    models.ForeignKey(
                        help_text="Who may read the reason.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="falls",
                        to="boats.ownership",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="ending",
            name="fall",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="endings", to="certificates.fall"
            ),
        ),
        migrations.CreateModel(
            name="Withdrawal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rule_keys", models.JSONField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField()),
                (
                    "actor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "fall",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="withdrawals", to="certificates.fall"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Appeal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("message", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("granted", models.BooleanField(null=True)),
                (
                    "asked_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="appeals", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "fall",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="appeals", to="certificates.fall"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("granted", None)), fields=("fall", "asked_by"), name="one_open_appeal"
                    )
                ],
            },
        ),
    ]
