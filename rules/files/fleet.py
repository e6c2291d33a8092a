"""A fleet as a table, one boat a row. A sail's columns are named by kind and number: `headsail2_hlu`."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from rules.core.fields import Data
from rules.core.messages import BadValue, Message, _, excerpt, listing
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files import annexes
from rules.files.columns import RECORD as RECORD
from rules.files.columns import Column as Column
from rules.files.columns import Spellings as Spellings
from rules.files.columns import column_called, heading_and_unit, own_headings
from rules.files.columns import columns_of as columns_of
from rules.files.columns import old_ratings as old_ratings
from rules.files.columns import rule_field as rule_field
from rules.files.layout import FleetRow as FleetRow
from rules.files.layout import Layout as Layout
from rules.files.layout import Reading as Reading
from rules.files.layout import is_rated
from rules.files.stacking import Stacking
from rules.files.tables import Knows, Table, column_letters, only_table, read_tables

Mends = Mapping[str, Mapping[str, str]]
"""A row's number → a column's position → what a person has typed in its place."""


def flattened(data: Data) -> Data:
    cells, counts = {key: value for key, value in data.items() if key != "sails"}, Counter[str]()
    for sail in data.get("sails", []):
        counts[sail["kind"]] += 1
        cells |= {f"{sail['kind']}{counts[sail['kind']]}_{key}": value for key, value in sail.items() if key != "kind"}
    return cells


def knows_heading(rules: Mapping[str, Rule], spellings: Spellings, reading: Reading) -> Knows:
    def knows(heading: str) -> bool:
        bare = heading_and_unit(rules.values(), spellings, heading)[0]
        return heading in reading.columns or any(column_called(rule, spellings, bare) for rule in rules.values())

    return knows


def boats_sheet(
    tables: list[Table], rules: Mapping[str, Rule], spellings: Spellings, reading: Reading
) -> tuple[Table, list[Table]]:
    """The likeliest or the chosen one, with what other sheets say of its boats, and the sheets that are left."""
    rule = next(iter(rules.values()))
    of_boats = [table for table in tables if not annexes.sails_annex(table, rule, spellings)] or tables
    chosen = next((table for table in of_boats if table.sheet == reading.sheet), of_boats[0])
    table, others = chosen, []
    layout = Layout(chosen.header, rules, spellings, reading)
    is_whole = layout.has_our_own_sails() and not layout.has_everyday_figures()
    for other in (other for other in tables if other is not chosen):
        columns = Layout(table.header, rules, spellings, reading).columns[rule.key]
        annex = annexes.annex_of(other, columns, rule, spellings) if chosen.header else None
        # Beside a whole declaration in our own headings, a sheet of sails is the sender's own working.
        if annex and not (annex.holds == "sails" and is_whole):
            table = annexes.joined(table, columns, annex, rule, spellings)
        else:
            others.append(other)
    return table, others


def marks_a_fleet(rules: Mapping[str, Rule], spellings: Spellings, reading: Reading) -> Knows:
    """Whether a heading speaks for its sheet being a list of boats. A list of fees has names and addresses too."""

    def marks(heading: str) -> bool:
        is_ours = any(fold(heading[:200]) in own_headings(rule, spellings) for rule in rules.values())
        holds_a_figure = any(is_rated(column_called(rule, spellings, heading)) for rule in rules.values())
        return is_ours or holds_a_figure or heading in reading.columns

    return marks


def sheets_of(content: bytes, knows: Knows, reading: Reading, guesses: Knows | None = None) -> list[Table]:
    """With `guesses`, a sheet whose headings are all unknown has a header too."""
    answered = {*reading.units, *(heading for heading, answer in reading.columns.items() if fold(answer))}
    stacking = Stacking(knows, answered)
    return read_tables(content, guesses or knows, guess_header=guesses is not None, stacking=stacking)


def fleet_table(
    content: bytes, rules: Mapping[str, Rule], spellings: Spellings, reading: Reading
) -> tuple[Table, list[str]]:
    """The sheet to read, and the names of the others."""
    tables = sheets_of(content, knows_heading(rules, spellings, reading), reading)
    table, others = boats_sheet(tables, rules, spellings, reading)
    is_chosen = bool(reading.sheet) and table.sheet == reading.sheet
    if not is_chosen:
        only_table([table, *others], marks_a_fleet(rules, spellings, reading))
    if not table.header:
        raise BadValue(_("No row names the columns. Start from the template."))
    return table, [other.sheet for other in others]


def _require_well_spelt(layout: Layout) -> None:
    if misspelt := layout.misspelt():
        named = [
            Message(_("“%(column)s” (did you mean “%(nearest)s”?)"), column=excerpt(heading), nearest=close)
            if close
            else Message("“%(column)s”", column=excerpt(heading))
            for heading, close in misspelt.items()
        ]
        raise BadValue(_("These headings look misspelt. Mend or remove them: %(columns)s."), columns=listing(named))
    if unknown := layout.in_doubt():
        hint = _("These columns may bear on the rating, and we cannot be sure how. Rename them: %(columns)s.")
        raise BadValue(hint, columns=listing([Message("“%(column)s”", column=excerpt(h)) for h in unknown]))


def rows_of(table: Table, layout: Layout, left_out: list[Message]) -> Iterator[FleetRow]:
    """`left_out` is told of each row and column that is not read."""
    _require_well_spelt(layout)
    left_out += table.notes
    unsaid, unused = sorted(layout.unread), set[int]()
    for number, cells in table.rows:
        for position in [i for i in unsaid if i < len(cells) and cells[i] != ""]:
            unsaid.remove(position)
            column = excerpt(table.header[position]) or column_letters(position)
            left_out.append(Message(_("The column “%(column)s” is left out."), column=column))
        if layout.is_data(number, cells, left_out):
            row = layout.row(number, cells)
            for position in (position for position in row.unused if position not in unused):
                unused.add(position)
                note = _("The column “%(column)s” is left out where the rule does not measure it.")
                left_out.append(Message(note, column=excerpt(table.header[position])))
            yield row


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
    is_for_rating: bool = False,
) -> Iterator[FleetRow]:
    """`left_out` is told of each sheet, column and row that is not read.

    A cell with no value stops the file, unless it is read with `mends`, and so could be mended. Whoever reads
    it only `is_for_rating` is told that its remarks, its owners and its past are left out too.
    """
    left_out, reading = [] if left_out is None else left_out, reading or Reading()
    table, others = fleet_table(content, rules, spellings, reading)
    left_out += [Message(_("The sheet “%(sheet)s” is left out."), sheet=excerpt(name)) for name in others]
    layout = Layout(table.header, rules, spellings, reading)
    if is_for_rating:
        layout.unread |= layout.beside_the_figures()
    # With nobody there to mend it, a file in our own headings is not held up by a column that it can do without.
    is_lenient = mends is None and not layout.has_everyday_figures()
    beside = (layout.column_at(position) for position in layout.beside_the_figures())
    optional = frozenset(column.name for column in beside if column and is_lenient)
    if mends:
        table = replace(table, rows=(_mended(row, mends, len(table.header)) for row in table.rows))
    for row in rows_of(table, layout, left_out):
        row.header, row.optional = table.header, optional
        if mends is None and row.fault and (flaw := layout.flaw(row.number, row.cells)):
            raise flaw
        yield row
