"""A row about a boat that the office already has."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.audit import audit
from accounts.models import User
from boats.declarations import open_declaration
from boats.models import Boat, Declaration, Ownership, Status, Work
from boats.ownership import lookalikes, ownership_lock
from certificates.falls.outstanding import outstanding
from certificates.fleet.addresses import contact_take
from certificates.fleet.extras import extras_take
from certificates.fleet.figures import Past, may_be_another_boat, name_of, statement_of, with_changes
from certificates.fleet.owners import owner_changes
from certificates.issuing import current_certificate
from certificates.models import Cause, Entry, FleetRow, Statement
from certificates.past.completing import to_complete
from certificates.past.ratings import old_numbers_of, once_numbered
from rules.catalogue import RULES
from rules.core.compare import differences, pair_sails
from rules.core.fields import Data
from rules.core.messages import Message
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files.headings import cell_text
from rules.files.row_sails import is_added_to
from rules.forms import without_inapplicable

_MOVED = gettext_noop("She has changed since the file was checked. Send it again.")
_SOLD = gettext_noop("She has been sold, so her figures are not updated. Her new owner must declare her.")


def _only(boats: Iterable[Boat]) -> Boat | None:
    kept = {boat.kept for boat in boats if not boat.kept.is_removed}
    return kept.pop() if len(kept) == 1 else None


def _by_number(record: Data) -> Boat | None:
    boats, number = Boat.objects.all(), cell_text(record.get("certificate", "")).replace("\0", "").strip()
    with suppress(ValueError):
        if found := _only(boats.filter(pk=UUID(str(record.get("boat_id", ""))))):
            return found
    if not any(map(str.isdigit, number)):
        # "Pending" and the like.
        return None
    return _only(boats.filter(entries__number=number)) or _only(boats.filter(pk__in=once_numbered(number)))


def boat_meant(raw: Data, record: Data) -> Boat | None:
    """By her id, or a certificate's number, new or old. Or else the only one whose sail number does not differ, and who
    has the row's name or, failing that, had it in an earlier file or on a certificate."""
    if found := _by_number(record):
        return found
    name, sail = (fold(cell_text(raw.get(key, ""))) for key in ("name", "sail_number"))

    def fits(sail_key: str) -> bool:
        return sail_key == sail or not (sail and sail_key)

    if not (alike := [boat for boat in lookalikes(name, "")[:20] if fits(boat.sail_key)]):
        filed = Statement.objects.filter(name_key=name).values_list("ownership__boat", "sail_key")
        certified = Entry.objects.filter(sort_key=name.encode().hex()[:240]).values_list("boat", "sail_key")
        alike = list(Boat.objects.filter(pk__in=[pk for pk, key in (*filed, *certified) if name and fits(key)]))
    found = _only(alike)
    return None if found and _is_known_by_another_number(found, record) else found


def _is_known_by_another_number(boat: Boat, record: Data) -> bool:
    """For a boat with no figures to compare. The row's number, if it has one, is known to be nobody's."""
    has_a_number = any(map(str.isdigit, cell_text(record.get("certificate", ""))))
    has_only_a_past = any(to_complete(boat.pk, rule) for rule in RULES.values())
    return has_a_number and has_only_a_past and bool(old_numbers_of(boat.pk))


def _waiting_import(ownership: Ownership, rule: Rule) -> Declaration | None:
    waiting = open_declaration(ownership, rule)
    return waiting if waiting and waiting.status == Status.SUBMITTED and waiting.submitted_by_id is None else None


def _last_import(ownership: Ownership, rule: Rule) -> Declaration | None:
    """It may have been refused, or closed by a sale."""
    imports = ownership.boat.declarations.filter(rule_key=rule.key, submitted_by=None, submitted_at__isnull=False)
    return imports.order_by("created_at").last() or to_complete(ownership.boat_id, rule)


def figures_held(ownership: Ownership, rule: Rule) -> Data | None:
    waiting, certificate = _waiting_import(ownership, rule), current_certificate(ownership.boat_id, rule)
    if waiting or certificate is None:
        declaration = open_declaration(ownership, rule) or _last_import(ownership, rule)
        if declaration and declaration.submitted:
            return dict(declaration.submitted)
        return kept.draft if (kept := to_complete(ownership.boat_id, rule)) else None
    return certificate.data


def overlaid(
    rule: Rule,
    held: Data,
    raw: Data,
    columns: Collection[str],
    has_columns: Callable[[Data], bool] = lambda _sail: False,
) -> Data:
    """An empty cell or a missing column changes nothing. A sail goes only if the row has others, and room for it."""
    both = {**held, **raw}
    if rule.sail_kinds:
        old, new = held["sails"], raw["sails"]
        read = [rule.read_sail(sail, 0)[0] for sail in new]
        pairs = pair_sails(old, [{"kind": ""} if is_added_to(old, sail) else sail for sail in read])
        has_room = {kind for kind in rule.sail_kinds if new and any(c.startswith(f"{kind}1_") for c in columns)}
        unpaired = [sail for place, sail in enumerate(old) if place not in pairs.values()]
        kept = [sail for sail in unpaired if sail["kind"] not in has_room and not (new and has_columns(sail))]
        both["sails"] = [(old[pairs[place]] if place in pairs else {}) | sail for place, sail in enumerate(new)] + kept
    applying = without_inapplicable(rule.fields, both)
    return {key: value for key, value in both.items() if key in raw or key in applying}


def _attested_year(ownership: Ownership, rule: Rule) -> int | None:
    former = _waiting_import(ownership, rule) or current_certificate(ownership.boat_id, rule)
    former = former or _last_import(ownership, rule)
    return former.attested_year if former else None


def attested_year_of(row: FleetRow, rule: Rule) -> int | None:
    """Hers, once the row is taken as planned."""
    assert row.target and row.update
    return row.update["attested"][1] if row.update["attested"] else _attested_year(row.target, rule)


def update_plan(
    row: FleetRow, rule: Rule, given: Collection[str], choices: Mapping[str, str], is_whole: bool = False
) -> Data:
    """Notes on the row what is asked and what was chosen, and gives the figures that she would then have.

    `given` are the keys that the row has, and `is_whole` says that they are a declaration by themselves.
    """
    assert row.target and row.before and row.data
    past, owner = Past(row.target.boat, rule, row.record.get("certificate", "")), owner_changes(row.target, row.record)
    changes = differences(rule, row.before, row.data)
    held_year = _attested_year(row.target, rule) or 0
    year = row.record.get("attested_year", held_year)
    is_sent_again = FleetRow.objects.filter(fingerprint=row.fingerprint, declaration__isnull=False).exists()
    asked = list(map(name_of, changes)) if year < held_year or is_sent_again else past.to_ask(row.before, changes)
    taken = [change for change in changes if name_of(change) not in asked or choices.get(name_of(change)) == "file"]
    # JCH A.12.2: only an attestation of the whole declaration restarts her renewals.
    is_attested_anew = bool(rule.policy.renewals) and year > max(held_year, past.attested_year)
    is_of_the_whole = is_whole and len(taken) == len(changes)
    if is_attested_anew and not is_of_the_whole:
        unused = gettext_noop("Its year of attestation is not used, since the row does not give all her figures.")
        row.notes.append(Message(unused).to_json())
    is_declined = choices.get("row") == "decline"
    row.update = {
        "proposed": row.data,
        "said": past.after(row.before, row.data, given),
        "asked": asked,
        "choices": dict(choices),
        "attested": [held_year, year] if is_attested_anew and is_of_the_whole else None,
        "may_be_another_boat": may_be_another_boat(rule, row.before, row.data),
        "names_another": owner.names_another(choices),
        "differs": bool(changes or owner.details or owner.note or is_attested_anew),
    }
    return row.before if is_declined else with_changes(rule, row.before, taken)


def is_declared_anew(row: FleetRow) -> bool:
    """Whether the row, as planned, has anything for the council's queue."""
    assert row.update and row.before and row.data
    is_attested = row.update["attested"] and row.update["choices"].get("row") != "decline"
    return bool(is_attested or differences(RULES[row.rule_key], row.before, row.data))


def why_not_declared(ownership: Ownership, rule: Rule) -> str:
    if ownership.retired_on:
        return gettext_noop("She is retired, so her figures are not updated.")
    if _waiting_import(ownership, rule) is None and open_declaration(ownership, rule):
        return gettext_noop("She has a declaration under way, so her figures are not updated.")
    is_sold = any(fall.cause == Cause.SALE for fall in outstanding(ownership.boat_id, rule))
    if is_sold and rule.policy.declared_by == "owner":
        return _SOLD
    return ""


def _declare(
    actor: User | None, ownership: Ownership, rule: Rule, data: Data, attested_year: int | None, is_to_complete: bool
) -> Declaration:
    waiting, base = _waiting_import(ownership, rule), current_certificate(ownership.boat_id, rule)
    attested_year, earlier = attested_year or _attested_year(ownership, rule), _last_import(ownership, rule)
    if waiting:
        waiting.status = Status.WITHDRAWN
        waiting.save()
    if is_to_complete:
        ownership.boat.declarations.filter(rule_key=rule.key, status=Status.KEPT).update(status=Status.WITHDRAWN)
    audit(actor, gettext_noop("Updated a boat from a file"), ownership.boat, boat_id=ownership.boat_id)
    return Declaration.objects.create(
        boat_id=ownership.boat_id,
        ownership=ownership,
        rule_key=rule.key,
        status=Status.KEPT if is_to_complete else Status.SUBMITTED,
        submitted_at=None if is_to_complete else timezone.now(),
        draft=data,
        submitted=None if is_to_complete else data,
        base=base,
        work=Work.NONE if base else "",
        attested_year=attested_year,
        old_number=earlier.old_number if earlier and not base else "",
        falls_known=[fall.pk for fall in outstanding(ownership.boat_id, rule)],
    )


def row_apply(actor: User | None, row: FleetRow) -> None:
    """New figures become a declaration in the queue, and count like an owner's correction."""
    assert row.target and row.data is not None and row.before is not None
    ownership, rule, record = ownership_lock(row.target, even_if_removed=True), RULES[row.rule_key], row.record
    row.record = {}
    if ownership.until or ownership.boat.is_removed or row.update is None:
        row.notes.append(Message(_MOVED).to_json())
        return
    is_declined = row.update["choices"].get("row") == "decline"
    heard = [] if is_declined else extras_take(actor, ownership, rule.key, record)
    said, owner = row.update["said"], contact_take(row, ownership, record, actor)
    year = row.update["attested"] and row.update["attested"][1]
    if is_declared_anew(row):
        has_moved = figures_held(ownership, rule) != row.before
        if why := why_not_declared(ownership, rule) or (_MOVED if has_moved else ""):
            row.notes.append(Message(why).to_json())
            if why != _SOLD:
                # Its figures were not heard, so they are still news the next time.
                said, year = Past(ownership.boat, rule).base or row.before, None
        else:
            row.declaration = _declare(actor, ownership, rule, row.data, year, row.is_to_complete)
    statement_of(ownership, rule.key, said, owner, year, heard).save()
