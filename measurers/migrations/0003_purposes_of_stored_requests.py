"""Says what each stored request is for, and gives an upheld inspection's reason back to the owner it was about."""

from typing import Any

from django.db import migrations

from accounts import write_once


def forwards(apps: Any, schema_editor: Any) -> None:
    write_once.remove_guards()
    for visit in apps.get_model("measurers", "Visit").objects.filter(is_open=True):
        if not visit.ownership.boat.entries.filter(rule_key=visit.rule_key, is_current=True, is_void=False).exists():
            visit.purpose = "measure"
            visit.save()
    falls = apps.get_model("certificates", "Fall").objects.filter(cause="non_compliance")
    for ruling in apps.get_model("measurers", "Ruling").objects.filter(is_upheld=True):
        ownership = ruling.report.inspection.ownership
        falls.filter(boat=ownership.boat_id, reason=ruling.reason, actor=ruling.decided_by_id).update(
            ownership=ownership
        )


class Migration(migrations.Migration):
    dependencies = [("measurers", "0002_bases_and_falls"), ("certificates", "0003_falls_of_stored_offices")]
    operations = [migrations.RunPython(forwards, migrations.RunPython.noop)]
