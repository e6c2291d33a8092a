"""Gives what an office already holds its falls, its bases and its representatives' accounts."""

import json
from collections import defaultdict
from itertools import pairwise
from operator import attrgetter
from typing import Any

from django.db import migrations

from accounts import write_once
from accounts.calendar import day_of, start_of
from rules.catalogue import RULES
from rules.core.merging import merged
from rules.core.typed import fold

OPEN = ("draft", "returned", "submitted", "approved")


def _sail_numbers(apps: Any) -> None:
    entries, boats = apps.get_model("certificates", "Entry").objects, apps.get_model("boats", "Boat").objects
    keyed = [entries.model(pk=pk, sail_key=fold(n)[:60]) for pk, n in entries.values_list("pk", "sail_number") if n]
    entries.bulk_update(keyed, ["sail_key"], batch_size=300)
    held: dict[object, dict[str, str]] = defaultdict(dict)
    for boat, rule, number in entries.filter(is_current=True).values_list("boat", "rule_key", "sail_number"):
        held[boat][rule] = number
    for boat, numbers in held.items():
        if len(numbers) > 1:
            number = next(filter(None, map(numbers.get, RULES)), "")
            boats.filter(pk=boat).update(sail_number=number, sail_key=fold(number)[:60])


def _representatives(apps: Any) -> None:
    users = apps.get_model("accounts", "User").objects.filter(is_active=True, emailaddress__verified=True)
    for ownership in apps.get_model("boats", "Ownership").objects.exclude(representative_email=""):
        ownership.representative = users.filter(email=ownership.representative_email).first()
        ownership.save()


def _falls(apps: Any) -> None:
    """One step wrote its endings together, with one cause, date, actor and reason."""
    endings, falls = (apps.get_model("certificates", name).objects for name in ("Ending", "Fall"))
    steps: list[list[Any]] = []
    for ending in endings.exclude(cause="superseded").select_related("certificate").order_by("certificate__boat", "pk"):
        same = ("certificate.boat_id", "cause", "effective_at", "actor_id", "reason")
        if steps and attrgetter(*same)(steps[-1][-1]) == attrgetter(*same)(ending):
            steps[-1].append(ending)
        else:
            steps.append([ending])
    for step in steps:
        last, latest = step[-1], {ending.certificate.rule_key: ending.certificate for ending in step}
        holders = last.certificate.boat.ownerships.order_by("pk")
        ownership = last.certificate.declaration.ownership
        if last.cause == "sale":
            ownership = holders.filter(until=day_of(last.effective_at), pk__gte=ownership.pk).first() or ownership
        fall = falls.create(
            boat_id=last.certificate.boat_id,
            ownership=ownership,
            cause=last.cause,
            effective_at=last.effective_at,
            recorded_at=last.recorded_at,
            actor_id=last.actor_id,
            reason=last.reason,
            latest={key: held.pk for key, held in latest.items()},
            outdated={key: [json.loads(held.data_json)] for key, held in latest.items() if last.cause == "alteration"},
        )
        endings.filter(pk__in=[ending.pk for ending in step]).update(fall=fall)


def _sales_of_fallen_boats(apps: Any) -> None:
    """Such a sale wrote no ending. Without one, withdrawing the earlier fall would revive the seller's certificate."""
    endings, falls = (apps.get_model("certificates", name).objects for name in ("Ending", "Fall"))
    for boat in apps.get_model("boats", "Boat").objects.filter(ownerships__until__isnull=False).distinct():
        for seller, buyer in pairwise(boat.ownerships.order_by("pk")):
            if buyer.since is None or buyer.since == seller.since:
                continue
            sold_at = start_of(buyer.since)
            held = boat.certificates.filter(declaration__ownership__lte=seller.pk).order_by("pk")
            latest = {c.rule_key: c for c in held if RULES[c.rule_key].policy.ends_on_sale}
            sale = falls.filter(ownership=seller, cause="sale").first() or falls.create(
                boat=boat, ownership=seller, cause="sale", effective_at=sold_at, recorded_at=sold_at, latest={}
            )
            for key, certificate in latest.items():
                if certificate.entry.is_void and certificate.entry.ends_at <= sold_at and key not in sale.latest:
                    endings.create(
                        certificate=certificate,
                        cause="sale",
                        effective_at=sold_at,
                        recorded_at=sale.recorded_at,
                        fall=sale,
                    )
                    sale.latest[key] = certificate.pk
            sale.save()


def _bases(apps: Any) -> None:
    for declaration in apps.get_model("boats", "Declaration").objects.filter(status__in=OPEN):
        held = declaration.boat.certificates.filter(rule_key=declaration.rule_key).order_by("pk")
        declaration.base, rule = held.last(), RULES[declaration.rule_key]
        if declaration.base is None:
            continue
        started_from = held.filter(issued_at__lte=declaration.created_at).last() or declaration.base
        before, after = json.loads(started_from.data_json), json.loads(declaration.base.data_json)
        for name in ("measured", "submitted", "draft") if before != after else ():
            if getattr(declaration, name):
                data, clashes = merged(rule, before, after, getattr(declaration, name))
                setattr(declaration, name, data)
                declaration.clashes = sorted({c.field.key if c.field and not c.sail else "sails" for c in clashes})
        for remark in declaration.remarks.order_by("pk"):
            declaration.council_values |= {key: pair[1] for key, pair in remark.changes.items()}
        for fall in declaration.boat.falls.filter(cause="alteration") if declaration.submitted_at else ():
            # One that was declared has no words, and was recorded with the submission.
            if not fall.reason or fall.recorded_at < declaration.submitted_at:
                declaration.falls_known.append(fall.pk)
        declaration.save()


def forwards(apps: Any, schema_editor: Any) -> None:
    write_once.remove_guards()
    for step in (_sail_numbers, _representatives, _falls, _sales_of_fallen_boats, _bases):
        step(apps)


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0002_bases_and_falls"),
        ("boats", "0002_bases_and_falls"),
        ("account", "0001_initial"),
    ]
    operations = [migrations.RunPython(forwards, migrations.RunPython.noop)]
