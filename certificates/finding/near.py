from difflib import get_close_matches

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from certificates import register
from certificates.models import Entry
from certificates.search_index import containing
from rules.core.typed import fold

MOST = 20


def lapsed(text: str, is_alone: bool) -> list[Entry]:
    """The last certificates of boats that have no valid one. With nothing else found, older names and numbers too."""
    now = timezone.now()
    ended = Entry.objects.filter(Q(ends_at__lte=now) | Q(starts_at__gt=now), rule_key__in=settings.JAUGE_RULES)
    found = register.matching(ended if is_alone else ended.filter(is_current=True), text).order_by("-pk")[: MOST * 5]
    latest = {(entry.boat_id, entry.rule_key): entry for entry in reversed(found)}
    return sorted(latest.values(), key=lambda entry: entry.sort_key)[:MOST]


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
