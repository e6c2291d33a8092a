"""The council's decisions on a declaration."""

import hashlib
import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council, require_reason
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.mail import council, notify
from accounts.models import User
from boats.declarations import Provisional, assess, declaration_lock, require_status
from boats.letters.telling import tell
from boats.models import Boat, Declaration, Remark, Status, Work
from boats.ownership import require_in_service
from certificates.changes import Change, classify, minor_changes_made
from certificates.concerns import Concern, concerns_of
from certificates.extensions import declaration_listeners
from certificates.falls.outstanding import outstanding, undeclared
from certificates.issuing import certificate_issue
from certificates.models import Certificate, Fall, Reason
from certificates.notices import tell_issued
from certificates.past.completing import has_lapsed
from certificates.past.ratings import publish
from rules.core.compare import differences
from rules.core.fields import Data
from rules.core.messages import Invalid
from rules.display import problems_text
from rules.forms import without_inapplicable


@dataclass(frozen=True)
class Review:
    """All that a reviewer's screen shows."""

    declaration: Declaration
    now: Provisional
    change: Change
    falls: list[Fall] = field(default_factory=list)

    @property
    def basis(self) -> str:
        """A digest of what would be issued."""
        issued = [self.now.data, self.now.season, self.now.edition.name, self.change.reason]
        return hashlib.sha256(json.dumps(issued, sort_keys=True).encode()).hexdigest()

    @cached_property
    def concerns(self) -> list[Concern]:
        return concerns_of(self.declaration, self.now.data, self.now.rating, self.falls)

    @property
    def seen(self) -> str:
        """What a page that shows this review sends back with its decision."""
        keys = json.dumps([concern.key for concern in self.concerns])
        return f"{self.declaration.revision}-{self.basis}-{hashlib.sha256(keys.encode()).hexdigest()[:16]}"

    @property
    def is_approved(self) -> bool:
        """Whether the council's approval of planned work still covers what would be issued."""
        declaration, approver = self.declaration, self.declaration.decided_by
        return (
            declaration.status == Status.APPROVED
            and self.basis == declaration.approved_basis
            and all(fall.pk in declaration.falls_reviewed for fall in self.falls)
            and self._has_no_new_concern
            and approver is not None
            and approver.is_active
            and not declaration.is_own_of(approver)
        )

    @property
    def _has_no_new_concern(self) -> bool:
        """An approval from before concerns were recorded is held to its falls, and to her answers to doubts."""
        seen = self.declaration.concerns_seen
        if seen is None:
            return all(concern.is_answered is not False for concern in self.concerns)
        return all(concern.key in seen for concern in self.concerns)

    @property
    def obstacle(self) -> str:
        """Why it can be neither issued nor approved, or nothing if it can."""
        declaration, now = self.declaration, self.now
        if declaration.boat.is_removed:
            return _("This record is removed, or merged into another. Refuse this declaration.")
        try:
            if now.problems or now.rating is None:
                raise Invalid(*now.problems)
            now.rating.require_certifiable()
            self.change.require_allowed()
        except Invalid as invalid:
            return problems_text(declaration.rule, now.data, invalid.problems)
        except Refusal as refusal:
            return str(refusal)
        if declaration.is_with_measurer and not (declaration.measurer and declaration.measurer.is_active):
            return _("The measurer who signed this has left. Return it, for another measurer to sign.")
        return lapsed(declaration) or premature(declaration, now) or undeclared(declaration, now.data, self.falls)


def lapsed(declaration: Declaration) -> str:
    if has_lapsed(declaration.rule, year := declaration.attested_year):
        return _(
            "Her figures were last attested in %(year)s, too long ago for a certificate. Return this, for her owner "
            "to confirm them."
        ) % {"year": year}
    return ""


def premature(declaration: Declaration, now: Provisional) -> str:
    if now.season > today().year and declaration.work != Work.PLANNED:
        return _("A year is given as %(year)s, which only planned work can have.") % {"year": now.season}
    return ""


def review_of(declaration: Declaration) -> Review:
    now = assess(declaration, declaration.submitted or {})
    return Review(
        declaration,
        now,
        classify(declaration, now.data, now.season),
        outstanding(declaration.boat_id, declaration.rule),
    )


def send_to_council(actor: User, declaration: Declaration) -> None:
    require_in_service(declaration.ownership)
    declaration.status, declaration.submitted_at = Status.SUBMITTED, timezone.now()
    declaration.revision += 1
    declaration.save()
    boat = declaration.boat
    audit(actor, gettext_noop("Submitted a declaration"), boat, boat_id=boat.pk)
    reviewers = [member for member in council() if not declaration.is_own_of(member)]
    subject, text = gettext_noop("%(boat)s: a declaration to review"), gettext_noop("It is waiting in the queue.")
    notify(reviewers, subject, text, reverse("review", args=[declaration.pk]), boat=boat)
    for listener in declaration_listeners:
        listener(actor, declaration)


def queue() -> QuerySet[Declaration]:
    return (
        Declaration.objects.filter(status=Status.SUBMITTED)
        .select_related("boat")
        .order_by("submitted_at", "created_at")
    )


def _to_decide(actor: User, declaration: Declaration) -> Review:
    require_council(actor)
    declaration = declaration_lock(declaration)
    if declaration.is_own_of(actor):
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))
    require_status(declaration, Status.SUBMITTED)
    return review_of(declaration)


def _under_review(actor: User, declaration: Declaration, seen: str) -> Review:
    review = _to_decide(actor, declaration)
    if seen != review.seen:
        raise Refusal(_("Something that this review shows has changed since you opened it. Review it again."))
    return review


def _issuable(review: Review) -> None:
    if obstacle := review.obstacle:
        raise Refusal(obstacle)


def issue_reviewed(actor: User, validator: User, review: Review) -> Certificate:
    _issuable(review)
    declaration, change = review.declaration, review.change
    assert review.now.rating
    declaration.status, declaration.decided_by = Status.VALIDATED, validator
    declaration.falls_reviewed = [fall.pk for fall in review.falls]
    declaration.save()
    certificate = certificate_issue(
        actor=actor,
        boat=declaration.boat,
        declaration=declaration,
        data=review.now.data,
        rating=review.now.rating,
        reason=change.reason,
        validator=validator,
        minor_change=minor_changes_made(change.previous) + 1
        if change.previous and change.reason == Reason.MINOR
        else None,
    )
    tell_issued(certificate)
    return certificate


@transaction.atomic
def declaration_validate(*, actor: User, declaration: Declaration, seen: str) -> Certificate | None:
    """Issues the certificate. A planned change is only approved, and waits for the work."""
    return _validate(actor, _under_review(actor, declaration, seen))


@transaction.atomic
def declaration_validate_in_bulk(
    *, actor: User, declaration: Declaration, revision: int, was_shown: Callable[[Concern], bool]
) -> Certificate | None:
    """From a list. So it may have no concern but those that the list showed, and that she accepted there."""
    review = _to_decide(actor, declaration)
    if revision != review.declaration.revision or not all(map(was_shown, review.concerns)):
        raise Refusal(_("She could not be validated in bulk. Open her review."))
    return _validate(actor, review)


def _validate(actor: User, review: Review) -> Certificate | None:
    declaration = review.declaration
    declaration.concerns_seen = [concern.key for concern in review.concerns]
    if declaration.submitted_by_id == actor.pk:
        heading = gettext_noop("Validated what they had typed for the owner, being the council’s only member")
        Remark.objects.create(declaration=declaration, author=actor, heading=heading, text="")
        audit(actor, heading, declaration.boat, boat_id=declaration.boat_id)
    if declaration.work != Work.PLANNED:
        return issue_reviewed(actor, actor, review)
    _issuable(review)
    declaration.status, declaration.decided_by, declaration.approved_basis = Status.APPROVED, actor, review.basis
    declaration.falls_reviewed = [fall.pk for fall in review.falls]
    declaration.save()
    audit(actor, gettext_noop("Approved a planned change"), declaration.boat, boat_id=declaration.boat_id)
    subject = gettext_noop("%(boat)s: your planned change is approved")
    text = gettext_noop("When the work is done, confirm it, and the new certificate is issued.")
    path = reverse("declaration", args=[declaration.pk])
    tell(declaration.ownership, subject, text, path, also=declaration.measuring(), boat=declaration.boat)
    return None


def _remark(
    actor: User, declaration: Declaration, heading: str, reason: str, subject: str, changes: Data | None = None
) -> None:
    require_reason(reason)
    declaration.revision += 1
    declaration.save()
    Remark.objects.create(declaration=declaration, author=actor, heading=heading, text=reason, changes=changes or {})
    audit(actor, heading, declaration.boat, boat_id=declaration.boat_id, reason=reason)
    text, path = gettext_noop("The council writes: %(reason)s"), reverse("declaration", args=[declaration.pk])
    tell(declaration.ownership, subject, text, path, also=declaration.measuring(), boat=declaration.boat, reason=reason)


@transaction.atomic
def declaration_return(*, actor: User, declaration: Declaration, seen: str, reason: str) -> None:
    declaration = _under_review(actor, declaration, seen).declaration
    declaration.status = Status.RETURNED
    publish(Boat.objects.filter(pk=declaration.boat_id))
    subject = (
        gettext_noop("%(boat)s: please amend your declaration")
        if declaration.rule.policy.declared_by == "owner"
        else gettext_noop("%(boat)s: her measurement is returned to the measurer")
    )
    _remark(actor, declaration, gettext_noop("Returned the declaration"), reason, subject)
    for listener in declaration_listeners:
        listener(actor, declaration)


@transaction.atomic
def declaration_refuse(*, actor: User, declaration: Declaration, seen: str, reason: str) -> None:
    declaration = _under_review(actor, declaration, seen).declaration
    declaration.status, declaration.decided_by = Status.REFUSED, actor
    subject = gettext_noop("%(boat)s: your declaration is refused")
    _remark(actor, declaration, gettext_noop("Refused the declaration"), reason, subject)


def _set_values(declaration: Declaration, before: Data, values: Data, keys: Collection[str]) -> Data:
    """Writes the council's values into the declaration, and returns those that moved."""
    rule = declaration.rule
    now = assess(declaration, without_inapplicable(rule.fields, {**before, **{key: values.get(key) for key in keys}}))
    if now.blockers:
        raise Refusal(problems_text(rule, now.data, now.blockers))
    moved = {key: [before.get(key), now.data.get(key)] for key in keys if before.get(key) != now.data.get(key)}
    draft = {**declaration.draft, **{key: after for key, (_before, after) in moved.items()}}
    declaration.submitted = now.data
    declaration.council_values |= {key: after for key, (_before, after) in moved.items()}
    declaration.draft = without_inapplicable(rule.fields, {k: v for k, v in draft.items() if v is not None})
    if moved.keys() & set(rule.policy.series_keys):
        declaration.series = None
    return moved


@transaction.atomic
def declaration_adjust(*, actor: User, declaration: Declaration, seen: str, values: Data, reason: str) -> None:
    """Sets what the rule leaves to the council, such as hull type and performance class."""
    review = _under_review(actor, declaration, seen)
    declaration = review.declaration
    keys = [key for key in declaration.rule.policy.council_keys if key in values]
    moved = _set_values(declaration, review.now.data, values, keys)
    if not moved:
        raise Refusal(_("Nothing has changed."))
    subject = gettext_noop("%(boat)s: the council has set some values")
    _remark(actor, declaration, gettext_noop("Set values on the declaration"), reason, subject, moved)


@transaction.atomic
def declaration_mend(*, actor: User, declaration: Declaration, revision: int, raw: Data, reason: str) -> None:
    """The council itself amends one that nobody else can, and puts it back in the queue."""
    require_council(actor)
    declaration = declaration_lock(declaration)
    if declaration.is_own_of(actor):
        raise Refusal(_("Nobody decides on their own boat or their own measurements. Leave it to another member."))
    if not may_be_mended(declaration) or revision != declaration.revision:
        raise Refusal(_("This declaration has changed since you opened the page. Read it again."))
    now, before = assess(declaration, raw), declaration.submitted or {}
    if now.blockers:
        raise Refusal(problems_text(declaration.rule, now.data, now.blockers))
    changes = differences(declaration.rule, before, now.data)
    moved = {change.field.key: [change.before, change.after] for change in changes if change.field and not change.sail}
    declaration.draft = declaration.submitted = now.data
    declaration.falls_known = [fall.pk for fall in outstanding(declaration.boat_id, declaration.rule)]
    subject = gettext_noop("%(boat)s: the council has set some values")
    _remark(actor, declaration, gettext_noop("Set values on the declaration"), reason, subject, moved)
    send_to_council(actor, declaration)


def may_be_mended(declaration: Declaration) -> bool:
    """Only an import, since the council cannot change what a person has attested or signed."""
    return declaration.is_stranded and declaration.submitted is not None and declaration.submitted_by_id is None


@transaction.atomic
def change_reclassify(*, actor: User, declaration: Declaration, seen: str, values: Data, reason: str) -> None:
    """Makes a minor change major, with its years in `values`, or a major one minor, which takes its years away."""
    review = _under_review(actor, declaration, seen)
    declaration, change = review.declaration, review.change
    if not change.alters_the_boat or change.previous is None:
        raise Refusal(_("This declaration changes nothing that is rated."))
    to_major = change.reason == Reason.MINOR
    declaration.ruled_change = Reason.MAJOR if to_major else Reason.MINOR
    years = values if to_major else change.previous.data
    moved = _set_values(declaration, review.now.data, years, declaration.rule.policy.major_change_keys)
    if classify(declaration, declaration.submitted or {}).lacks_major_years:
        raise Refusal(_("Give the years of the change’s design and relaunch."))
    heading = gettext_noop("Classed the change as major") if to_major else gettext_noop("Classed the change as minor")
    _remark(
        actor, declaration, heading, reason, gettext_noop("%(boat)s: the council has reclassified your change"), moved
    )
