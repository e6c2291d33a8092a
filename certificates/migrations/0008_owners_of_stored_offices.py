"""Works out, from what an office already holds, where addresses came from, whom notes and letters are about, when
records were merged, and what files have said."""

from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import migrations
from django.utils import timezone

from accounts.calendar import end_of
from rules.core.typed import fold


def _is_on_the_sellers_word(ownership: Any) -> bool:
    sales = ownership.boat.falls.filter(cause="sale", ownership__lt=ownership.pk)
    sale = sales.order_by("-ownership", "pk").first()
    if sale is None or sale.actor_id != ownership.invited_by_id:
        return False
    by_the_desk = sale.ownership.instructions.filter(action="Recorded a sale for an owner", actor=sale.actor_id)
    return not by_the_desk.exists() and not ownership.instructions.filter(actor=sale.actor_id).exists()


def _address_sources(apps: Any) -> None:
    for ownership in apps.get_model("boats", "Ownership").objects.exclude(invited_by=None).iterator():
        if not _is_on_the_sellers_word(ownership):
            ownership.address_source = "office"
        elif ownership.invited_at or ownership.owner_id:
            ownership.address_source = "seller"
        else:
            # A file has replaced the address that he gave.
            ownership.invited_by = None
        ownership.save()


def _owner_at(boat: Any, moment: Any) -> Any:
    for ownership in boat.ownerships.order_by("pk"):
        if ownership.until is None:
            return ownership
        sale = ownership.falls.filter(cause="sale").order_by("pk").first()
        if moment < (sale.recorded_at if sale else end_of(ownership.until)):
            return ownership
    return None


def _merged_at(apps: Any, double: Any) -> Any:
    endings = apps.get_model("certificates", "Ending").objects.filter(cause="superseded", certificate__boat=double)
    if ending := endings.filter(certificate__next=None).order_by("pk").first():
        return ending.effective_at
    records = [double.merged_into_id, *double.merged_into.merged.values_list("pk", flat=True)]
    merges = apps.get_model("accounts", "AuditRecord").objects.filter(action="Merged two records of a boat")
    merge = merges.filter(boat_id__in=records, subject__endswith=f"← {double.name}").order_by("pk").last()
    return merge.at if merge else timezone.now()


def _was_hers(apps: Any, closed: Any, owner: int) -> bool:
    """The merge emptied the closed ownership, and may have joined two people. So it takes a trace of her account."""
    if closed.declarations.filter(submitted_by=owner, instruction=None).exists():
        return True
    records = apps.get_model("accounts", "AuditRecord").objects.filter(boat_id=closed.boat_id).order_by("pk")
    moves = ("Added a boat", "Accepted a boat", "Granted a claim", "Recorded a sale")
    last = records.filter(action__in=moves).last()
    if last is None or last.action == "Recorded a sale":
        return False
    if last.action == "Added a boat":
        # A member or a measurer adds boats for other people, and then has a word or a measurement to show for it.
        is_for_another = closed.declarations.exclude(instruction=None, measurer=None).exists() or closed.invited_by_id
        return last.actor_id == owner and not is_for_another
    return bool(owner == (last.person_id or last.actor_id))


def _merges(apps: Any) -> None:
    for double in apps.get_model("boats", "Boat").objects.exclude(merged_into=None):
        double.merged_at = _merged_at(apps, double)
        double.save()
        theirs, ours = double.ownerships.get(until=None), _owner_at(double.merged_into, double.merged_at)
        if ours and ours.owner_id and _was_hers(apps, theirs, ours.owner_id):
            theirs.merged_into = ours
            theirs.save()


def _notes(apps: Any) -> None:
    for note in apps.get_model("boats", "Note").objects.iterator():
        note.ownership = _owner_at(note.boat, note.at)
        note.save()


def _letters(apps: Any) -> None:
    """A letter about an invalidation was written with it."""
    letters = apps.get_model("boats", "Notice").objects.filter(is_to_print=True, topic="")
    for fall in apps.get_model("certificates", "Fall").objects.filter(cause="non_compliance").iterator():
        about_it = letters.filter(ownership__boat=fall.boat_id, letter__contains=fall.reason)
        about_it = about_it.filter(at__range=(fall.recorded_at, fall.recorded_at + timedelta(seconds=10)))
        is_untrue = fall.withdrawals.exists()
        about_it.update(topic=f"fall:{fall.pk}", is_to_print=not is_untrue, is_recalled=is_untrue)


def _statement(model: Any, row: Any) -> Any:
    declaration = row.declaration
    figures = dict(row.data or declaration.submitted or declaration.draft)
    for remark in sorted(declaration.remarks.all(), key=lambda remark: -remark.pk) if row.data is None else ():
        figures |= {key: before for key, (before, _after) in remark.changes.items()}
    figures = {key: value for key, value in figures.items() if value is not None}
    return model(
        ownership_id=declaration.ownership_id,
        rule_key=declaration.rule_key,
        at=declaration.created_at,
        name_key=fold(figures.get("name", ""))[:240],
        sail_key=fold(figures.get("sail_number", ""))[:60],
        figures=figures,
        attested_year=declaration.attested_year if declaration.submitted_by_id is None else None,
    )


def _statements(apps: Any) -> None:
    model = apps.get_model("certificates", "Statement")
    imported = apps.get_model("certificates", "FleetRow").objects.exclude(declaration=None).order_by("pk")
    rows = imported.select_related("declaration").prefetch_related("declaration__remarks").iterator(500)
    while batch := [_statement(model, row) for row in islice(rows, 500)]:
        model.objects.bulk_create(batch)


def forwards(apps: Any, schema_editor: Any) -> None:
    for step in (_address_sources, _merges, _notes, _letters, _statements):
        step(apps)


class Migration(migrations.Migration):
    dependencies = [("certificates", "0007_owners_and_files"), ("accounts", "0002_desk")]
    operations = [migrations.RunPython(forwards, migrations.RunPython.noop)]
