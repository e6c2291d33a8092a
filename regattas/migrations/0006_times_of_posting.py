from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce


def post_when_last_keyed(apps: Any, schema_editor: Any) -> None:
    keyings = apps.get_model("regattas", "Keying").objects.filter(race__regatta=OuterRef("pk")).order_by("-at")
    apps.get_model("regattas", "Regatta").objects.update(
        posted_at=Coalesce("final_at", Subquery(keyings.values("at")[:1]))
    )


class Migration(migrations.Migration):
    dependencies = [("regattas", "0005_passage_races")]

    operations = [migrations.RunPython(post_when_last_keyed, migrations.RunPython.noop)]
