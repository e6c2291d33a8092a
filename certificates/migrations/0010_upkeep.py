import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import certificates.models.restoring


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0009_season_doubts"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Restoration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "backup_made_at",
                    models.DateTimeField(help_text="Unknown if only a lost certificate gave it away.", null=True),
                ),
                (
                    "mark",
                    models.CharField(
                        default=certificates.models.restoring.new_mark,
                        help_text="Sets that year's later numbers apart.",
                        max_length=4,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="jobfailure",
            name="error",
            field=models.CharField(blank=True, default="", max_length=300),
        ),
        migrations.AlterField(
            model_name="certificate",
            name="reason",
            field=models.CharField(
                choices=[
                    ("first", "First certificate"),
                    ("minor", "Minor change"),
                    ("major", "Major change"),
                    ("details", "Change of name or details"),
                    ("confirmed", "Declaration confirmed"),
                    ("new_owner", "New owner"),
                    ("measured", "Measurer’s values"),
                    ("renewal", "Yearly renewal"),
                    ("reissue", "New edition"),
                    ("correction", "Clerical correction"),
                    ("recovered", "Brought back from its PDF"),
                ],
                max_length=12,
            ),
        ),
        migrations.CreateModel(
            name="Recovery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "pdf_seal",
                    models.CharField(help_text="Of the lost row, whose keys were others.", max_length=64, unique=True),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "actor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "certificate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recovery",
                        to="certificates.certificate",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
