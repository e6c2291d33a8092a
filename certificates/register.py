"""Reading the register. Pages, exports and the API all come through here."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, TypeVar

from django.conf import settings
from django.db.models import CharField, F, Model, QuerySet, Subquery
from django.db.models.functions import Cast, Coalesce
from django.http import Http404
from django.utils import timezone

from accounts.calendar import end_of
from accounts.prepared import Prepared
from certificates.models import Certificate, Entry
from certificates.past.ratings import once_numbered
from certificates.search_index import containing
from rules.core.typed import fold
from rules.interpretations import citing

AnyRow = TypeVar("AnyRow", bound=Model)
ORDERS = {
    "name": ("sort_key", "pk"),
    "rating": ("rule_key", "main_value", "pk"),
    "-rating": ("rule_key", "-main_value", "pk"),
    "length": ("length", "pk"),
    "-length": ("-length", "pk"),
    "oldest": ("build_year", "pk"),
    "newest": ("-pk",),
}
FILTERS = {
    "rule": "rule_key",
    "rig": "rig",
    "hull": "hull",
    "verified": "is_verified",
    "length_min": "length__gte",
    "length_max": "length__lte",
    "rating_min": "main_value__gte",
    "rating_max": "main_value__lte",
    "built_min": "build_year__gte",
    "built_max": "build_year__lte",
    "designed_min": "design_year__gte",
    "designed_max": "design_year__lte",
}
_FEW = 50  # Below this, naming the rows found is quicker than searching again.
_STATUS = (
    "number",
    "name",
    "boat",
    "rule_key",
    "starts_at",
    "ends_at",
    "ends_as",
    "is_current",
    "is_void",
    "was_restored",
    "verified",
)
_entries_numbered = Prepared(
    CharField(),
    lambda number: (
        Entry.objects.filter(number=number)
        .only(*_STATUS)
        .annotate(
            seal=F("certificate__seal"),
            last_interpretation=Subquery(citing.latest()),
            looks=Cast(Coalesce("boat__merged_into__looks", "boat__looks"), CharField()),
        )
    ),
)
_certificates_numbered = Prepared(CharField(), lambda number: Certificate.objects.filter(number=number))


def entry_numbered(number: str) -> Any:
    """With all that its page's parts vary on: its `seal`, the `last_interpretation`, and her `looks` as text."""
    for entry in _entries_numbered(number.replace("\0", "")):
        if entry.rule_key in settings.JAUGE_RULES:
            return entry
    raise Http404


def certificate_numbered(number: str) -> Certificate:
    [certificate] = _certificates_numbered(number)
    return certificate


def moment_of(day: date | None) -> datetime:
    return end_of(day) if day else timezone.now()


def valid_at(moment: datetime) -> QuerySet[Entry]:
    return Entry.objects.filter(starts_at__lte=moment, ends_at__gt=moment)


def matching(entries: QuerySet[Entry], text: str) -> QuerySet[Entry]:
    """The whole text within one field or, failing that, each of its words somewhere: "eloise fife"."""
    if not text.strip():
        return entries
    whole = containing(entries, fold(text)) if fold(text) else entries.none()
    if formerly := once_numbered(text):
        return whole | entries.filter(boat__in=formerly)
    words = [word for word in map(fold, text.split()[:8]) if word]
    if len(words) < 2:
        return whole
    if found := list(whole.values_list("pk", flat=True)[:_FEW]):
        return whole if len(found) == _FEW else entries.filter(pk__in=found)
    for word in words:
        entries = containing(entries, word)
    return entries


def search(*, q: str = "", on: date | None = None, sort: str = "", **filters: Any) -> QuerySet[Entry]:
    """The certificates valid now, or at the end of that day."""
    asked = {FILTERS[name]: value for name, value in filters.items() if value not in (None, "")}
    entries = valid_at(moment_of(on)).filter(rule_key__in=settings.JAUGE_RULES, **asked)
    return matching(entries, q).order_by(*ORDERS[sort or "name"])


def in_batches(rows: QuerySet[AnyRow], size: int = 200) -> Iterator[AnyRow]:
    """By primary key, with no cursor held open, so that the caller can write as it goes."""
    batch = list(rows.order_by("pk")[:size])
    while batch:
        yield from batch
        batch = list(rows.filter(pk__gt=batch[-1].pk).order_by("pk")[:size])
