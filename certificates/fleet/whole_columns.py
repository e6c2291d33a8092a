"""Mending a whole column at once: every row that has the same fault in it takes the same value."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from certificates.fleet.asking.meanings import Options, answers_to
from certificates.fleet.mapping import FOR_A_MISSING_COLUMN, reading_from
from certificates.models import FleetFile
from rules import display
from rules.core.fields import Field
from rules.files.columns import plain_columns
from rules.files.fleet import Layout
from rules.office import offered_rules

MOST_SHOWN = 30


@dataclass
class SharedFault:
    place: str
    """Under which a row's mends keep it."""
    heading: str
    cell: str
    spec: Field | None
    rows: list[int] = field(default_factory=list)

    @property
    def name(self) -> str:
        return "column." + hashlib.sha256(f"{self.place} {self.cell}".encode()).hexdigest()[:16]

    @property
    def options(self) -> Options:
        return answers_to(self.spec) if self.spec and self.spec.kind in ("choice", "yes_no") else []


def shared_faults(file: FleetFile) -> list[SharedFault]:
    """Those of several rows, and those of a column that the file lacks, the commonest first."""
    layout = Layout(file.header, offered_rules(), display.spellings, reading_from(file.reading))
    absent = {name: c.field for rule in offered_rules().values() for name, c in plain_columns(rule).items()}
    found: dict[tuple[str, str], SharedFault] = {}
    for row in file.rows.filter(errors__isnull=False, cells__isnull=False).order_by("number").iterator():
        cells = row.cells or []
        for heading in {heading for heading, _message in row.errors or [] if heading}:
            if heading in file.header:
                position = file.header.index(heading)
                column, cell = layout.column_at(position), cells[position] if position < len(cells) else ""
                fault = SharedFault(str(position), heading, cell, column.field if column else None)
            elif spec := absent.get(heading):
                fault = SharedFault(FOR_A_MISSING_COLUMN + heading, display.label(spec), "", spec)
            else:
                continue
            found.setdefault((fault.place, fault.cell), fault).rows.append(row.number)
    shared = [fault for fault in found.values() if len(fault.rows) > 1 or not fault.place.isdecimal()]
    return sorted(shared, key=lambda fault: (-len(fault.rows), fault.place))[:MOST_SHOWN]


def with_whole_columns(
    file: FleetFile, typed: Mapping[str, str], mends: dict[str, dict[str, str]]
) -> dict[str, dict[str, str]]:
    """What she has typed in a row's own cell comes before what she has typed for its column."""
    if any(name.startswith("column.") and value for name, value in typed.items()):
        for fault in shared_faults(file):
            if value := typed.get(fault.name):
                for row in (mends.setdefault(str(number), {}) for number in fault.rows):
                    if row.get(fault.place, fault.cell) == fault.cell:
                        row[fault.place] = value
    return mends
