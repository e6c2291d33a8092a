"""The renewals and reissues that a boat missed only because of an ending that has since been withdrawn.

Each runs from the moment at which it would have. The caller holds the boat's lock.
"""

from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from accounts.calendar import day_of, start_of, today
from accounts.models import User
from boats.models import Boat
from certificates.falls.alterations import predates
from certificates.falls.outstanding import falls_of, is_about
from certificates.issuing import Missed, certificate_issue, entry_end, fall_apply, spans_of
from certificates.models import Cause, Certificate, Entry, Reason, Season
from certificates.notices import tell_issued
from certificates.register import valid_at
from certificates.seasons import opens_by_itself_on
from certificates.unweighed import unweighed_note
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
    retired_on = held.boat.kept.current_ownership().retired_on
    if retired_on and retired_on <= day_of(occasion.at):
        return False
    return held.season < occasion.season <= held.attested_year + held.rule.policy.renewals


def _was_missed(held: Certificate, moment: datetime) -> bool:
    """Whether nothing kept her from it then but endings that are now withdrawn."""
    endings = held.endings.exclude(fall=None)
    if any(ending.effective_at <= moment and not ending.withdrawal for ending in endings):
        return False
    if held.reason in (Reason.RENEWAL, Reason.REISSUE) and held.issued_at > moment:
        # The one before was missed too, and has been made up for since.
        return True
    return any(ending.withdrawal and ending.recorded_at <= moment <= ending.withdrawal.at for ending in endings)


def _held_at(record: Boat, rule: Rule, moment: datetime) -> Certificate | None:
    """Her last by then, valid or not. Nothing, on a merged record, if the kept one had taken over."""
    if record.merged_at and (
        record.merged_at <= moment or valid_at(moment).filter(boat=record.kept, rule_key=rule.key)
    ):
        return None
    begun = [entry.certificate for entry, _end in spans_of(record, rule) if entry.starts_at <= moment]
    return begun[-1] if begun else None


def _end_as_it_would_have(actor: User, made: Certificate, held: Certificate) -> None:
    """At her next certificate on any record, or at a fall that stands."""
    entry, end = next(span for span in spans_of(made.boat, made.rule) if span[0].pk == made.pk)
    if made.boat.merged_into_id:
        later = made.boat.kept.entries.filter(rule_key=made.rule_key, starts_at__gt=entry.starts_at)
        end = min([end, *(each.starts_at for each in later)])
    if entry.ends_at > end:
        entry_end(entry, Cause.SUPERSEDED, end, actor, "")
    for fall in falls_of(made.boat.kept.pk):
        is_in_time = entry.is_current or fall.effective_at < end
        is_measured_since = fall.cause == Cause.ALTERATION and not predates(day_of(fall.effective_at), made)
        if made.rule_key in fall.standing_rules and is_in_time and is_about(fall, held) and not is_measured_since:
            fall_apply(actor, fall, [entry])


def missed_make_up(actor: User, record: Boat, rule: Rule) -> None:
    first, made = record.entries.filter(rule_key=rule.key).order_by("season").first(), None
    for occasion in _occasions(rule, first.season) if first else ():
        held, edition = _held_at(record, rule, occasion.at), _edition_then(rule, occasion)
        if not (held and _was_due(held, occasion, edition) and _was_missed(held, occasion.at)):
            continue
        try:
            rating = rule.rate(held.data, edition, occasion.season)
            rating.require_certifiable()
        except Invalid:
            # She would not have had it then either. This season's renewal says why.
            continue
        made = certificate_issue(
            actor=None,
            boat=record,
            declaration=held.declaration,
            data=held.data,
            rating=rating,
            reason=occasion.reason,
            validator=held.validated_by,
            missed=Missed(held, occasion.at),
        )
        _end_as_it_would_have(actor, made, held)
        unweighed_note(held)
    if made and Entry.objects.get(pk=made.pk).is_valid:
        tell_issued(made)
