import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0005_desk"),
        ("certificates", "0004_doubts"),
    ]

    operations = [
        migrations.CreateModel(
            name="SavedReading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reading", models.JSONField()),
            ],
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="header",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="is_guided",
            field=models.BooleanField(
                default=False, help_text="A person is there to map its columns and mend its rows."
            ),
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="mends",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="reading",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="survey",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="fleetfile",
            name="updates",
            field=models.BooleanField(default=False, help_text="A row about a boat that is here already updates her."),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="before",
            field=models.JSONField(help_text="The figures that an update was compared with.", null=True),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="cells",
            field=models.JSONField(help_text="As the file has them, for a row with errors.", null=True),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="target",
            field=models.ForeignKey(
                help_text="The boat it updates.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="boats.ownership",
            ),
        ),
        migrations.AlterField(
            model_name="fleetfile",
            name="content",
            field=models.BinaryField(help_text="Emptied once the rows are read or, if it can be mended, imported."),
        ),
        migrations.AlterField(
            model_name="fleetfile",
            name="stage",
            field=models.CharField(
                choices=[
                    ("checking", "Being checked"),
                    ("mapping", "Waiting for your answers"),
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
    ]
