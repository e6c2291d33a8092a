"""Builds a made-up fleet inside an office. Rows go in by the thousand, but every rating is a real one."""

import random
from collections.abc import Iterator
from datetime import date
from itertools import islice

from django.db import connection, transaction

from accounts.calendar import start_of, today
from accounts.models import User
from accounts.people import user_create
from boats.models import Boat, Declaration, Ownership, Status
from certificates.issuing import compact_json, entry_for
from certificates.models import Cause, Certificate, Ending, Entry, NumberSeries, Reason, Standing
from jauge.demo.fleet import figures
from rules.catalogue import DEFAULT_RULE, RULES
from rules.core.fields import Data
from rules.office import edition_for

SYLLABLES = [a + b for a in "b c d f g l m n p r s t v br ch tr".split() for b in "a e i o u é ou an".split()]  # noqa: SIM905


def boats(count: int, seed: int = 1) -> Iterator[Data]:
    """The published cases, each a little larger or smaller, under made-up names."""
    chance, models = random.Random(seed), list(figures().values())
    for number in range(count):
        model, scale = chance.choice(models), chance.uniform(0.9, 1.1)

        def scaled(values: Data, scale: float = scale) -> Data:
            return {
                key: round(value * scale, 2) if isinstance(value, float) else value for key, value in values.items()
            }

        name = "".join(chance.choices(SYLLABLES, k=4)).capitalize()
        data = {
            **scaled(model),
            "name": name,
            "sail_number": f"FRA {seed}{number:05d}",
            "sails": list(map(scaled, model["sails"])),
        }
        yield RULES[DEFAULT_RULE].read(data, today().year)


@transaction.atomic
def build(count: int, seasons: list[int]) -> None:
    """Each boat gets a first certificate, and a renewal for each later season."""
    member = user_create(email="council@bench.example", name="Bench council", password=None, is_council=True)
    owner = user_create(email="owner@bench.example", name="Bench owner", password=None)
    fleet, done = boats(count), 0
    while batch := list(islice(fleet, 500)):
        _insert(batch, done, seasons, member, owner)
        done += len(batch)
    NumberSeries.objects.bulk_create(
        [NumberSeries(f"{RULES[DEFAULT_RULE].prefix}-{season}", count) for season in seasons]
    )
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")


def _insert(batch: list[Data], done: int, seasons: list[int], member: User, owner: User) -> None:
    rule, hulls = RULES[DEFAULT_RULE], [Boat(is_public=True) for _data in batch]
    for boat, data in zip(hulls, batch, strict=True):
        boat.call(data["name"], data["sail_number"])
    ownerships = Ownership.objects.bulk_create(
        Ownership(boat=boat, owner=owner) for boat in Boat.objects.bulk_create(hulls)
    )
    declarations = Declaration.objects.bulk_create(
        Declaration(
            boat=o.boat,
            ownership=o,
            rule_key=rule.key,
            status=Status.VALIDATED,
            draft=data,
            submitted=data,
            attested_year=seasons[0],
        )
        for o, data in zip(ownerships, batch, strict=True)
    )
    previous: list[Certificate | None] = [None] * len(batch)
    for season in seasons:
        edition, issued_at, certificates, entries = edition_for(rule, season), start_of(date(season, 1, 1)), [], []
        for position, (declaration, earlier) in enumerate(zip(declarations, previous, strict=True)):
            rating = rule.compute(declaration.draft, edition, season)
            certificate = Certificate(
                number=f"{rule.prefix}-{season}-{done + position + 1:04d}",
                boat_id=declaration.boat_id,
                declaration=declaration,
                previous=earlier,
                rule_key=rule.key,
                edition=edition.name,
                season=season,
                reason=Reason.RENEWAL if earlier else Reason.FIRST,
                attested_year=seasons[0],
                issued_at=issued_at,
                valid_from=issued_at,
                valid_until=rule.last_day(declaration.draft, season),
                validated_by=member,
                validator_name=member.name,
                authority="Bench",
                language="en",
                is_demo=True,
                data_json=compact_json(declaration.draft),
                rating_json=compact_json(rating.to_json()),
            )
            certificate.seal = certificate.computed_seal()
            certificates.append(certificate)
            entries.append(entry_for(certificate, rating.values))
        previous = list(Certificate.objects.bulk_create(certificates))
        if season != seasons[-1]:
            replaced_at = start_of(date(season + 1, 1, 1))
            Ending.objects.bulk_create(
                Ending(certificate=c, cause=Cause.SUPERSEDED, effective_at=replaced_at) for c in certificates
            )
            for entry in entries:
                entry.is_current, entry.ends_at, entry.ends_as = False, replaced_at, Standing.SUPERSEDED
        Entry.objects.bulk_create(entries)
