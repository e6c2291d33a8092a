"""What kind of change a declaration is (JCH A.12.5), and what it does to the rating."""

from dataclasses import dataclass
from datetime import date

from django.utils import formats
from django.utils.translation import gettext as _

from accounts.calendar import today
from accounts.errors import Refusal
from boats.models import Declaration, Work
from certificates.issuing import current_certificate
from certificates.models import Certificate, Reason
from rules.core.causes import Cause, Version, causes
from rules.core.compare import Difference, differences
from rules.core.fields import Data
from rules.office import edition_named


@dataclass(frozen=True)
class Change:
    reason: Reason
    previous: Certificate | None
    differences: list[Difference]
    minor_changes_left: int | None = None
    lacks_major_years: bool = False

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


def minor_changes_made(certificate: Certificate) -> int:
    versions = Certificate.objects.filter(boat=certificate.boat_id, rule_key=certificate.rule_key)
    return versions.filter(season=today().year, minor_change__isnull=False).count()


def minor_changes_left(certificate: Certificate) -> int | None:
    allowed = certificate.rule.policy.minor_changes_per_year
    return None if allowed is None else max(0, allowed - minor_changes_made(certificate))


def classify(declaration: Declaration, data: Data) -> Change:
    rule = declaration.rule
    previous = current_certificate(declaration.boat_id, rule)
    if previous is None:
        return Change(Reason.FIRST, None, [])
    changed = differences(rule, previous.data, data)
    if rule.policy.declared_by == "measurer":
        return Change(Reason.MEASURED, previous, changed)
    left = minor_changes_left(previous)
    # Only what the owner changed on top of a measurer's values counts against her.
    own = differences(rule, declaration.measured, data) if declaration.measured else changed
    roles = {d.role for d in own} - {"descriptive"} if any(d.role != "descriptive" for d in changed) else set()
    if roles:
        is_major = "hull" in roles and declaration.work != Work.NONE
        reason = Reason(declaration.ruled_change or (Reason.MAJOR if is_major else Reason.MINOR))
        return Change(reason, previous, changed, left, reason == Reason.MAJOR and not _has_new_years(previous, data))
    if declaration.measured:
        reason = Reason.MEASURED
    elif previous.declaration.ownership_id != declaration.ownership_id:
        reason = Reason.NEW_OWNER
    else:
        reason = Reason.DETAILS if changed else Reason.CONFIRMED
    return Change(reason, previous, changed, left)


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
