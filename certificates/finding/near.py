from collections.abc import Sequence
from datetime import datetime
from difflib import get_close_matches
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet
from django.utils import timezone

from certificates import register
from certificates.models import Entry
from certificates.past.ratings import once_numbered
from certificates.search_index import containing, containing_sql
from rules.core.typed import fold


def _offered() -> QuerySet[Entry]:
    return Entry.objects.filter(rule_key__in=settings.JAUGE_RULES)


def _whole(folded: str, columns: Sequence[str], now: datetime, most: int) -> list[Entry]:
    """In SQL, since building this query would take a third of a search's time."""
    (condition, params), rules = containing_sql(folded), settings.JAUGE_RULES
    valid, moment = "(starts_at <= %s AND ends_at > %s)", [connection.ops.adapt_datetimefield_value(now)] * 2
    listed = ", ".join(map(connection.ops.quote_name, ("certificate_id", *columns)))
    query = (
        f"SELECT {listed}, {valid} AS counts FROM certificates_entry WHERE {condition} AND (is_current OR {valid}) "
        f"AND rule_key IN ({', '.join(['%s'] * len(rules))}) ORDER BY sort_key, certificate_id LIMIT {most}"
    )
    return list(Entry.objects.raw(query, [*moment, *params, *moment, *rules]))


def valid_and_lapsed(text: str, columns: Sequence[str], most: int) -> tuple[list[Entry], list[Entry]] | None:
    """The valid certificates, and the last of each boat that has none. Nothing if there are more than `most`.

    Where nothing else is found, older names and numbers are tried too.
    """
    now = timezone.now()
    is_an_old_number = bool(once_numbered(text))
    found: list[Any] = _whole(fold(text), columns, now, most + 1) if fold(text) and not is_an_old_number else []
    if is_an_old_number or (not found and len(text.split()) > 1):
        is_valid = Q(starts_at__lte=now, ends_at__gt=now)
        matches = register.matching(_offered().filter(is_valid | Q(is_current=True)), text).order_by("sort_key", "pk")
        found = list(matches.only(*columns).annotate(counts=ExpressionWrapper(is_valid, BooleanField()))[: most + 1])
    if len(found) > most:
        return None
    ended = [entry.pk for entry in found if not entry.counts]
    if found and not ended:
        return found, []
    older = _offered().filter(pk__in=ended) if found else register.matching(_offered(), text)
    latest = {(entry.boat_id, entry.rule_key): entry for entry in reversed(older.order_by("-pk")[:most])}
    return [entry for entry in found if entry.counts], sorted(latest.values(), key=lambda entry: entry.sort_key)


def near_names(text: str) -> list[str]:
    """One slip leaves the start or the end of a name whole, which the index can find."""
    typed = fold(text)[:60]
    entries = Entry.objects.filter(is_current=True, rule_key__in=settings.JAUGE_RULES)
    size = max(2, min(4, len(typed) // 2))
    names = {
        fold(name): name
        for part in {typed[:size], typed[-size:], typed[:1] if len(typed) < 6 else typed[1:4]}
        if part
        for name in containing(entries, part).values_list("name", flat=True)[:500]
    }
    return [names[key] for key in get_close_matches(typed, names, n=3, cutoff=0.7)]
