"""A worksheet that is already attached keeps the total that was reviewed or signed."""

from typing import Any

from django.db import migrations, models


def keep_attached_totals(apps: Any, schema_editor: Any) -> None:
    worksheets = apps.get_model("measurers", "Worksheet").objects
    worksheets.exclude(declaration=None, inspection=None).update(is_bridged_by_thread=False)


class Migration(migrations.Migration):
    dependencies = [("measurers", "0005_race_day")]
    operations = [
        migrations.AddField("worksheet", "is_bridged_by_thread", models.BooleanField(default=True)),
        migrations.RunPython(keep_attached_totals, migrations.RunPython.noop),
    ]
