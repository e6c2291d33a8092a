"""What kind of change a declaration is (JCH A.12.5), and what it does to the rating."""

from dataclasses import dataclass, field, replace
from datetime import date

from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import today
from accounts.errors import Refusal
from boats.models import Boat, Declaration, Work
from certificates.falls.outstanding import outstanding
from certificates.issuing import current_certificate
from certificates.models import Certificate, Reason
from certificates.past.ratings import earlier_ratings_of
from rules.core.causes import Cause, Version, causes
from rules.core.compare import Difference, differences
from rules.core.fields import Data
from rules.forms import without_inapplicable
from rules.office import edition_named


@dataclass(frozen=True)
class Change:
    reason: Reason
    previous: Certificate | None
    differences: list[Difference]
    minor_changes_left: int | None = None
    lacks_major_years: bool = False
    own: list[Difference] = field(default_factory=list)
    """From what she was given: her certificate, with the measurer's and the council's values."""
    by_measurer: list[Difference] = field(default_factory=list)
    by_council: list[Difference] = field(default_factory=list)

    @property
    def alters_the_boat(self) -> bool:
        return self.reason in (Reason.MINOR, Reason.MAJOR)

    @property
    def is_over_the_limit(self) -> bool:
        return self.reason == Reason.MINOR and self.minor_changes_left == 0

    def require_allowed(self) -> None:
        if self.is_over_the_limit:
            raise Refusal(
                _("She has had all her minor changes for this year. The next is possible from %(day)s.")
                % {"day": formats.date_format(next_allowance())}
            )
        if self.lacks_major_years:
            raise Refusal(_("This is a major change. In the hull step, give the years of its design and relaunch."))


def next_allowance() -> date:
    return date(today().year + 1, 1, 1)


def minor_changes_made(certificate: Certificate, season: int | None = None) -> int:
    versions = Certificate.objects.filter(boat__in=Boat.records_of(certificate.boat_id), rule_key=certificate.rule_key)
    return versions.filter(season=season or today().year, minor_change__isnull=False).count()


def minor_changes_left(certificate: Certificate, season: int | None = None) -> int | None:
    allowed = certificate.rule.policy.minor_changes_per_year
    return None if allowed is None else max(0, allowed - minor_changes_made(certificate, season))


def _measurers_values(declaration: Declaration) -> Data | None:
    """Those of an upheld inspection hold for each of her declarations, until one is certified."""
    falls = outstanding(declaration.boat_id, declaration.rule)
    upheld = (fall for fall in falls if fall.ownership.kept.pk == declaration.ownership_id)
    return declaration.measured or next((fall.measured for fall in reversed(list(upheld)) if fall.measured), None)


def classify(declaration: Declaration, data: Data, season: int | None = None) -> Change:
    rule = declaration.rule
    previous = current_certificate(declaration.boat_id, rule)
    if previous is None:
        has_a_past = earlier_ratings_of(declaration.boat_id).filter(rule_key=rule.key).exists()
        return Change(Reason.MOVED_IN if has_a_past else Reason.FIRST, None, [])
    changed = differences(rule, previous.data, data)
    if rule.policy.declared_by == "measurer":
        return Change(Reason.MEASURED, previous, changed, own=changed)
    measured = _measurers_values(declaration)
    given = measured or previous.data
    ruled = {key: value for key, value in {**given, **declaration.council_values}.items() if value is not None}
    ruled = without_inapplicable(rule.fields, ruled)
    change = Change(
        Reason.CONFIRMED,
        previous,
        changed,
        minor_changes_left(previous, season),
        own=differences(rule, ruled, data),
        by_measurer=differences(rule, previous.data, given),
        by_council=differences(rule, given, ruled),
    )
    if roles := {difference.role for difference in change.own} - {"descriptive"}:
        is_major = "hull" in roles and declaration.work != Work.NONE
        reason = Reason(declaration.ruled_change or (Reason.MAJOR if is_major else Reason.MINOR))
        return replace(
            change, reason=reason, lacks_major_years=reason == Reason.MAJOR and not _has_new_years(previous, data)
        )
    if measured:
        return replace(change, reason=Reason.MEASURED)
    if previous.declaration.ownership_id != declaration.ownership_id:
        return replace(change, reason=Reason.NEW_OWNER)
    return replace(change, reason=Reason.DETAILS) if changed else change


def _has_new_years(previous: Certificate, data: Data) -> bool:
    """Years that a former major change left do not serve again, unless she is relaunched this year."""
    years = [data.get(key) for key in previous.rule.policy.major_change_keys]
    former = [previous.data.get(key) for key in previous.rule.policy.major_change_keys]
    return all(years) and (years != former or today().year in years)


def version_of(certificate: Certificate) -> Version:
    edition = edition_named(certificate.rule, certificate.edition)
    return Version(
        certificate.data, edition, certificate.season, certificate.rating["values"][certificate.rule.main_value]
    )


def causes_since(certificate: Certificate, later: Version) -> list[Cause]:
    return causes(certificate.rule, version_of(certificate), later)
