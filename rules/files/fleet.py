"""A fleet as a table, one boat a row. A sail's columns are named by kind and number: `headsail2_hlu`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any

from rules.catalogue import EDITION, SEASON
from rules.core.fields import Choice, Data, Field, text
from rules.core.messages import BadValue, Problem, _, excerpt
from rules.core.rule import MOST_SAILS, Rule
from rules.core.typed import fold, is_blank
from rules.files.tables import read_table

Spellings = Callable[[str], Iterable[str]]
RECORD = (
    text("certificate", _("Certificate number"), high=40),
    Field("attested_year", _("Year attested"), "year", required=False),
    text("owner_email", _("Owner’s email"), high=254),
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


@dataclass
class FleetRow:
    number: int
    raw: Data = field(default_factory=dict)
    record: Data = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    sail_names: list[str] = field(default_factory=list)
    fault: BadValue | None = None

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
    return {fold(word): c.value for c in spec.choices if spec.kind == "choice" for word in spellings(c.label)}


def _translated(spec: Field, cell: Any, spellings: Spellings) -> Any:
    return _answers(spec, spellings).get(fold(cell), cell) if spec.choices and isinstance(cell, str) else cell


def read_fleet(content: bytes, rules: Mapping[str, Rule], spellings: Spellings) -> Iterator[FleetRow]:
    known = {key: _headings(rule, spellings) for key, rule in rules.items()}
    table = read_table(content, lambda heading: any(fold(heading[:200]) in headings for headings in known.values()))
    if not table.header:
        raise BadValue(_("No row names the columns. Start from the template."))
    layouts = _layouts(table.header, known)
    first = next(iter(rules))
    rule_at = next((i for i, column in enumerate(layouts[first]) if column and column.name == "rule"), None)
    asks_rule = rule_field(rules.values())
    headings = {
        key: {c.name: h for c, h in zip(layout, table.header, strict=True) if c} for key, layout in layouts.items()
    }
    unchecked = dict(layouts)
    for number, cells in table.rows:
        try:
            named = cells[rule_at] if rule_at is not None and rule_at < len(cells) else None
            key = first if is_blank(named) else asks_rule.read(_translated(asks_rule, named, spellings))
            row = _row(
                FleetRow(number, headings=headings[key]), rules[key], layouts[key], table.header, cells, spellings
            )
        except BadValue as fault:
            row = FleetRow(number, fault=fault)
        else:
            if unchecked.pop(key, None):
                _require_each_once(layouts[key])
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

    layouts = {key: [meaning(name, headings) for name in folded] for key, headings in known.items()}
    for position, heading in enumerate(header):
        if heading and not any(layout[position] for layout in layouts.values()):
            names = {column.name for headings in known.values() for column in headings.values() if column.number <= 3}
            nearest = get_close_matches(heading[:60].lower(), names, n=1, cutoff=0)[0]
            hint = _("The column “%(column)s” is not known. Remove it, or rename it: did you mean “%(nearest)s”?")
            raise BadValue(hint, column=excerpt(heading), nearest=nearest)
    return layouts


def _require_each_once(layout: list[Column | None]) -> None:
    for name, times in Counter(column.name for column in layout if column).items():
        if times > 1:
            raise BadValue(_("Two columns mean “%(column)s”. Keep one."), column=name)


def _row(
    row: FleetRow, rule: Rule, layout: list[Column | None], header: list[str], cells: list[Any], spellings: Spellings
) -> FleetRow:
    sails: dict[tuple[str, int], Data] = {}
    for column, heading, cell in zip(layout, header, cells, strict=False):
        if cell == "":
            continue
        if column is None:
            raise BadValue(
                _("The column “%(column)s” is not part of this boat’s rule. Leave it empty."), column=heading
            )
        value = _translated(column.field, cell, spellings)
        if column.number:
            sails.setdefault((column.place, column.number), {"kind": column.place})[column.field.key] = value
        else:
            (row.record if column.place == "record" else row.raw)[column.field.key] = value
    row.raw["rule"] = rule.key
    if rule.sail_kinds:
        order = sorted(sails, key=lambda sail: (list(rule.sail_kinds).index(sail[0]), sail[1]))
        row.raw["sails"], row.sail_names = (
            [sails[sail] for sail in order],
            [f"{kind}{number}" for kind, number in order],
        )
    return row
