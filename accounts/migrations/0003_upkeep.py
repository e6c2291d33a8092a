from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_desk"),
    ]

    operations = [
        migrations.CreateModel(
            name="MailServer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("host", models.CharField(max_length=253)),
                ("port", models.PositiveIntegerField()),
                (
                    "encryption",
                    models.CharField(
                        choices=[
                            ("starttls", "STARTTLS, usually on port 587"),
                            ("tls", "SSL/TLS, usually on port 465"),
                            ("none", "None, only for a server on the same machine"),
                        ],
                        max_length=8,
                    ),
                ),
                ("user", models.CharField(blank=True, max_length=254)),
                ("password", models.CharField(blank=True, max_length=500)),
                ("sender", models.EmailField(blank=True, max_length=254)),
            ],
        ),
        migrations.AddField(
            model_name="outgoingmail",
            name="failed_at",
            field=models.DateTimeField(db_index=True, help_text="When the office stopped trying by itself.", null=True),
        ),
        migrations.AddField(
            model_name="outgoingmail",
            name="trouble",
            field=models.CharField(
                blank=True, default="", help_text="A `Trouble`, once a try has failed.", max_length=12
            ),
        ),
    ]
