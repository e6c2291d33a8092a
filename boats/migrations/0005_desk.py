import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0004_posts_and_letterhead"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="boat",
            name="is_removed",
            field=models.BooleanField(
                default=False, help_text="She never had a certificate, or is merged into another."
            ),
        ),
        migrations.AddField(
            model_name="boat",
            name="merged_into",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="merged", to="boats.boat"
            ),
        ),
        migrations.AddField(
            model_name="ownership",
            name="contact_address",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="ownership",
            name="contact_language",
            field=models.CharField(blank=True, max_length=2),
        ),
        migrations.AddField(
            model_name="ownership",
            name="contact_name",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.AddField(
            model_name="ownership",
            name="contact_telephone",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.CreateModel(
            name="Instruction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("given_by", models.CharField(max_length=120)),
                (
                    "means",
                    models.CharField(
                        choices=[
                            ("letter", "By letter"),
                            ("email", "By email"),
                            ("telephone", "By telephone"),
                            ("in_person", "In person"),
                        ],
                        max_length=10,
                    ),
                ),
                ("words", models.TextField(blank=True)),
                ("action", models.CharField(help_text="Untranslated, like an audit record's.", max_length=120)),
                (
                    "actor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "ownership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="instructions", to="boats.ownership"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="declaration",
            name="instruction",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="boats.instruction"
            ),
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.TextField()),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "boat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notes", to="boats.boat"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("topic", models.CharField(blank=True, db_index=True, max_length=40)),
                ("once", models.CharField(max_length=200, null=True, unique=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("subject", models.TextField()),
                ("letter", models.TextField(blank=True)),
                ("is_mailed", models.BooleanField()),
                ("is_to_print", models.BooleanField(db_index=True)),
                (
                    "ownership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notices", to="boats.ownership"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Scan",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("file", models.FileField(max_length=200, upload_to="")),
                ("name", models.CharField(max_length=120)),
                ("content_type", models.CharField(max_length=40)),
                ("sha256", models.CharField(max_length=64)),
                ("uploaded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "instruction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="scan", to="boats.instruction"
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["uploaded_at"],
                "abstract": False,
            },
        ),
    ]
