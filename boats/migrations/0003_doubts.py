from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0002_bases_and_falls"),
    ]

    operations = [
        migrations.AddField(
            model_name="declaration",
            name="answers",
            field=models.JSONField(
                default=dict, help_text="A doubt's key → what the declarer said when she stood by it."
            ),
        ),
    ]
