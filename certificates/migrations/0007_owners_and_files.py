import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0006_owners_and_files"),
        ("certificates", "0006_copies"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="follows",
            field=models.BigIntegerField(
                help_text="For one that fills a gap, the place of the one before it.", null=True
            ),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="update",
            field=models.JSONField(
                help_text="Her figures as the file has them, and what is asked and chosen.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="fleetrow",
            name="doubts",
            field=models.JSONField(help_text="Its findings, as messages.", null=True),
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rule_key", models.CharField(max_length=30)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name_key", models.CharField(db_index=True, max_length=240)),
                ("sail_key", models.CharField(max_length=60)),
                ("figures", models.JSONField()),
                ("attested_year", models.PositiveSmallIntegerField(null=True)),
                ("owner", models.JSONField(default=dict, help_text="The row's `owner_…` cells.")),
                (
                    "ownership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="statements", to="boats.ownership"
                    ),
                ),
            ],
        ),
    ]
