"""What an edition or a new season would do to the fleet, and the publishing of an edition."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import fmean

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import User
from certificates.models import Entry, ReissueOwed
from certificates.register import valid_at
from rules.catalogue import RULES
from rules.core.editions import Edition
from rules.core.messages import Invalid, Problem
from rules.core.rule import Rule
from rules.drafting import check_heading, draft_lock
from rules.models import DraftEdition, PublishedEdition
from rules.office import as_edition


@dataclass(frozen=True, slots=True)
class Move:
    number: str
    name: str
    hull: str
    rig: str
    before: float
    after: float | None
    problems: tuple[Problem, ...] = ()

    @property
    def change(self) -> float:
        return 0 if self.after is None else round(self.after - self.before, 6)


@dataclass(frozen=True)
class Spread:
    key: str
    count: int
    least: float
    mean: float
    most: float


def moves(rule: Rule, entries: QuerySet[Entry], edition: Edition, season: int) -> Iterator[Move]:
    """Each boat's rating today, beside the one she would be issued."""
    columns = ("number", "name", "hull", "rig", "main_value", "certificate__data_json")
    for number, name, hull, rig, before, data in entries.order_by("sort_key").values_list(*columns).iterator():
        try:
            rating = rule.figures(json.loads(data), edition, season)
            rating.require_certifiable()
        except Invalid as invalid:
            yield Move(number, name, hull, rig, before, None, invalid.problems)
        else:
            yield Move(number, name, hull, rig, before, rating.values[rule.main_value])


def edition_moves(draft: DraftEdition) -> Iterator[Move]:
    fleet = valid_at(timezone.now()).filter(rule_key=draft.rule)
    return moves(RULES[draft.rule], fleet, as_edition(draft), max(draft.first_season, today().year))


def spreads(fleet: list[Move], key: Callable[[Move], str]) -> list[Spread]:
    groups = defaultdict(list)
    for move in fleet:
        if move.after is not None and key(move):
            groups[key(move)].append(move.change)
    found = (Spread(name, len(changes), min(changes), fmean(changes), max(changes)) for name, changes in groups.items())
    return sorted(found, key=lambda spread: -spread.mean)


@transaction.atomic
def edition_publish(*, actor: User, draft: DraftEdition, revision: int) -> PublishedEdition:
    require_council(actor)
    draft = draft_lock(draft)
    if revision != draft.revision:
        raise Refusal(_("This draft has changed since you opened the preview. Look at it again."))
    check_heading(draft.rule, draft.name, draft.first_season)
    published = PublishedEdition.objects.create(
        rule=draft.rule,
        name=draft.name,
        first_season=draft.first_season,
        constants=draft.constants,
        notes=draft.notes,
        published_by=actor,
    )
    if draft.first_season == today().year:
        ReissueOwed.objects.create(rule_key=draft.rule)
    audit(actor, gettext_noop("Published an edition"), f"{RULES[draft.rule].prefix} {draft.name}", reason=draft.notes)
    draft.delete()
    return published
