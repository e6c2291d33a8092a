import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0005_desk"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterField(
            model_name="declaration",
            name="old_number",
            field=models.CharField(blank=True, db_index=True, max_length=40),
        ),
        migrations.AddField(
            model_name="boat",
            name="merged_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="declaration",
            name="concerns_seen",
            field=models.JSONField(help_text="The keys of all that the council had before it then.", null=True),
        ),
        migrations.AddField(
            model_name="note",
            name="ownership",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="notes", to="boats.ownership"
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="is_recalled",
            field=models.BooleanField(default=False, help_text="It had become untrue before it was printed."),
        ),
        migrations.AddField(
            model_name="ownership",
            name="address_source",
            field=models.CharField(
                choices=[("office", "Office"), ("file", "File"), ("seller", "Seller")], default="file", max_length=6
            ),
        ),
        migrations.AddField(
            model_name="ownership",
            name="merged_into",
            field=models.ForeignKey(
                help_text="The same owner's, on the record that was kept.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="merged",
                to="boats.ownership",
            ),
        ),
        migrations.CreateModel(
            name="CoOwner",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120)),
                ("email", models.EmailField(blank=True, db_index=True, max_length=254)),
                ("telephone", models.CharField(blank=True, max_length=40)),
                ("address", models.CharField(blank=True, max_length=300)),
                ("language", models.CharField(max_length=2)),
                (
                    "ownership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="co_owners", to="boats.ownership"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="notice",
            name="co_owner",
            field=models.ForeignKey(
                help_text="If it is her letter.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="boats.coowner",
            ),
        ),
        migrations.CreateModel(
            name="HeldUpload",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("sent_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                (
                    "sent_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="held_uploads",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
