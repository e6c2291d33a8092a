import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("boats", "0001_initial"),
        ("certificates", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="declaration",
            name="base",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="certificates.certificate"
            ),
        ),
        migrations.AddField(
            model_name="declaration",
            name="clashes",
            field=models.JSONField(
                default=list, help_text="The keys of values that both she and a correction changed."
            ),
        ),
        migrations.AddField(
            model_name="declaration",
            name="council_values",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="declaration",
            name="falls_known",
            field=models.JSONField(default=list, help_text="Her outstanding falls when it was submitted."),
        ),
        migrations.AddField(
            model_name="declaration",
            name="falls_reviewed",
            field=models.JSONField(default=list, help_text="Those that the council saw when it decided."),
        ),
        migrations.AddField(
            model_name="ownership",
            name="representative",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
    ]
