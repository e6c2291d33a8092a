"""A rating applies from a given race because each earlier race keeps the one before it."""

from collections.abc import Sequence

from regattas.models import Entrant, KeptRating, Race


def ratings_keep(lines: Sequence[Entrant], races: Sequence[Race]) -> None:
    """Her present rating, in those of the races that keep none for her yet. `lines` are hers in every fleet."""
    rated = [line for line in lines if line.frozen_id or line.provisional_rating]
    done = set(KeptRating.objects.filter(entrant__in=lines).values_list("race", flat=True))
    KeptRating.objects.bulk_create(
        KeptRating(race=race, entrant=line, frozen_id=line.frozen_id, provisional_rating=line.provisional_rating)
        for race in races
        if race.pk not in done
        for line in rated or lines
    )


def race_after(race: Race) -> Race | None:
    """As they are stored."""
    races = race.regatta.races_in_order()
    later = races[races.index(race) + 1 :] if race in races else []
    return later[0] if later else None


def ratings_follow(race: Race, following: Race | None) -> None:
    """A race that is new, or has changed its place in the order, is sailed on the ratings of the one after it."""
    race.kept_ratings.all().delete()
    for kept in following.kept_ratings.all() if following else ():
        race.kept_ratings.create(entrant=kept.entrant, frozen=kept.frozen, provisional_rating=kept.provisional_rating)
