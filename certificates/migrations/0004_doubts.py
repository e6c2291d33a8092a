from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0003_falls_of_stored_offices"),
    ]

    operations = [
        migrations.AddField(
            model_name="fleetfile",
            name="left_out",
            field=models.JSONField(
                default=list, help_text="Messages on the sheets, columns and rows that are not read."
            ),
        ),
        migrations.AddField(
            model_name="fleetrow",
            name="doubts",
            field=models.JSONField(help_text="Messages. With any, she is not validated in bulk.", null=True),
        ),
    ]
