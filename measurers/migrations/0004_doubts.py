from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurers", "0003_purposes_of_stored_requests"),
    ]

    operations = [
        migrations.AddField(
            model_name="report",
            name="faults",
            field=models.JSONField(default=list, help_text="Messages: what fails her whatever the tolerances."),
        ),
    ]
