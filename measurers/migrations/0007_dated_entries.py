from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("measurers", "0006_leech_thread")]
    operations = [
        migrations.AddField(
            "inspection",
            "changes",
            models.JSONField(default=dict, help_text="Entry → when it last changed, and on which device."),
        ),
    ]
