"""Writing a declaration, step by step, up to the point where it is submitted."""

from collections.abc import Collection
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.models import Appointment, User
from boats.acting.instructions import Word, instruction_record
from boats.models import EDITABLE, OPEN, Declaration, Ownership, Series, Status
from boats.ownership import boat_lock, ownership_lock, require_in_service
from boats.uploads import atomic_with_files
from rules.catalogue import RULES
from rules.core.editions import Edition
from rules.core.fields import Data, Section, read_fields
from rules.core.merging import merged
from rules.core.messages import Invalid, Message, Problem
from rules.core.rating import Rating
from rules.core.rule import MOST_SAILS, Rule
from rules.display import change
from rules.forms import without_inapplicable
from rules.office import edition_for


@dataclass(frozen=True)
class Provisional:
    """A draft as it would be rated today or, if it plans work for next year, in that season."""

    data: Data
    edition: Edition
    problems: list[Problem]
    proposals: list[Message]
    rating: Rating | None
    season: int = field(default_factory=lambda: today().year)

    @property
    def blockers(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.council_decides]


def assess(declaration: Declaration, raw: Data, documents: frozenset[str] | None = None) -> Provisional:
    """With `documents`, the rule first fills in what it can propose."""
    rule = declaration.rule
    season = today().year
    if declaration.base_id and season + 1 in map(raw.get, rule.policy.planned_keys):
        season += 1
    edition = edition_for(rule, season)
    raw, proposals = (raw, []) if documents is None else rule.propose(raw, documents, edition)
    data, problems = rule.read_partly(raw, season)
    problems += [
        Problem(key, Message(gettext_noop("This year is after the %(season)s season. Correct it."), season=season - 1))
        for key, spec in rule.fields.items()
        if spec.kind == "year" and data.get(key) == season > today().year and key not in rule.policy.planned_keys
    ]
    if "name" not in data:
        problems.insert(0, Problem("name", rule.fields["name"].missing()))
    try:
        rating = None if problems else rule.compute(data, edition, season)
    except Invalid as invalid:
        rating, problems = None, list(invalid.problems)
    if declaration.status in OPEN:
        problems += rule.check_for_issue(data, declaration.follows, today())
    return Provisional(data, edition, problems, proposals, rating, season)


def documents_of(declaration: Declaration) -> frozenset[str]:
    return frozenset(declaration.ownership.attachments.values_list("kind", flat=True))


def provisional(declaration: Declaration) -> Provisional:
    return assess(declaration, _with_series(declaration, declaration.draft), documents_of(declaration))


def fixed_keys(declaration: Declaration) -> tuple[str, ...]:
    return (*declaration.rule.policy.series_keys, "series") if declaration.series_id else ()


def _with_series(declaration: Declaration, draft: Data) -> Data:
    if declaration.series is None:
        return draft
    free = {key: value for key, value in draft.items() if key not in fixed_keys(declaration)}
    whole = {**free, **declaration.series.values, "series": declaration.series.name}
    return without_inapplicable(declaration.rule.fields, whole)


def declaration_lock(declaration: Declaration) -> Declaration:
    boat_lock(declaration.boat_id)
    return Declaration.objects.select_related("boat", "ownership").get(pk=declaration.pk)


def require_status(declaration: Declaration, *allowed: Status) -> None:
    if declaration.status not in allowed:
        raise Refusal(
            _("This declaration has moved on. Its status is now: %(status)s.")
            % {"status": declaration.get_status_display()}
        )


def declaration_for_writing(actor: User, declaration: Declaration) -> Declaration:
    declaration = declaration_lock(declaration)
    require(declaration.is_written_by(actor))
    require_status(declaration, *EDITABLE)
    return declaration


def open_declaration(ownership: Ownership, rule: Rule) -> Declaration | None:
    return Declaration.objects.filter(boat=ownership.boat_id, rule_key=rule.key, status__in=OPEN).first()


def declaration_create(actor: User, ownership: Ownership, rule: Rule, draft: Data, **fields: object) -> Declaration:
    """The caller holds the boat's lock, and has checked the actor's right."""
    require_in_service(ownership)
    if open_declaration(ownership, rule):
        raise Refusal(_("This boat already has a declaration under way. Finish or withdraw it first."))
    boat = ownership.boat
    base = boat.certificates.filter(rule_key=rule.key, entry__is_current=True).first()
    # Each rule keeps its own sail number, so the boat's only starts her first declaration under one.
    named = {"name": boat.name, **({"sail_number": boat.sail_number} if boat.sail_number and not base else {}), **draft}
    audit(actor, gettext_noop("Started a declaration"), boat, boat_id=boat.pk)
    return Declaration.objects.create(
        boat=boat, ownership=ownership, rule_key=rule.key, draft=named, base=base, **fields
    )


@atomic_with_files()
def declaration_start(
    *, actor: User, ownership: Ownership, rule: Rule, draft: Data, word: Word | None = None
) -> Declaration:
    """Carries on with the open declaration, if there is one. The council does so on an owner's `word`."""
    ownership = ownership_lock(ownership)
    require((actor.is_council if word else ownership.is_managed_by(actor)) and rule.policy.declared_by == "owner")
    series = Series.objects.filter(rule=rule.key, name=draft.get("series", "")).first()
    if series and any(draft.get(key) != value for key, value in series.values.items()):
        series = None
    declaration = open_declaration(ownership, rule) or declaration_create(actor, ownership, rule, draft, series=series)
    if word:
        declaration.instruction = instruction_record(actor, ownership, word, gettext_noop("Declared for an owner"))
        declaration.save(update_fields=["instruction"])
    return declaration


def rebase(declaration: Declaration, before: Data, after: Data) -> bool:
    """Lets the values that its writer left alone follow someone else's change. Says whether they both changed one."""
    rule = declaration.rule
    declaration.draft, clashes = merged(rule, before, after, declaration.draft)
    if declaration.submitted:
        declaration.submitted = merged(rule, before, after, declaration.submitted)[0]
    keys = (clash.field.key if clash.field and not clash.sail else "sails" for clash in clashes)
    declaration.clashes = sorted({*declaration.clashes, *keys})
    # A series would put its own figures back.
    if declaration.series and any(declaration.draft.get(k) != v for k, v in declaration.series.values.items()):
        declaration.series = None
    declaration.revision += 1
    return bool(clashes)


def _store(declaration: Declaration, draft: Data) -> None:
    declaration.draft = _with_series(declaration, draft)
    declaration.revision += 1
    declaration.save()
    if not declaration.boat.is_public and "name" in draft:
        declaration.boat.call(draft["name"], draft.get("sail_number", ""))
        declaration.boat.save()


def _proposed(declaration: Declaration, draft: Data, key: str) -> object:
    afresh = {other: value for other, value in draft.items() if other != key}
    return declaration.rule.propose(afresh, frozenset(), edition_for(declaration.rule))[0].get(key)


@transaction.atomic
def section_save(
    *,
    actor: User,
    declaration: Declaration,
    section: Section,
    typed: Data,
    propose_again: bool = False,
    dropped: Collection[str] = (),
) -> list[Problem]:
    """Keeps every value that can be read, even beside one that cannot, and returns what is wrong in this section."""
    declaration = declaration_for_writing(actor, declaration)
    rule, old = declaration.rule, declaration.draft
    typed = {key: value for key, value in typed.items() if key in section.fields and key not in fixed_keys(declaration)}
    others = {key: value for key, value in old.items() if key not in typed and key not in dropped}
    shown = without_inapplicable(rule.fields, {**others, **typed})
    values, problems = read_fields([section.fields[key] for key in typed], shown, context=others)
    unread = {problem.field for problem in problems}
    kept = {key: old[key] for key in unread if key in old and typed[key]}
    draft = without_inapplicable(rule.fields, {**others, **kept, **values})
    for group in section.groups:
        if propose_again or any(draft.get(f.key, f.default) != old.get(f.key, f.default) for f in group.fields):
            draft = {key: value for key, value in draft.items() if key not in group.proposed_keys}
    for key, spec in section.fields.items():
        if (
            spec.leads_to
            and _proposed(declaration, draft, spec.leads_to) != _proposed(declaration, old, spec.leads_to)
            and draft.get(key) != old.get(key)
        ):
            draft.pop(spec.leads_to, None)
    _store(declaration, draft)
    return problems + [
        p for p in provisional(declaration).blockers if p.sail is None and p.field in typed.keys() - unread
    ]


@transaction.atomic
def series_pick(*, actor: User, declaration: Declaration, series: Series | None) -> None:
    declaration = declaration_for_writing(actor, declaration)
    # A certified boat keeps the name, by which the council is shown that her hull departs from her series' (D.1.4).
    if declaration.series and not series and not declaration.base_id:
        declaration.draft.pop("series", None)
    declaration.series = series
    _store(declaration, declaration.draft)


def _sails(declaration: Declaration, index: int | None, kind: str) -> list[Data]:
    sails = list(declaration.draft.get("sails", []))
    if index is not None and (index >= len(sails) or sails[index]["kind"] != kind):
        raise Refusal(_("The list of sails has changed since this page was opened. Go back to it."))
    return sails


@transaction.atomic
def sail_save(*, actor: User, declaration: Declaration, index: int | None, typed: Data) -> list[Problem]:
    """Adds a sail or, with an index, replaces one. A sail with a problem is not stored."""
    declaration = declaration_for_writing(actor, declaration)
    sails = _sails(declaration, index, typed["kind"])
    position = len(sails) if index is None else index
    if position >= MOST_SAILS:
        raise Refusal(_("Too many sails. List at most %(most)s.") % {"most": MOST_SAILS})
    sail, problems = declaration.rule.read_sail(typed, position)
    # Going back a page and sending it again must not add the sail twice.
    if not problems and not (index is None and sail in sails):
        sails[position : position + 1] = [sail]
        _store(declaration, {**declaration.draft, "sails": sails})
    return [Problem(problem.field, problem.message) for problem in problems]


@transaction.atomic
def sails_save(
    *,
    actor: User,
    declaration: Declaration,
    sails: list[Data],
    seen: list[Data] | None = None,
    warned_of: int | None = None,
) -> list[Data]:
    """Her whole list, finished or not. What has been saved since `seen` was is kept, unless she changed it too.

    That is refused, except at the revision that she has been `warned_of`: there, hers stands.
    """
    declaration = declaration_for_writing(actor, declaration)
    stored = declaration.draft.get("sails", [])
    if seen is not None and stored not in (seen, sails):
        both, clashes = merged(declaration.rule, {"sails": seen}, {"sails": stored}, {"sails": sails})
        if clashes and warned_of != declaration.revision:
            theirs = (change(declaration.rule, clash) for clash in clashes)
            raise Refusal(
                _("“%(value)s” was saved here after this page was opened. Save again to keep yours.")
                % {"value": "; ".join(f"{row['label']} {row['after']}" for row in theirs)}
            )
        sails = both["sails"]
    if len(sails) > MOST_SAILS:
        raise Refusal(_("Too many sails. List at most %(most)s.") % {"most": MOST_SAILS})
    if sails != stored:
        _store(declaration, {**declaration.draft, "sails": sails})
    return sails


@transaction.atomic
def sail_rows_keep(*, actor: User, declaration: Declaration, rows: Data | None) -> None:
    """Sails that are empty or removed, and figures that cannot be read, are still there when she comes back."""
    declaration = declaration_for_writing(actor, declaration)
    declaration.sail_rows = rows
    declaration.save(update_fields=["sail_rows"])


@transaction.atomic
def sail_remove(*, actor: User, declaration: Declaration, index: int, revision: int) -> None:
    """The revision stops a double click from removing the next sail too."""
    declaration = declaration_for_writing(actor, declaration)
    if revision == declaration.revision:
        sails = [sail for position, sail in enumerate(declaration.draft.get("sails", [])) if position != index]
        _store(declaration, {**declaration.draft, "sails": sails})


@transaction.atomic
def declaration_reopen(*, actor: User, declaration: Declaration) -> None:
    declaration = declaration_lock(declaration)
    require(declaration.is_written_by(actor))
    require_status(declaration, Status.SUBMITTED, Status.APPROVED)
    declaration.status = Status.DRAFT
    _store(declaration, declaration.draft)
    audit(actor, gettext_noop("Took back a declaration"), declaration.boat, boat_id=declaration.boat_id)


def may_withdraw(user: User, declaration: Declaration) -> bool:
    by_council = user.is_council and declaration.is_stranded
    return by_council or declaration.is_written_by(user) or declaration.ownership.is_managed_by(user)


def stranded() -> list[Declaration]:
    """Those that only the council can move on. The query narrows the search, and each row has the last word."""
    measurers = Appointment.current().values("user")
    by_measurer = [key for key, rule in RULES.items() if rule.policy.declared_by == "measurer"]
    found = Declaration.objects.filter(
        Q(is_with_measurer=True) & ~Q(measurer__in=measurers)
        | Q(is_with_measurer=False) & (Q(ownership__owner=None) | Q(rule_key__in=by_measurer)),
        status__in=(*EDITABLE, Status.APPROVED),
        instruction=None,
    )
    return [d for d in found.select_related("boat", "ownership").order_by("created_at")[:50] if d.is_stranded]


@transaction.atomic
def declaration_withdraw(*, actor: User, declaration: Declaration) -> None:
    declaration = declaration_lock(declaration)
    require(may_withdraw(actor, declaration))
    require_status(declaration, *OPEN)
    declaration.status = Status.WITHDRAWN
    declaration.save()
    audit(actor, gettext_noop("Withdrew a declaration"), declaration.boat, boat_id=declaration.boat_id)
