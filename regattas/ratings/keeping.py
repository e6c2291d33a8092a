"""A rating applies from a given race because the one before it is kept for the earlier races."""

from collections.abc import Sequence

from regattas.models import Entrant, KeptRating, Race


def ratings_keep(lines: Sequence[Entrant], races: Sequence[Race], since: Race | None) -> None:
    """Before her rating changes from `since`, or from the next race. `lines` are hers in every fleet."""
    earlier = races[: races.index(since)] if since else races
    older = KeptRating.objects.filter(entrant__in=lines)
    if not earlier:
        older.delete()
        return
    day = (since or earlier[-1]).day
    for kept in older:
        kept.races = {str(race.pk): race in earlier and kept.is_for(race) for race in races}
        kept.day = min(kept.day, day)
        kept.save()
    chosen = {str(race.pk): race in earlier for race in races}
    rated = [line for line in lines if line.frozen_id or line.provisional_rating]
    for line in rated or lines:
        line.kept_ratings.create(
            frozen_id=line.frozen_id, provisional_rating=line.provisional_rating, races=chosen, day=day
        )
