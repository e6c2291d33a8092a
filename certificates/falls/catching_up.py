"""The renewals and reissues that a boat missed only because of an ending that has since been withdrawn.

Each runs from the moment at which it would have. The caller holds the boat's lock.
"""

from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from accounts.calendar import day_of, start_of, today
from accounts.models import User
from boats.models import Boat
from certificates.falls.outstanding import falls_of
from certificates.issuing import Missed, certificate_issue, entry_end, fall_apply, spans_of
from certificates.models import Cause, Certificate, Entry, Reason, Season
from certificates.notices import tell_issued
from certificates.seasons import opens_by_itself_on
from rules.core.editions import Edition, in_force
from rules.core.messages import Invalid
from rules.core.rule import Rule
from rules.models import PublishedEdition
from rules.office import as_edition


class _Occasion(NamedTuple):
    """A moment at which the fleet was rated again."""

    at: datetime
    season: int
    reason: Reason


def _occasions(rule: Rule, first_season: int) -> list[_Occasion]:
    opened = dict(Season.objects.values_list("year", "opened_at"))
    seasons = range(first_season + 1, today().year + 1) if rule.policy.renewals else ()
    published = PublishedEdition.objects.filter(rule=rule.key).values_list("published_at", flat=True)
    occasions = [
        *(_Occasion(opened.get(year) or start_of(opens_by_itself_on(year)), year, Reason.RENEWAL) for year in seasons),
        *(_Occasion(at, day_of(at).year, Reason.REISSUE) for at in published),
    ]
    return sorted(occasion for occasion in occasions if occasion.at <= timezone.now())


def _edition_then(rule: Rule, occasion: _Occasion) -> Edition:
    published = PublishedEdition.objects.filter(rule=rule.key, published_at__lte=occasion.at).order_by("pk")
    return in_force([*rule.editions, *map(as_edition, published)], occasion.season) or rule.editions[0]


def _was_due(held: Certificate, occasion: _Occasion, edition: Edition) -> bool:
    if occasion.reason == Reason.REISSUE:
        return held.season == occasion.season and held.edition != edition.name and occasion.at < held.entry.ends_at
    return held.season < occasion.season <= held.attested_year + held.rule.policy.renewals


def _was_only_kept_from_it(held: Certificate, moment: datetime) -> bool:
    """By an ending that was on record then and is now withdrawn, with none left that would have done the same."""
    endings = held.endings.exclude(fall=None)
    if any(ending.effective_at <= moment and not ending.withdrawal for ending in endings):
        return False
    is_itself_made_up_for = held.reason in (Reason.RENEWAL, Reason.REISSUE) and held.issued_at > moment
    withdrawn = ((ending.recorded_at, ending.withdrawal.at) for ending in endings if ending.withdrawal)
    return is_itself_made_up_for or any(recorded <= moment <= undone for recorded, undone in withdrawn)


def _end_like_its_neighbours(actor: User, boat: Boat, made: Certificate, held: Certificate) -> None:
    """It ends where it would have: at her next certificate, or at a fall that stands."""
    entry, end = next(span for span in spans_of(boat, made.rule) if span[0].pk == made.pk)
    if entry.ends_at > end:
        entry_end(entry, Cause.SUPERSEDED, end, actor, "")
    for fall in falls_of(boat.pk):
        ended = Entry.objects.filter(boat=boat, rule_key=made.rule_key, certificate__endings__fall=fall)
        reaches_it = entry.is_current or fall.effective_at < end
        if reaches_it and made.rule_key in fall.standing_rules and any(e.place >= held.entry.place for e in ended):
            fall_apply(actor, fall, [entry])


def missed_make_up(actor: User, boat: Boat, rule: Rule) -> None:
    first = boat.entries.filter(rule_key=rule.key).order_by("season").first()
    made = None
    for occasion in _occasions(rule, first.season) if first else ():
        begun = [entry.certificate for entry, _end in spans_of(boat, rule) if entry.starts_at <= occasion.at]
        held, edition = begun[-1] if begun else None, _edition_then(rule, occasion)
        if not (held and _was_due(held, occasion, edition) and _was_only_kept_from_it(held, occasion.at)):
            continue
        try:
            rating = rule.rate(held.data, edition, occasion.season)
            rating.require_certifiable()
        except Invalid:
            # She would not have had it then either. This season's renewal says why.
            continue
        made = certificate_issue(
            actor=None,
            boat=boat,
            declaration=held.declaration,
            data=held.data,
            rating=rating,
            reason=occasion.reason,
            validator=held.validated_by,
            missed=Missed(held, occasion.at),
        )
        _end_like_its_neighbours(actor, boat, made, held)
    if made and Entry.objects.get(pk=made.pk).is_valid:
        tell_issued(made)
