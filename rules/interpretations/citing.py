"""Which interpretations stand beside a field or a step."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import QuerySet

from rules.catalogue import RULES
from rules.core.fields import Field
from rules.models import Interpretation


def standing() -> QuerySet[Interpretation]:
    return Interpretation.objects.filter(replaced_by=None).order_by("number")


def latest() -> QuerySet[Interpretation, Any]:
    """The key of the last to be published."""
    return Interpretation.objects.order_by("-pk").values("pk")[:1]


def is_within(clause: str, wider: str) -> bool:
    return f"{clause}.".casefold().startswith(f"{wider}.".casefold())


@cache
def _citations() -> dict[Field, list[tuple[str, str]]]:
    cited = defaultdict(list)
    for rule in RULES.values():
        for spec, clause in rule.clauses_cited():
            cited[spec].append((rule.key, clause))
    return dict(cited)


def on_fields(specs: Iterable[Field], among: Iterable[Interpretation]) -> list[Interpretation]:
    """A field cites a whole table, so what is said of one of its rows counts too."""
    cited = [citation for spec in specs for citation in _citations().get(spec, [])]
    return [
        each
        for each in among
        if any(
            each.rule_key == key and (is_within(clause, each.clause) or is_within(each.clause, clause))
            for key, clause in cited
        )
    ]


def on_a_step(rule_key: str, clause: str, among: Iterable[Interpretation]) -> list[Interpretation]:
    return [each for each in among if each.rule_key == rule_key and is_within(clause, each.clause)]
