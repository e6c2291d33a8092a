"""Reading a boat's earlier ratings, and finding her by them."""

from datetime import date
from uuid import UUID

from django.conf import settings
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from accounts.calendar import start_of
from boats.models import Boat, Declaration
from certificates.models import EarlierRating, Entry
from rules.core.typed import fold

MOST_LISTED = 100


def earlier_ratings_of(boat_id: UUID) -> QuerySet[EarlierRating]:
    hers = EarlierRating.objects.filter(boat__in=Boat.records_of(boat_id), rule_key__in=settings.JAUGE_RULES)
    return hers.order_by(*EarlierRating.NEWEST_FIRST)


def old_numbers_of(boat_id: UUID) -> list[str]:
    declared = Declaration.objects.filter(boat__in=Boat.records_of(boat_id)).values_list("old_number", flat=True)
    return sorted({*declared, *earlier_ratings_of(boat_id).values_list("number", flat=True)} - {""})


def once_numbered(number: str) -> list[UUID]:
    """The boats that had this number before this register, public or not. "Pending" and the like are no number."""
    if not any(map(str.isdigit, number)):
        return []
    kept = Coalesce("boat__merged_into", "boat")
    rated = EarlierRating.objects.filter(number_key=fold(number)).values_list(kept, flat=True)
    declared = Declaration.objects.filter(old_number=number.replace("\0", "").strip()).values_list(kept, flat=True)
    return list(rated.union(declared))


def _covering(day: date) -> Q:
    """Its days are not known. So it answers for its season, and for that season's last weeks in the next year."""
    seasons = Q(season=day.year)
    for rating in (EarlierRating(rule_key=key, season=day.year - 1) for key in settings.JAUGE_RULES):
        if rating.rule.policy.renewals and day <= (rating.rule.last_day({}, day.year - 1) or day):
            seasons |= Q(rule_key=rating.rule_key, season=rating.season)
    # From the day on which it came in, this register is the reference.
    return seasons & Q(recorded_at__gt=start_of(day))


def rated_on(boat_id: UUID, day: date) -> list[EarlierRating]:
    return list(earlier_ratings_of(boat_id).filter(_covering(day)))


def listed(text: str, day: date | None = None, rule: str = "") -> list[EarlierRating]:
    """Each boat's last: of that day's season or, with no day, of the boats that have had no certificate here."""
    rules = [key for key in settings.JAUGE_RULES if rule in ("", key)]
    found = EarlierRating.objects.filter(rule_key__in=rules).annotate(kept=Coalesce("boat__merged_into", "boat"))
    boats = Boat.objects.filter(is_public=True, is_removed=False)
    if key := fold(text):
        boats = boats.filter(Q(name_key__contains=key) | Q(sail_key__contains=key) | Q(pk__in=once_numbered(text)))
    found = found.filter(_covering(day)) if day else found.exclude(kept__in=Entry.objects.values("boat"))
    in_order = found.filter(kept__in=boats).order_by("boat__name_key", *EarlierRating.NEWEST_FIRST)
    last: dict[object, EarlierRating] = {}
    for rating in in_order.select_related("boat__merged_into").iterator():
        last.setdefault((rating.kept, rating.rule_key), rating)
        if len(last) > MOST_LISTED:
            break
    return list(last.values())


def publish(boats: QuerySet[Boat]) -> None:
    """A boat with no certificate here is public for the sake of her earlier ratings."""
    has_a_past = Q(earlier_ratings__isnull=False) | Q(merged__earlier_ratings__isnull=False)
    Boat.objects.filter(pk__in=boats.filter(has_a_past, is_public=False, is_removed=False)).update(is_public=True)


def repeats_drop(kept: Boat, double: Boat) -> None:
    """Before a merge: what both records say of her past is said once."""
    said = ("rule_key", "season", "number", "edition", "values")
    hers = list(earlier_ratings_of(kept.pk).values_list(*said))
    repeated = [pk for pk, *rating in earlier_ratings_of(double.pk).values_list("pk", *said) if tuple(rating) in hers]
    EarlierRating.objects.filter(pk__in=repeated).delete()
