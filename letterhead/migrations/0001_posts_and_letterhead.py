from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Letterhead",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("contact_name", models.CharField(blank=True, max_length=120)),
                ("contact_email", models.EmailField(blank=True, max_length=254)),
                ("telephone", models.CharField(blank=True, max_length=40)),
                ("address", models.TextField(blank=True)),
                (
                    "texts",
                    models.JSONField(
                        default=dict, help_text="A page's key and a language, as `legal.fr` → the council's text."
                    ),
                ),
                (
                    "rule_links",
                    models.JSONField(default=dict, help_text="A rule's key → the address of its official text."),
                ),
            ],
        ),
    ]
