"""A fleet as a table, one boat a row. A sail's columns are named by kind and number: `headsail2_hlu`."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from rules.catalogue import EDITION, SEASON
from rules.core.fields import Choice, Data, Field, text
from rules.core.messages import BadValue, Message, Problem, _, excerpt, listing
from rules.core.rule import MOST_SAILS, Rule
from rules.core.typed import fold
from rules.files.headings import nearest, says_total, unit_named, without_unit
from rules.files.tables import Flaw, Knows, Table, column_keys, column_letters, only_table, read_tables
from rules.files.words import everyday_words

Spellings = Callable[[str], Iterable[str]]
Mends = Mapping[str, Mapping[str, str]]
"""A row's number → a column's position → what a person has typed in its place."""
_LANGUAGES = (Choice("fr", _("French")), Choice("en", _("English")), Choice("es", _("Spanish")))
RECORD = (
    text("certificate", _("Certificate number"), high=40),
    Field("attested_year", _("Year attested"), "year", required=False),
    text("owner_email", _("Owner’s email"), high=254),
    text("owner_name", _("Owner’s name")),
    text("owner_telephone", _("Owner’s telephone"), high=40),
    text("owner_address", _("Owner’s postal address"), high=300),
    Field("owner_language", _("Owner’s language"), "choice", required=False, choices=_LANGUAGES),
    text("boat_id", _("Boat identifier"), high=60),
)
"""What a row says of the boat's record, beside her declaration."""
_ALSO = {"name": (_("Name"), _("Boat")), "owner_email": (_("Email"),), "certificate": (_("Certificate"),)}


@dataclass(frozen=True)
class Column:
    field: Field
    place: str
    """Either declaration, record, or a kind of sail."""
    number: int = 0

    @property
    def name(self) -> str:
        return f"{self.place}{self.number}_{self.field.key}" if self.number else self.field.key


@dataclass(frozen=True)
class Reading:
    """How a person has said that a file is to be read. Whatever it does not mention is read as usual."""

    sheet: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Heading → the name of a column, or nothing to leave it out. `gaff2_mau@mast=mizzen` also sets its mast."""
    units: Mapping[str, str] = field(default_factory=dict)
    """Heading → the unit of its numbers."""
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """A field's key → a folded word → the choice that it means."""


@dataclass
class FleetRow:
    number: int
    raw: Data = field(default_factory=dict)
    record: Data = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    sail_names: list[str] = field(default_factory=list)
    fault: BadValue | None = None
    cells: list[Any] = field(default_factory=list)
    header: list[str] = field(default_factory=list)

    def heading_of(self, problem: Problem) -> str:
        """The column as the file itself spells it."""
        name = problem.field if problem.sail is None else f"{self.sail_names[problem.sail]}_{problem.field}"
        return self.headings.get(name, name)


def old_ratings(rule: Rule) -> list[Field]:
    return [Field(str(head.value), head.label, symbol=head.help, high=1000, required=False) for head in rule.headline]


def rule_field(rules: Iterable[Rule]) -> Field:
    return Field("rule", _("Rule"), "choice", choices=tuple(Choice(rule.key, rule.label) for rule in rules))


def columns_of(rule: Rule, sails: Mapping[str, int]) -> list[Column]:
    """`sails` says how many of each kind to make room for."""
    return [
        *(Column(spec, "declaration") for spec in (rule_field([rule]), EDITION, SEASON)),
        *(Column(spec, "record") for spec in (*RECORD, *old_ratings(rule))),
        *(Column(spec, "declaration") for spec in rule.fields.values()),
        *(
            Column(spec, kind.key, number)
            for kind in rule.sail_kinds.values()
            for number in range(1, sails.get(kind.key, 0) + 1)
            for spec in kind.fields.values()
        ),
    ]


def flattened(data: Data) -> Data:
    cells, counts = {key: value for key, value in data.items() if key != "sails"}, Counter[str]()
    for sail in data.get("sails", []):
        counts[sail["kind"]] += 1
        cells |= {f"{sail['kind']}{counts[sail['kind']]}_{key}": value for key, value in sail.items() if key != "kind"}
    return cells


@cache
def _headings(rule: Rule, spellings: Spellings) -> dict[str, Column]:
    """Folded heading → column. A heading that could mean two columns means neither."""

    @cache
    def names(spec: Field) -> set[str]:
        labels = [word for label in (spec.label, *_ALSO.get(spec.key, ())) for word in spellings(label)]
        stems = [spec.key, spec.symbol, *labels, *(label + spec.symbol for label in labels)]
        return {fold(stem + unit) for stem in stems if stem for unit in ("", spec.unit)}

    meanings: dict[str, list[Column]] = defaultdict(list)
    columns = columns_of(rule, dict.fromkeys(rule.sail_kinds, MOST_SAILS))
    for column in columns:
        kinds = (
            {fold(k) for k in (column.place, *spellings(rule.sail_kinds[column.place].label))}
            if column.number
            else set()
        )
        stems = {
            kind + number
            for kind in kinds
            for number in {str(column.number), "" if column.number == 1 else str(column.number)}
        }
        for heading in {stem + name for stem in stems or {""} for name in names(column.field)}:
            meanings[heading].append(column)
    return {heading: found[0] for heading, found in meanings.items() if len(found) == 1} | {
        fold(c.name): c for c in columns
    }


@cache
def _answers(spec: Field, spellings: Spellings) -> dict[str, Any]:
    labels = {fold(word): c.value for c in spec.choices for word in spellings(c.label)}
    return {**everyday_words(spec), **labels} if spec.kind == "choice" else {}


def _translated(spec: Field, cell: Any, spellings: Spellings) -> Any:
    return _answers(spec, spellings).get(fold(cell), cell) if spec.choices and isinstance(cell, str) else cell


class Layout:
    """What each column of one table means under each rule, and so what each of its rows says."""

    def __init__(self, header: list[str], rules: Mapping[str, Rule], spellings: Spellings, reading: Reading) -> None:
        self.header, self.rules, self.spellings, self.reading = header, rules, spellings, reading
        known = {key: _headings(rule, spellings) for key, rule in rules.items()}
        split = [(h, "") if any(fold(h) in each for each in known.values()) else without_unit(h) for h in header]
        self.keys = column_keys(header)
        self.units = [reading.units.get(h, unit) for h, (_bare, unit) in zip(self.keys, split, strict=True)]
        names = [reading.columns.get(h, bare) for h, (bare, _unit) in zip(self.keys, split, strict=True)]
        said = [
            name.partition("@") if key in reading.columns else (name, "", "")
            for key, name in zip(self.keys, names, strict=True)
        ]
        self.implied = [dict([more.partition("=")[::2]]) if more else {} for _name, _at, more in said]
        self.columns = _layouts([name for name, _at, _more in said], known)
        self.first = next(iter(rules))
        self.rule_at = next((i for i, c in enumerate(self.columns[self.first]) if c and c.name == "rule"), None)
        self.in_use = list(rules) if self.rule_at is not None else [self.first]
        self.unread = {i for i in range(len(header)) if not any(self.columns[key][i] for key in self.in_use)}
        self._headings = {
            key: {c.name: h for c, h in zip(layout, header, strict=True) if c} for key, layout in self.columns.items()
        }
        self._unchecked = set(rules)

    def misspelt(self) -> dict[str, str]:
        """Each heading that looks like a misspelt key → that key or, if none is close, nothing."""
        rules = [self.rules[key] for key in self.in_use]
        columns = [column for rule in rules for column in columns_of(rule, dict.fromkeys(rule.sail_kinds, 4))]
        labels = ((word, c.name) for c in columns if not c.number for word in self.spellings(c.field.label))
        known = {fold(word): name for word, name in labels if len(word) > 8} | {fold(c.name): c.name for c in columns}
        sail = re.compile("|".join(rf"{kind}\d+_" for rule in rules for kind in rule.sail_kinds) or "$^")
        unknown = [h for i in sorted(self.unread) if (h := self.header[i]) and self.keys[i] not in self.reading.columns]
        return {h: close for h in unknown[:200] if (close := nearest(h, known)) or sail.match(h.lower())}

    def is_data(self, number: int, cells: list[Any], left_out: list[Message]) -> bool:
        """A row of units sets the unit of the rows below it."""
        read = {i: cell for i, cell in enumerate(cells) if cell != "" and i not in self.unread}
        if not read:
            left_out.append(Message(_("Row %(row)s is left out: it holds nothing that is read."), row=number))
        elif all(unit_named(cell) is not None for cell in read.values()):
            for position, cell in read.items():
                self.units[position] = self.reading.units.get(self.keys[position], unit_named(cell) or "")
            left_out.append(Message(_("Row %(row)s is read as the units of its columns."), row=number))
        elif any(map(says_total, cells[:8])) and not any(self._is_choice(i, cell) for i, cell in read.items()):
            left_out.append(Message(_("Row %(row)s is left out: it is a total."), row=number))
        else:
            return True
        return False

    def _is_choice(self, position: int, cell: Any) -> bool:
        columns = (self.columns[key][position] for key in self.in_use)
        return isinstance(cell, str) and not says_total(cell) and any(c and c.field.kind == "choice" for c in columns)

    def value(self, spec: Field, position: int, cell: Any) -> Any:
        if spec.kind in ("choice", "yes_no"):
            said = self.reading.words.get(spec.key, {}).get(fold(str(cell)))
            return said or _translated(spec, cell, self.spellings)
        unit = self.units[position]
        is_bare = unit and spec.unit and unit != spec.unit and re.fullmatch(r"[\d.,]+", str(cell))
        return f"{cell} {unit}" if is_bare else cell

    def flaw(self, number: int, cells: list[Any]) -> BadValue | None:
        flawed = (i for i, cell in enumerate(cells) if isinstance(cell, Flaw) and i not in self.unread)
        return next((cells[i].refusal(number, i, self.header[i]) for i in flawed), None)

    def row(self, number: int, cells: list[Any]) -> FleetRow:
        asks_rule = rule_field(self.rules.values()) if self.rule_at is not None else None
        try:
            if flaw := self.flaw(number, cells):
                raise flaw
            named = cells[self.rule_at] if self.rule_at is not None and self.rule_at < len(cells) else ""
            key = asks_rule.read(_rule_named(self.rules, named, self.spellings)) if asks_rule and named else self.first
            row = self._fill(FleetRow(number, headings=self._headings[key], cells=cells), self.rules[key])
        except BadValue as fault:
            return FleetRow(number, fault=fault, cells=cells)
        if key in self._unchecked:
            self._unchecked.remove(key)
            _require_each_once(self.columns[key])
        return row

    def _fill(self, row: FleetRow, rule: Rule) -> FleetRow:
        sails: dict[tuple[str, int], Data] = {}
        for position, (column, cell) in enumerate(zip(self.columns[rule.key], row.cells, strict=False)):
            if cell == "" or position in self.unread:
                continue
            if column is None:
                hint = _("The column “%(column)s” is not part of this boat’s rule. Leave it empty.")
                raise BadValue(hint, column=excerpt(self.header[position]))
            value = self.value(column.field, position, cell)
            if column.number:
                sails.setdefault((column.place, column.number), {"kind": column.place, **self.implied[position]})[
                    column.field.key
                ] = value
            else:
                (row.record if column.place == "record" else row.raw)[column.field.key] = value
        row.raw["rule"] = rule.key
        if rule.sail_kinds:
            order = sorted(sails, key=lambda sail: (list(rule.sail_kinds).index(sail[0]), sail[1]))
            row.raw["sails"] = [sails[sail] for sail in order]
            row.sail_names = [f"{kind}{number}" for kind, number in order]
        return row


def _rule_named(rules: Mapping[str, Rule], cell: Any, spellings: Spellings) -> Any:
    named = (key for key, rule in rules.items() if fold(str(cell)) in map(fold, (rule.prefix, *spellings(rule.label))))
    return next(named, cell)


def knows_heading(rules: Mapping[str, Rule], spellings: Spellings, reading: Reading) -> Knows:
    known = [_headings(rule, spellings) for rule in rules.values()]
    return lambda heading: heading in reading.columns or any(fold(heading[:200]) in each for each in known)


def fleet_table(
    content: bytes, rules: Mapping[str, Rule], spellings: Spellings, reading: Reading
) -> tuple[Table, list[str]]:
    """The sheet to read, and the names of the others."""
    knows = knows_heading(rules, spellings, reading)
    tables = read_tables(content, knows)
    table = next((t for t in tables if t.sheet == reading.sheet != ""), None) or only_table(tables, knows)
    if not table.header:
        raise BadValue(_("No row names the columns. Start from the template."))
    return table, [other.sheet for other in tables if other is not table]


def _require_well_spelt(layout: Layout) -> None:
    if misspelt := layout.misspelt():
        named = [
            Message(_("“%(column)s” (did you mean “%(nearest)s”?)"), column=excerpt(heading), nearest=close)
            if close
            else Message("“%(column)s”", column=excerpt(heading))
            for heading, close in misspelt.items()
        ]
        raise BadValue(_("These headings look misspelt. Mend or remove them: %(columns)s."), columns=listing(named))


def rows_of(table: Table, layout: Layout, left_out: list[Message]) -> Iterator[FleetRow]:
    """`left_out` is told of each row and column that is not read."""
    _require_well_spelt(layout)
    unsaid = sorted(layout.unread)
    for number, cells in table.rows:
        for position in [i for i in unsaid if i < len(cells) and cells[i] != ""]:
            unsaid.remove(position)
            column = excerpt(table.header[position]) or column_letters(position)
            left_out.append(Message(_("The column “%(column)s” is left out."), column=column))
        if layout.is_data(number, cells, left_out):
            yield layout.row(number, cells)


def _mended(row: tuple[int, list[Any]], mends: Mends, width: int) -> tuple[int, list[Any]]:
    number, cells = row
    if typed := mends.get(str(number)):
        cells = [typed.get(str(position), cell) for position, cell in enumerate(cells + [""] * (width - len(cells)))]
    return number, cells


def read_fleet(
    content: bytes,
    rules: Mapping[str, Rule],
    spellings: Spellings,
    left_out: list[Message] | None = None,
    reading: Reading | None = None,
    mends: Mends | None = None,
) -> Iterator[FleetRow]:
    """`left_out` is told of each sheet, column and row that is not read.

    A cell with no value stops the file, unless it is read with `mends`, and so could be mended.
    """
    left_out, reading = [] if left_out is None else left_out, reading or Reading()
    table, others = fleet_table(content, rules, spellings, reading)
    left_out += [Message(_("The sheet “%(sheet)s” is left out."), sheet=excerpt(name)) for name in others]
    layout = Layout(table.header, rules, spellings, reading)
    if mends:
        table = replace(table, rows=(_mended(row, mends, len(table.header)) for row in table.rows))
    for row in rows_of(table, layout, left_out):
        row.header = table.header
        if mends is None and row.fault and (flaw := layout.flaw(row.number, row.cells)):
            raise flaw
        yield row


def _layouts(header: list[str], known: dict[str, dict[str, Column]]) -> dict[str, list[Column | None]]:
    """What each column means under each rule."""
    folded = [fold(heading) for heading in header]
    exact = {
        name for name in folded for headings in known.values() if name in headings and fold(headings[name].name) == name
    }

    def meaning(name: str, headings: dict[str, Column]) -> Column | None:
        # "draught" is one rule's own key, and another's name for "te". Beside "te", it is the first rule's alone.
        column = headings.get(name)
        own = fold(column.name) if column else name
        return None if own != name and name in exact and own in exact else column

    return {key: [meaning(name, headings) for name in folded] for key, headings in known.items()}


def _require_each_once(layout: list[Column | None]) -> None:
    for name, times in Counter(column.name for column in layout if column).items():
        if times > 1:
            raise BadValue(_("Two columns mean “%(column)s”. Keep one."), column=name)
