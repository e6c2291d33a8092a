import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0002_bases_and_falls"),
        ("measurers", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="visit",
            name="declaration",
            field=models.ForeignKey(
                help_text="The measurement that answers it.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="boats.declaration",
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="purpose",
            field=models.CharField(
                choices=[
                    ("inspect", "Check her against her certificate"),
                    ("measure", "Measure her for a new certificate"),
                ],
                default="inspect",
                max_length=8,
            ),
        ),
    ]
