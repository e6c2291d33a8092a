"""The preview of a fleet file: what each row says, and what is wrong or doubtful in it. Nothing is stored here."""

import hashlib
import json
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice
from uuid import uuid4

from django.db.models import Q

from accounts.calendar import today
from boats.models import Boat, Ownership
from certificates.fleet import comparing, extras, folding, updating
from certificates.fleet.addresses import ownership_of
from certificates.fleet.mapping import FOR_A_MISSING_COLUMN
from certificates.fleet.records import record_of
from certificates.models import Certificate, FleetRow
from certificates.past.completing import has_lapsed, to_complete
from rules import catalogue, office
from rules.core.editions import Edition, in_force
from rules.core.fields import Data, read_fields
from rules.core.messages import BadValue, Invalid, Message, Problem, _
from rules.core.numbers import plain
from rules.core.rule import Rule
from rules.core.typed import fold, is_blank
from rules.display import finding_message, spellings
from rules.files import fleet
from rules.files.row_sails import is_measured_by, is_unmeasured
from rules.files.tables import Flaw

BATCH = 200


def fingerprint(rule_key: str, data: Data) -> str:
    """The same however the file was saved, and whatever the order of the sails."""
    sails = sorted(json.dumps(sail, sort_keys=True) for sail in data.get("sails", []))
    return hashlib.sha256(json.dumps([rule_key, {**data, "sails": sails}], sort_keys=True).encode()).hexdigest()


def imported_already(fingerprints: list[str]) -> set[str]:
    rows = FleetRow.objects.filter(fingerprint__in=fingerprints, declaration__isnull=False)
    return set(rows.values_list("fingerprint", flat=True))


def _as_text(cell: object) -> str:
    return "#" if isinstance(cell, Flaw) else plain(cell) if isinstance(cell, float) else str(cell).replace("\0", "")


def _beyond_what_is_missing(raw: Data, problems: list[Problem]) -> list[Problem]:
    def is_missing(problem: Problem) -> bool:
        given = raw if problem.sail is None else raw["sails"][problem.sail]
        return problem.field == "sails" or is_blank(given.get(problem.field))

    return [problem for problem in problems if not is_missing(problem)]


def _may_be_partial(row: fleet.FleetRow, rule: Rule, record: Data, target: Ownership | None) -> bool:
    """Whether she can come in with figures missing, for her owner to complete. Otherwise a gap is a slip."""
    if rule.policy.declared_by != "owner":
        return False
    if target:
        return to_complete(target.boat_id, rule) is not None
    has_no_sail = not row.raw.get("sails") and ("past" in record or "sail_area" in row.record)
    return bool(row.areas) or has_no_sail or has_lapsed(rule, record["attested_year"])


def _attested_by_default(raw: Data, record: Data, season: int) -> int:
    """The row's season or, if it gives none, that of her last rating. One with no season is her present one."""
    if "season" in raw or "past" not in record:
        return season
    return int(record["past"][-1]["season"] or season)


def _who_she_is(record: Data) -> Data:
    marks = [record.get(key) for key in ("certificate", "boat_id", "owner_name")]
    return {"marks": marks if any(marks) else record.get("past")}


class _Checker:
    def __init__(self, updates: bool = False, mends: fleet.Mends | None = None) -> None:
        self.updates, self.mends, self.targets = updates, mends or {}, set[object]()
        self.rules, self.year = office.offered_rules(), today().year
        self.editions = cache(office.editions_of)
        self.seen: set[int] = set()
        self.first_row_with: dict[int, int] = {}
        self.first_number_with: dict[int, int] = {}

    def read(self, row: fleet.FleetRow) -> FleetRow:
        checked = FleetRow(
            number=row.number, name=" ".join(str(row.raw.get("name", "")).replace("\0", "").split())[:120]
        )
        if row.fault:
            flawed = (heading for heading, cell in zip(row.header, row.cells, strict=False) if isinstance(cell, Flaw))
            checked.errors = [[next(flawed, ""), row.fault.message.to_json()]]
        else:
            try:
                self._rate(row, checked)
            except Invalid as invalid:
                checked.errors = [[row.heading_of(p), p.message.to_json()] for p in invalid.problems]
        if checked.errors and row.earlier_rows:
            hint = _("Her earlier ratings, on rows %(rows)s, come in only with this row. Send them again with it.")
            checked.errors.append(["", Message(hint, rows=", ".join(map(str, row.earlier_rows))).to_json()])
        if checked.errors:
            checked.cells = [_as_text(cell) for cell in row.cells]
        return checked

    def _choices(self, row: fleet.FleetRow) -> dict[str, str]:
        """What the council has said of the row. Its mended cells are beside these, under their places."""
        return {name: said for name, said in self.mends.get(str(row.number), {}).items() if not name.isdecimal()}

    def _find_target(self, row: fleet.FleetRow, rule: Rule, checked: FleetRow) -> None:
        choices = self._choices(row)
        is_another = "new" in choices or choices.get("row") == "new"
        boat = None if is_another else updating.boat_meant(row.raw, row.record)
        ownership = boat.current_ownership() if boat and (boat.pk, rule.key) not in self.targets else None
        if ownership and (held := updating.figures_held(ownership, rule)):
            self.targets.add((ownership.boat_id, rule.key))
            checked.target, checked.before, checked.name = ownership, held, checked.name or held["name"]
            measured = [sail for sail in held.get("sails", []) if not is_unmeasured(rule, sail)]
            if row.areas and measured:
                # An area adds nothing to the measurements that the office has.
                row.raw, row.sail_names = {**row.raw, "sails": []}, []
            has_columns = partial(is_measured_by, rule, row.headings)
            row.raw = updating.overlaid(rule, held, row.raw, row.headings, has_columns)
            row.sail_names += [sail["kind"] for sail in row.raw.get("sails", [])[len(row.sail_names) :]]

    def _envelope(self, row: fleet.FleetRow) -> tuple[Rule, Edition | None, int]:
        """A row from the past may name an edition, or a season, for which we hold none."""
        try:
            return catalogue.read_envelope(row.raw, self.year, self.editions, self.rules)
        except Invalid:
            rule = self.rules[row.raw["rule"]]
            named, unread = read_fields([catalogue.SEASON, catalogue.EDITION], row.raw)
            season = named.get("season", self.year)
            is_rated = any(head.value in row.record for head in rule.headline)
            if unread or season > self.year or not (is_rated or season < rule.editions[0].first_season):
                raise
            return rule, None, season

    def _rate(self, row: fleet.FleetRow, checked: FleetRow) -> None:
        for name, said in self._choices(row).items():
            if name.startswith(FOR_A_MISSING_COLUMN):
                row.raw.setdefault(name.removeprefix(FOR_A_MISSING_COLUMN), said)
        rule, edition, season = self._envelope(row)
        notes: list[Message] = []
        record, unread = record_of(rule, row, self.year, notes)
        as_written = row.raw
        if self.updates:
            self._find_target(row, rule, checked)
        if checked.target and checked.target.contact_name == row.record.get("owner_name"):
            # The office has the whole cell for her name, as it had before a cell could hold two owners.
            record["owner_name"] = checked.target.contact_name
        if not checked.target:
            record.setdefault("attested_year", min(_attested_by_default(as_written, record, season), self.year))
        data, gaps = rule.read_partly(row.raw, min(season, self.year))
        may_be_partial = _may_be_partial(row, rule, record, checked.target)
        faults = _beyond_what_is_missing(row.raw, gaps) if may_be_partial else gaps
        if faults := [*faults, *unread, *self._check_for_issue(rule, data)]:
            raise Invalid(*faults)
        checked.rule_key, checked.data, checked.record = rule.key, data, record
        checked.fingerprint = self._fingerprint(rule, data, record, bool(gaps))
        if checked.target:
            gaps = self._plan(row, rule, checked, as_written, may_be_partial)
            checked.record = extras.news_in(record, checked.target, rule.key, notes)
        checked.notes += [note.to_json() for note in notes]
        self._judge(rule, checked, bool(gaps), may_be_partial, comparing.last_rating(rule, record, edition, season))

    def _fingerprint(self, rule: Rule, data: Data, record: Data, is_partial: bool) -> str:
        """A few figures do not tell two boats apart, and nor do all of them, for sisters under two numbers."""
        of_her_figures, number = fingerprint(rule.key, data), record.get("certificate", "")
        has_a_sister = False
        if any(map(str.isdigit, number)):
            has_a_sister = self.first_number_with.setdefault(hash(of_her_figures), hash(number)) != hash(number)
        return fingerprint(rule.key, data | _who_she_is(record)) if is_partial or has_a_sister else of_her_figures

    def _judge(self, rule: Rule, checked: FleetRow, is_partial: bool, may_be_partial: bool, old: Data | None) -> None:
        assert checked.data
        year = checked.record.get("attested_year")
        if checked.target:
            # A boat with a certificate, or one in the queue, stays with the council however old the row.
            year = updating.attested_year_of(checked, rule) if may_be_partial else None
        checked.is_to_complete = is_partial or has_lapsed(rule, year)
        if checked.is_to_complete:
            why = (
                _("Some of her measurements are missing. She comes in with no certificate, for her owner to complete.")
                if is_partial
                else _("It was attested in %(year)s, too long ago for a certificate. Her owner is asked to confirm it.")
            )
            checked.notes += [] if checked.is_known else [Message(why, year=year or 0).to_json()]
            return
        editions = self.editions(rule)
        rating = rule.compute(checked.data, in_force(editions, self.year) or editions[0], self.year)
        checked.rating = rating.values[rule.main_value]
        if not checked.is_known:
            checked.doubts = [finding_message(rule, checked.data, found).to_json() for found in rating.findings] or None
        if old:
            comparing.compare(checked, rule, old, rating, editions)

    def _plan(
        self, row: fleet.FleetRow, rule: Rule, checked: FleetRow, as_written: Data, may_be_partial: bool
    ) -> list[Problem]:
        """Gives what she would still lack, if she `may_be_partial`."""
        given = [key for key, value in as_written.items() if value != []]
        is_whole = not rule.read_partly(as_written, self.year)[1]
        planned = updating.update_plan(checked, rule, given, self._choices(row), is_whole)
        # The same figures may come back in a later file, after others.
        checked.fingerprint = uuid4().hex
        checked.data, problems = rule.read_partly(planned, self.year)
        if faults := _beyond_what_is_missing(planned, problems) if may_be_partial else problems:
            # Some values are the office's and some the file's, so no one column is at fault.
            raise Invalid(*(Problem(problem.field, problem.message) for problem in faults))
        checked.is_known = not updating.is_declared_anew(checked)
        return problems

    def _check_for_issue(self, rule: Rule, data: Data) -> Iterator[Problem]:
        yield from rule.check_for_issue(data, None, today())
        if "name" not in data:
            yield Problem("name", rule.fields["name"].missing())

    def look_for_twins(self, batch: list[FleetRow]) -> None:
        rows = [row for row in batch if row.data and not row.target_id]
        keys = {row.number: (fold(row.data["name"]), fold(row.data.get("sail_number", ""))) for row in rows if row.data}
        names, sails = ({pair[side] for pair in keys.values()} - {""} for side in (0, 1))
        boats = list(Boat.objects.filter(Q(name_key__in=names) | Q(sail_key__in=sails), is_removed=False))
        by_name, by_sail = (
            {boat.name_key: boat for boat in boats},
            {boat.sail_key: boat for boat in boats if boat.sail_key},
        )
        issued = Certificate.objects.filter(number__in=[row.record.get("certificate", "") for row in rows])
        known = imported_already([row.fingerprint for row in rows])
        known |= {fingerprint(rule, json.loads(data)) for rule, data in issued.values_list("rule_key", "data_json")}
        for row in rows:
            # Hashes, not texts: a hundred thousand rows must fit in little memory.
            row.is_known = row.fingerprint in known or hash(row.fingerprint) in self.seen
            self.seen.add(hash(row.fingerprint))
            name, sail = keys[row.number]
            clues = [hash((row.rule_key, side, key)) for side, key in enumerate((name, sail)) if key]
            earlier = min((self.first_row_with.setdefault(clue, row.number) for clue in clues), default=row.number)
            if row.is_known:
                _keep_its_news(row)
                continue
            if twin := by_sail.get(sail) or by_name.get(name):
                hint = _("The office already has %(boat)s, with this name or sail number.")
                row.twin = Message(hint, boat=f"{twin} {twin.sail_number}".strip()).to_json()
            elif earlier != row.number:
                row.twin = Message(_("Row %(row)s has the same name or sail number."), row=earlier).to_json()


def _keep_its_news(row: FleetRow) -> None:
    """For a row whose figures the office has, in a file that is not an update."""
    notes: list[Message] = []
    if any(key in row.record for key in extras.KEYS) and (ownership := ownership_of(row)):
        row.record = extras.news_in(row.record, ownership, row.rule_key, notes)
    if row.is_to_complete:
        # She does not come in again.
        row.is_to_complete, row.notes = False, []
    row.notes += [note.to_json() for note in notes]


def checked_batches(
    content: bytes,
    left_out: list[Message] | None = None,
    reading: fleet.Reading | None = None,
    mends: fleet.Mends | None = None,
    updates: bool = False,
) -> Iterator[list[FleetRow]]:
    """Rows that are not yet saved. Raises `BadValue` if the file as a whole cannot be read."""
    checker = _Checker(updates, mends)
    left_out, is_empty = [] if left_out is None else left_out, True
    read = partial(fleet.read_fleet, content, checker.rules, spellings, reading=reading, mends=mends)
    rows = folding.one_row_a_boat(read(left_out), read, left_out)
    while batch := [checker.read(row) for row in islice(rows, BATCH)]:
        checker.look_for_twins(batch)
        is_empty = False
        yield batch
    if is_empty:
        raise BadValue(_("This file holds no declaration."))
