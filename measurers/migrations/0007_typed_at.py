from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("measurers", "0006_leech_thread")]
    operations = [
        migrations.AddField(
            "inspection",
            "typed_at",
            models.JSONField(
                default=dict,
                help_text="Entry → when it last changed, in ms, so that a phone can tell what a restore lost.",
            ),
        ),
    ]
