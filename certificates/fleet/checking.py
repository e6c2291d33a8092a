"""The preview of a fleet file: what each row says, and what is wrong or doubtful in it. Nothing is stored here."""

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from itertools import islice
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import Q

from accounts.calendar import today
from boats.models import Boat
from certificates.fleet import updating
from certificates.models import Certificate, FleetRow
from rules import catalogue, office
from rules.core.editions import in_force
from rules.core.fields import Data, read_fields
from rules.core.messages import BadValue, Invalid, Message, Problem, _
from rules.core.numbers import fixed, plain
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.display import finding_message, spellings
from rules.files import fleet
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


class _Checker:
    def __init__(self, updates: bool = False, mends: fleet.Mends | None = None) -> None:
        self.updates, self.mends, self.targets = updates, mends or {}, set[object]()
        self.rules, self.year = office.offered_rules(), today().year
        self.editions = cache(office.editions_of)
        self.seen: set[int] = set()
        self.first_row_with: dict[int, int] = {}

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
            row.raw = updating.overlaid(rule, held, row.raw, row.headings)
            row.sail_names += [sail["kind"] for sail in row.raw.get("sails", [])[len(row.sail_names) :]]

    def _rate(self, row: fleet.FleetRow, checked: FleetRow) -> None:
        rule, edition, season = catalogue.read_envelope(row.raw, self.year, self.editions, self.rules)
        as_written = row.raw
        if self.updates:
            self._find_target(row, rule, checked)
        data, problems = rule.read_partly(row.raw, min(season, self.year))
        record, unread = read_fields([*fleet.RECORD, *fleet.old_ratings(rule)], row.record)
        problems += [*unread, *self._check_record(rule, data, record)]
        if problems:
            raise Invalid(*problems)
        checked.rule_key, checked.data, checked.fingerprint = rule.key, data, fingerprint(rule.key, data)
        checked.record = record if checked.target else {"attested_year": min(season, self.year), **record}
        if checked.target and checked.before:
            self._plan(row, rule, checked, as_written)
        current = in_force(self.editions(rule), self.year) or edition
        rating = rule.compute(checked.data, current, self.year)
        if not checked.is_known:
            found = (finding_message(rule, checked.data, finding) for finding in rating.findings)
            to_check = [*found, *self._lapse(rule, checked)]
            checked.doubts = [message.to_json() for message in to_check] or None
        now, checked.rating = rating.values, rating.values[rule.main_value]
        if old := [head for head in rule.headline if head.value in record]:
            is_the_same = (data, edition, season) == (checked.data, current, self.year)
            ours = now if is_the_same else rule.compute(data, edition, season).values
            pairs = [(head.help, *(fixed(v[str(head.value)], rule.decimals) for v in (record, ours))) for head in old]
            symbol, theirs, mine = next((pair for pair in pairs if pair[1] != pair[2]), pairs[0])
            checked.agrees = theirs == mine
            today_gives = fixed(now[str(old[0].value)], rule.decimals)
            if checked.agrees and today_gives != pairs[0][1]:
                note = _("The file’s %(theirs)s was right for %(season)s. Her new certificate will say %(ours)s.")
                checked.notes.append(
                    Message(note, theirs=float(pairs[0][1]), season=season, ours=float(today_gives)).to_json()
                )
            hint = _("%(symbol)s is %(theirs)s in the file, and %(ours)s by edition %(edition)s for %(season)s.")
            checked.comparison = Message(
                hint, symbol=symbol, theirs=float(theirs), ours=float(mine), edition=edition.name, season=season
            ).to_json()

    def _plan(self, row: fleet.FleetRow, rule: Rule, checked: FleetRow, as_written: Data) -> None:
        given = [key for key, value in as_written.items() if value != []]
        is_whole = not rule.read_partly(as_written, self.year)[1]
        planned = updating.update_plan(checked, rule, given, self._choices(row), is_whole)
        # The same figures may come back in a later file, after others.
        checked.fingerprint = uuid4().hex
        checked.data, problems = rule.read_partly(planned, self.year)
        if problems:
            # Some values are the office's and some the file's, so no one column is at fault.
            raise Invalid(*(Problem(problem.field, problem.message) for problem in problems))
        checked.is_known = not updating.is_declared_anew(checked)

    def _lapse(self, rule: Rule, checked: FleetRow) -> Iterator[Message]:
        year = checked.record.get("attested_year", self.year)
        if rule.policy.renewals and year + rule.policy.renewals < self.year:
            yield Message(_("It was attested in %(year)s, too long ago for a certificate."), year=year)

    def _check_record(self, rule: Rule, data: Data, record: Data) -> Iterator[Problem]:
        yield from rule.check_for_issue(data, None, today())
        if "name" not in data:
            yield Problem("name", rule.fields["name"].missing())
        if record.get("attested_year", 0) > self.year:
            yield Problem(
                "attested_year", Message(_("This year is after the %(season)s season. Correct it."), season=self.year)
            )
        try:
            if "owner_email" in record:
                validate_email(record["owner_email"])
        except ValidationError:
            yield Problem("owner_email", Message(_("This is not an email address. Correct it, or leave it empty.")))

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
                continue
            if twin := by_sail.get(sail) or by_name.get(name):
                hint = _("The office already has %(boat)s, with this name or sail number.")
                row.twin = Message(hint, boat=f"{twin} {twin.sail_number}".strip()).to_json()
            elif earlier != row.number:
                row.twin = Message(_("Row %(row)s has the same name or sail number."), row=earlier).to_json()


def checked_batches(
    content: bytes,
    left_out: list[Message] | None = None,
    reading: fleet.Reading | None = None,
    mends: fleet.Mends | None = None,
    updates: bool = False,
) -> Iterator[list[FleetRow]]:
    """Rows that are not yet saved. Raises `BadValue` if the file as a whole cannot be read."""
    checker = _Checker(updates, mends)
    rows, is_empty = fleet.read_fleet(content, checker.rules, spellings, left_out, reading, mends), True
    while batch := [checker.read(row) for row in islice(rows, BATCH)]:
        checker.look_for_twins(batch)
        is_empty = False
        yield batch
    if is_empty:
        raise BadValue(_("This file holds no declaration."))
