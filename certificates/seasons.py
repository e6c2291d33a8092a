"""Re-rating the fleet: the yearly renewal (JCH A.12.2), and the reissue that follows a new edition.

Each boat has a transaction of its own, and is looked at again under her lock. So a run can be killed and started again,
or run twice at once, and still renews each boat exactly once.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.letters.telling import tell
from boats.models import Boat, Notice, Ownership
from boats.ownership import boat_lock
from certificates.issuing import certificate_issue
from certificates.models import Certificate, Entry, Reason, ReissueOwed, Season, SeasonNote
from certificates.notices import tell_issued
from certificates.register import in_batches, valid_at
from certificates.unweighed import unweighed_note
from rules.core.messages import Invalid, Message
from rules.core.rule import Rule
from rules.office import edition_for, offered_rules

logger = logging.getLogger(__name__)


def opens_by_itself_on(year: int) -> date:
    return date(year, 2, 15)


def renewing_rules() -> list[Rule]:
    return [rule for rule in offered_rules().values() if rule.policy.renewals]


def in_service(entries: QuerySet[Entry]) -> QuerySet[Entry]:
    retired = Ownership.objects.filter(until=None, retired_on__isnull=False)
    return entries.exclude(boat__in=retired.values("boat"))


def _behind(rule: Rule, year: int) -> QuerySet[Entry]:
    return in_service(Entry.objects.filter(rule_key=rule.key, is_current=True, is_void=False, season__lt=year))


def renewable(rule: Rule, year: int) -> QuerySet[Entry]:
    return _behind(rule, year).filter(certificate__attested_year__gte=year - rule.policy.renewals)


def awaiting_confirmation(rule: Rule, year: int) -> QuerySet[Entry]:
    """Last season's certificates that have had all their renewals."""
    return _behind(rule, year).filter(season=year - 1, certificate__attested_year__lt=year - rule.policy.renewals)


@transaction.atomic
def season_open(*, actor: User | None, year: int) -> Season:
    """The worker does the renewing."""
    if actor:
        require_council(actor)
    if year != today().year:
        raise Refusal(_("A season can only be opened during its own year, from 1 January."))
    season, is_new = Season.objects.get_or_create(year=year, defaults={"opened_by": actor})
    if is_new:
        audit(actor, gettext_noop("Opened the season"), year)
    return season


def _rerate(entries: QuerySet[Entry], pk: int, season: int, reason: Reason) -> str:
    with transaction.atomic():
        old = Certificate.objects.select_related("declaration", "validated_by").get(pk=pk)
        boat = boat_lock(old.boat_id)
        entry = entries.filter(pk=pk).first()
        if entry is None:
            return "skipped"
        rating = old.rule.rate(old.data, edition_for(old.rule, season), season)
        rating.require_certifiable()
        new = certificate_issue(
            actor=None,
            boat=boat,
            declaration=old.declaration,
            data=old.data,
            rating=rating,
            reason=reason,
            validator=old.validated_by,
        )
        tell_issued(new)
        SeasonNote.objects.filter(season=season, certificate=old).delete()
        is_late = entry.ends_at < new.valid_from
        if is_late:
            SeasonNote.objects.create(season=season, certificate=old, gap_from=entry.ends_at, gap_until=new.valid_from)
        if rating.doubts:
            unweighed_note(old)
        return "late" if is_late else "issued"


def _rerate_all(entries: Callable[[], QuerySet[Entry]], season: int, reason: Reason) -> Iterator[str]:
    for entry in in_batches(entries().only("pk")):
        try:
            yield _rerate(entries(), entry.pk, season, reason)
        except (OperationalError, InterfaceError):
            raise
        except Exception as error:
            if isinstance(error, Invalid):
                problems = [problem.message for problem in error.problems]
            else:
                logger.exception("Certificate %s could not be rated again", entry.pk)
                problems = [Message(gettext_noop("An unexpected fault. The server’s log has the details."))]
            stored = {"problems": [problem.to_json() for problem in problems]}
            SeasonNote.objects.update_or_create(season=season, certificate_id=entry.pk, defaults=stored)
            yield "failed"


def season_renew() -> Counter[str]:
    """Renews all that is due, if this year's season is open or its day has come."""
    year = today().year
    season = Season.objects.filter(year=year).first()
    if season is None and today() < opens_by_itself_on(year):
        return Counter()
    season = season or season_open(actor=None, year=year)
    outcomes: Counter[str] = Counter()
    for rule in renewing_rules():
        outcomes.update(_rerate_all(partial(renewable, rule, year), year, Reason.RENEWAL))
    with transaction.atomic():
        if Season.objects.filter(year=year, finished_at=None).update(finished_at=timezone.now()):
            _report(year)
    return outcomes


def boat_catch_up(boat: Boat, rule: Rule) -> None:
    """The renewal or reissue that she missed while her certificate was invalid. The caller holds her lock."""
    year = today().year
    is_open = Season.objects.filter(year=year).exists() or today() >= opens_by_itself_on(year)
    if is_open and rule in renewing_rules():
        list(_rerate_all(lambda: renewable(rule, year).filter(boat=boat), year, Reason.RENEWAL))
    list(_rerate_all(lambda: _outdated(rule, year).filter(boat=boat), year, Reason.REISSUE))


def _outdated(rule: Rule, year: int) -> QuerySet[Entry]:
    in_force = edition_for(rule, year).name
    return valid_at(timezone.now()).filter(rule_key=rule.key, season=year).exclude(edition=in_force)


def _report(year: int) -> None:
    notes = SeasonNote.objects.filter(season=year)
    renewed = Certificate.objects.filter(season=year, reason=Reason.RENEWAL).count()
    if renewed or notes.exists():
        notify(
            council(),
            gettext_noop("The %(year)s season is open"),
            gettext_noop(
                "Renewed: %(renewed)s. Renewed late, with a gap: %(late)s. Could not be rated: %(failed)s. "
                "Owners who could not be told by email: %(unmailed)s."
            ),
            reverse("season"),
            year=year,
            renewed=renewed,
            unmailed=Notice.objects.filter(topic=f"{Reason.RENEWAL}:{year}", is_mailed=False).count(),
            late=notes.exclude(gap_from=None).count(),
            failed=notes.exclude(problems=[]).count(),
        )
    if doubted := notes.exclude(doubts=[]).count():
        notify(
            council(),
            gettext_noop("Renewed certificates to look at"),
            gettext_noop("Renewed with a new doubt: %(doubted)s."),
            reverse("season"),
            doubted=doubted,
        )


def editions_reissue() -> Counter[str]:
    """Replaces this season's valid certificates whose edition is no longer the one in force."""
    owed = list(ReissueOwed.objects.values_list("pk", flat=True))
    year, outcomes = today().year, Counter[str]()
    for rule in offered_rules().values():
        outcomes.update(_rerate_all(partial(_outdated, rule, year), year, Reason.REISSUE))
    ReissueOwed.objects.filter(pk__in=owed).delete()
    return outcomes


def owners_remind() -> None:
    """Once from 1 January, and again from the day on which the season opens by itself."""
    year = today().year
    for rule in renewing_rules():
        for entry in in_batches(awaiting_confirmation(rule, year).select_related("boat")):
            tell(
                entry.boat.current_ownership(),
                gettext_noop("%(boat)s: please confirm her declaration"),
                gettext_noop(
                    "Her certificate has had all its automatic renewals, and its last day is %(day)s. "
                    "To keep it, confirm that her figures are still right."
                ),
                reverse("my_boat", args=[entry.boat_id]),
                once=f"confirm:{entry.pk}:{today() >= opens_by_itself_on(year)}",
                topic=f"confirm:{year}",
                boat=entry.name,
                day=entry.valid_until,
            )


def on_last_renewal(rule: Rule, entries: QuerySet[Entry]) -> QuerySet[Entry]:
    return entries.filter(rule_key=rule.key, season__gte=F("certificate__attested_year") + rule.policy.renewals)
