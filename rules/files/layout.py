"""What each column of one fleet table means, and so what each of its rows says."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from rules.core.fields import Data, Field
from rules.core.messages import BadValue, Message, Problem, _, excerpt
from rules.core.rule import ENVELOPE, Rule
from rules.core.typed import fold
from rules.files import named_sails
from rules.files.columns import (
    REPEATABLE,
    Column,
    Spellings,
    column_called,
    columns_of,
    heading_and_unit,
    own_headings,
    rule_field,
    with_everyday_columns,
)
from rules.files.guessing import guesses
from rules.files.headings import cell_text, nearest, says_total, unit_named, without_unit
from rules.files.row_sails import Cells, Slot, sails_in
from rules.files.tables import Flaw, column_keys
from rules.files.words import everyday_words, opposite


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
    past: dict[tuple[int, int], Data] = field(default_factory=dict)
    """A season, and which of that season's ratings → its figures, number and edition, as in "Ftc 2024"."""
    unused: list[int] = field(default_factory=list)
    """The positions of a sail's figures that the rule does not take."""
    optional: frozenset[str] = frozenset()
    """The names of the columns whose faults only leave them out."""
    earlier_rows: list[int] = field(default_factory=list)
    """The numbers of the rows that have become part of its past."""
    areas: dict[str, Any] = field(default_factory=dict)
    """Heading → cell, for each sail that is known only by its area."""

    def heading_of(self, problem: Problem) -> str:
        """The column as the file itself spells it."""
        if problem.sail is None:
            return self.headings.get(problem.field, problem.field)
        measures = named_sails.spellings_of(self.raw["sails"][problem.sail]["kind"], problem.field)
        names = [f"{self.sail_names[problem.sail]}_{measure}" for measure in measures]
        return next((self.headings[name] for name in names if name in self.headings), names[0])


@cache
def _answers(spec: Field, spellings: Spellings) -> dict[str, Any]:
    labels = {fold(word): c.value for c in spec.choices for word in spellings(c.label)}
    return {**everyday_words(spec), **labels} if spec.kind in ("choice", "yes_no") else {}


def _translated(spec: Field, cell: Any, spellings: Spellings) -> Any:
    return _answers(spec, spellings).get(fold(cell), cell) if isinstance(cell, str) else cell


def is_rated(column: Column | None) -> bool:
    if column is None or column.field.key in ENVELOPE:
        return False
    return column.is_of_a_sail or (column.place == "declaration" and column.field.role != "descriptive")


class Layout:
    """What each column of one table means under each rule, and so what each of its rows says."""

    def __init__(self, header: list[str], rules: Mapping[str, Rule], spellings: Spellings, reading: Reading) -> None:
        self.header, self.rules, self.spellings, self.reading = header, rules, spellings, reading
        known = {key: own_headings(rule, spellings) for key, rule in rules.items()}
        split = [heading_and_unit(rules.values(), spellings, heading) for heading in header]
        self.keys = column_keys(header)
        self.units = [reading.units.get(h, unit) for h, (_bare, unit) in zip(self.keys, split, strict=True)]
        names = [reading.columns.get(h, bare) for h, (bare, _unit) in zip(self.keys, split, strict=True)]
        said = [
            name.partition("@") if key in reading.columns else (name, "", "")
            for key, name in zip(self.keys, names, strict=True)
        ]
        self.implied = [dict([more.partition("=")[::2]]) if more else {} for _name, _at, more in said]
        names = [name for name, _at, _more in said]
        answered = {position for position, key in enumerate(self.keys) if key in reading.columns}
        self.columns = {
            key: with_everyday_columns(rules[key], spellings, names, layout, answered)
            for key, layout in _layouts(names, known).items()
        }
        self.first = next(iter(rules))
        self.rule_at = next((i for i, c in enumerate(self.columns[self.first]) if c and c.name == "rule"), None)
        self.in_use = list(rules) if self.rule_at is not None else [self.first]
        self.unread = {i for i in range(len(header)) if not any(self.columns[key][i] for key in self.in_use)}
        self._headings = {
            key: {c.name: h for c, h in zip(layout, header, strict=True) if c} for key, layout in self.columns.items()
        }
        self._measures = {key: _measures_of(layout) for key, layout in self.columns.items()}
        self._unchecked = set(rules)

    def column_at(self, position: int) -> Column | None:
        """Under the first rule that has it."""
        return next(filter(None, (self.columns[key][position] for key in self.in_use)), None)

    def beside_the_figures(self) -> set[int]:
        """The positions of everyday headings for what is no part of a declaration."""
        columns = ((n, self.column_at(n)) for n, heading in enumerate(self.header) if not self._is_ours(heading))
        return {position for position, column in columns if column and column.place in ("record", "past")}

    def _is_ours(self, heading: str) -> bool:
        spelt = {fold(heading), fold(without_unit(heading)[0])}
        return any(spelt & own_headings(self.rules[key], self.spellings).keys() for key in self.in_use)

    def _unknown(self) -> list[str]:
        return [h for i in sorted(self.unread) if (h := self.header[i]) and self.keys[i] not in self.reading.columns]

    def has_everyday_figures(self) -> bool:
        """Whether anything that is rated has a heading that is neither our own nor a person's answer."""
        rule = self.rules[self.first]
        others = (h for h in self.header if h not in self.reading.columns and not self._is_ours(h))
        bare = (heading_and_unit([rule], self.spellings, heading)[0] for heading in others)
        return any(is_rated(column_called(rule, self.spellings, heading)) for heading in bare)

    def has_our_own_sails(self) -> bool:
        of_sails = (
            self.header[n] for n, column in enumerate(self.columns[self.first]) if column and column.is_of_a_sail
        )
        return any(heading in self.reading.columns or self._is_ours(heading) for heading in of_sails)

    def in_doubt(self) -> list[str]:
        """Headings that are not read, and look as if they held something that is rated.

        Only where everyday headings give figures. Beside our own headings, any other column is the sender's own affair.
        """
        rule = self.rules[self.first]
        if not self.has_everyday_figures():
            return []
        unknown, taken = self._unknown()[:200], {column.name for column in self.columns[rule.key] if column}
        guessed = (column_called(rule, self.spellings, guess) for guess in guesses(unknown))
        return [
            heading
            for heading, column in zip(unknown, guessed, strict=True)
            if named_sails.is_about_the_rig(rule, heading) or (column and is_rated(column) and column.name not in taken)
        ]

    def misspelt(self) -> dict[str, str]:
        """Each heading that looks like a misspelt key → that key or, if none is close, nothing."""
        rules = [self.rules[key] for key in self.in_use]
        columns = [column for rule in rules for column in columns_of(rule, dict.fromkeys(rule.sail_kinds, 4))]
        labels = ((word, c.name) for c in columns if not c.number for word in self.spellings(c.field.label))
        known = {fold(word): name for word, name in labels if len(word) > 8} | {fold(c.name): c.name for c in columns}
        sail = re.compile("|".join(rf"{kind}\d+_" for rule in rules for kind in rule.sail_kinds) or "$^")
        unknown = [h for h in self._unknown() if not any(column_called(rule, self.spellings, h) for rule in rules)]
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
        sails: dict[Slot, Cells] = {}
        for position, (column, cell) in enumerate(zip(self.columns[rule.key], row.cells, strict=False)):
            if cell == "" or position in self.unread:
                continue
            if column is None:
                hint = _("The column “%(column)s” is not part of this boat’s rule. Leave it empty.")
                raise BadValue(hint, column=excerpt(self.header[position]))
            key, value = column.field.key, self.value(column.field, position, cell)
            if column.is_of_a_sail:
                sail = sails.setdefault((column.place, column.number), Cells(dict(self.implied[position])))
                sail.values[key], sail.positions[key] = value, position
            elif column.season:
                row.past.setdefault((column.season, column.number), {})[key] = value
            elif key in row.record and key in REPEATABLE:
                row.record[key] = f"{cell_text(row.record[key])}\n{cell_text(value)}"
            else:
                said = opposite(cell, value) if column.is_negated else value
                (row.record if column.place == "record" else row.raw)[key] = said
        row.raw["rule"] = rule.key
        if rule.sail_kinds:
            found = sails_in(rule, sails, self._measures[rule.key], row.raw.get("rig"))
            kinds = list(rule.sail_kinds)
            order = sorted(found.sails, key=lambda slot: (kinds.index(found.sails[slot]["kind"]), slot[1]))
            row.raw["sails"] = [found.sails[slot] for slot in order]
            row.sail_names = [f"{place}{number}" for place, number in order]
            row.areas, row.unused = {self.header[at]: row.cells[at] for at in found.areas}, found.unused
        return row


def _measures_of(layout: list[Column | None]) -> dict[Slot, set[str]]:
    measures: dict[Slot, set[str]] = {}
    for column in layout:
        if column and column.is_of_a_sail:
            measures.setdefault((column.place, column.number), set()).add(column.field.key)
    return measures


def _rule_named(rules: Mapping[str, Rule], cell: Any, spellings: Spellings) -> Any:
    named = (key for key, rule in rules.items() if fold(str(cell)) in map(fold, (rule.prefix, *spellings(rule.label))))
    return next(named, cell)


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
        if times > 1 and name not in REPEATABLE:
            raise BadValue(_("Two columns mean “%(column)s”. Keep one."), column=name)
