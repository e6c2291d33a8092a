from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurers", "0004_doubts"),
    ]

    operations = [
        migrations.AddField(
            model_name="report",
            name="remarks",
            field=models.JSONField(default=list, help_text="Messages: what is recorded without failing her."),
        ),
    ]
