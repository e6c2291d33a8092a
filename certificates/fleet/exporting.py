"""The register and its declarations as files. Each is a stream, so its size does not matter."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from itertools import chain
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from accounts.text import labelled
from boats.models import Ownership
from certificates import public_format, register
from certificates.models import Entry
from rules import display
from rules.catalogue import RULES
from rules.core.rule import Rule
from rules.files.fleet import Column, columns_of, flattened
from rules.files.writing import csv_bytes, xlsx_bytes
from rules.office import offered_rules

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}
_SAILS_IN_THE_TEMPLATE = {"bermudan": 2, "gaff": 2, "headsail": 3}
_FIRST = ("number", "rule", "edition", "season", "boat_name", "sail_number", "designer", "series")
_FACETS = ("length", "design_year", "build_year", "rig", "hull")
_LAST = ("verified", "valid_from", "valid_until", "url")


def register_file(entries: QuerySet[Entry], moment: datetime, kind: str) -> Iterator[bytes]:
    items = ((entry, public_format.item(entry, moment)) for entry in entries.iterator(500))
    if kind == "json":
        texts = (
            f"{',' if position else ''}\n{json.dumps(item, cls=DjangoJSONEncoder)}"
            for position, (_e, item) in enumerate(items)
        )
        return (text.encode() for text in chain("[", texts, ["\n]\n"]))
    values = list(dict.fromkeys(str(head.value) for rule in offered_rules().values() for head in rule.headline))
    header = [*_FIRST, *values, *_FACETS, *_LAST]
    cells = (
        {**item, **{key: entry.values.get(key) for key in values}, **{key: getattr(entry, key) for key in _FACETS}}
        for entry, item in items
    )
    rows = ([row[name] for name in header] for row in cells)
    return csv_bytes(header, rows) if kind == "csv" else xlsx_bytes({"Register": chain([header], rows)})


def _columns(rules: Iterable[Rule], sails: Mapping[str, int]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for column in chain.from_iterable(columns_of(rule, sails) for rule in rules):
        columns.setdefault(column.name, column)
    return columns


def declarations_table() -> tuple[list[str], Iterator[list[Any]]]:
    """Each valid certificate's declaration, with its owner's address: for the council and the operator only."""
    valid = register.search().order_by("pk")
    sails: Counter[str] = Counter()
    for text in valid.values_list("certificate__data_json", flat=True).iterator(500):
        sails |= Counter(sail["kind"] for sail in json.loads(text).get("sails", []))
    header = list(_columns(offered_rules().values(), sails))

    def rows() -> Iterator[list[Any]]:
        held = Ownership.objects.filter(boat=OuterRef("boat"), until=None)
        address = Subquery(held.values(address=Coalesce("owner__email", "invited_email"))[:1])
        wanted = {
            "rule": "rule_key",
            "edition": "edition",
            "season": "season",
            "certificate": "number",
            "boat_id": "boat",
        }
        wanted |= {"attested_year": "certificate__attested_year", "owner_email": "address"}
        contact = {key.replace("contact", "owner"): Subquery(held.values(key)[:1]) for key in Ownership.CONTACT}
        wanted |= {name: name for name in contact}
        for values, text, *record in (
            valid.annotate(address=address, **contact)
            .values_list("values", "certificate__data_json", *wanted.values())
            .iterator(500)
        ):
            cells = {**flattened(json.loads(text)), **dict(zip(wanted, record, strict=True))}
            cells |= {str(head.value): values[head.value] for head in RULES[cells["rule"]].headline}
            yield [cells.get(name) for name in header]

    return header, rows()


def template_file(kind: str) -> Iterator[bytes]:
    rules = offered_rules().values()
    columns = _columns(rules, {key: _SAILS_IN_THE_TEMPLATE.get(key, 1) for rule in rules for key in rule.sail_kinds})
    if kind == "csv":
        return csv_bytes(list(columns), [])

    def meaning(column: Column) -> str:
        spec = column.field
        allowed = "; ".join(_(choice.label) for choice in spec.choices)
        example = {"yes_no": " / ".join([_("Yes"), _("No")]), "date": "2026-05-27"}.get(spec.kind, "…")
        return f"→ {labelled(display.label(spec), allowed or spec.unit or example)}"

    guide = [[f"{name} {meaning(column)}"] for name, column in columns.items()]
    return xlsx_bytes({_("Boats"): [list(columns)], _("Guide"): guide})
