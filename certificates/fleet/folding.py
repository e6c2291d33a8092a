"""A file with a row for each certificate: her latest row is the boat, and the others are her past."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, count

from certificates.fleet.history import is_sound, own_cells, season_of
from rules.catalogue import RULES
from rules.core.fields import Data, Field, read_fields
from rules.core.messages import Message, _
from rules.core.typed import fold
from rules.files.fleet import FleetRow
from rules.files.headings import cell_text

Rows = Iterator[FleetRow]
_SAYS_WHICH_BOAT = ("sail_number", "build_year", "boat_id")
_LENGTH = Field("lh", "", unit="m", high=1000, required=False)
REMEASURED_WITHIN = 0.05


@dataclass(frozen=True)
class _Line:
    number: int
    season: int
    marks: tuple[str, ...]
    length: float | None
    rating: Data | None
    """Empty if it has none, and None if it has a fault. Such a row stays a row, to be mended."""
    record: Data

    @property
    def old_number(self) -> str:
        return fold(cell_text(self.record.get("certificate", "")))

    def can_be_the_past_of(self, later: "_Line") -> bool:
        """A row with no rating would leave no trace, so only her number will do for it."""
        has_her_number = bool(self.old_number) and self.old_number == later.old_number
        return bool(self.rating) or (self.rating is not None and has_her_number and self.season < later.season)


def _differ(one: str, other: str) -> bool:
    return bool(one and other) and one != other


def _are_two_boats(one: _Line, other: _Line, namesakes: list[_Line]) -> bool:
    """Another number alone may be a new certificate, and another owner alone a sale."""
    if any(map(_differ, one.marks, other.marks)):
        return True
    if one.length and other.length and abs(one.length / other.length - 1) > REMEASURED_WITHIN:
        return True
    if not _differ(one.old_number, other.old_number):
        return False
    hers, theirs = ({each.season for each in namesakes if each.old_number == line.old_number} for line in (one, other))
    if _differ(_owner_in(one.record), _owner_in(other.record)):
        # Only her length, and seasons that follow one another, make that a sale.
        return bool(hers & theirs) or not (one.length and other.length)
    return len(hers & theirs) > 1


def _name_of(row: FleetRow) -> int | None:
    """A hash, since a large file must fit in little memory. None for a row with no name or no season."""
    name = fold(cell_text(row.raw.get("name", "")))
    return hash((row.raw["rule"], name)) if name and season_of(row) else None


def _line(row: FleetRow) -> _Line:
    rule, season, cells = RULES[row.raw["rule"]], season_of(row) or 0, row.raw | row.record
    marks = tuple(fold(cell_text(cells.get(key, ""))) for key in _SAYS_WHICH_BOAT)
    rating = own_cells(rule, row)
    length = read_fields([_LENGTH], row.raw)[0].get("lh")
    is_faulty = rating and not is_sound(rule, season, rating)
    return _Line(row.number, season, marks, length, None if is_faulty else rating, row.record)


def _in_several_seasons(rows: Rows) -> set[int]:
    first_season: dict[int, int | None] = {}
    names = set()
    for row in rows:
        if (name := _name_of(row)) is not None:
            first_season.setdefault(name, season_of(row))
            if first_season[name] != season_of(row):
                names.add(name)
    return names


def _earlier_lines(read: Callable[[], Rows]) -> dict[int, list[_Line]]:
    """A row's number → her earlier rows, newest first. Numbers are reused, so rows go together by name."""
    if not (names := _in_several_seasons(read())):
        return {}
    namesakes = defaultdict(list)
    for row in read():
        if (name := _name_of(row)) in names:
            namesakes[name].append(_line(row))
    earlier: dict[int, list[_Line]] = {}
    for lines in namesakes.values():
        boats: list[_Line] = []
        for line in sorted(lines, key=lambda line: (line.season, line.number), reverse=True):
            hers = [boat for boat in boats if not _are_two_boats(boat, line, lines)]
            if len(hers) == 1 and line.can_be_the_past_of(hers[0]):
                earlier.setdefault(hers[0].number, []).append(line)
            elif len(hers) != 1:
                boats.append(line)
    return earlier


def _details_in(record: Data) -> Data:
    return {key: cell for key, cell in record.items() if "owner_" in key}


def _owner_in(record: Data) -> str:
    return fold(cell_text(record.get("owner_name", "")))


def _take_in(row: FleetRow, lines: list[_Line], left_out: list[Message]) -> None:
    """Their ratings and remarks, and what they add about the same owner. Her figures are those of her latest row."""
    row.earlier_rows = sorted(line.number for line in lines)
    for line in reversed(lines):
        turn = next(turn for turn in count(1) if (line.season, turn) not in row.past)
        row.past[line.season, turn] = line.rating or {}
    if not _details_in(row.record):
        # A secretary does not type the same owner each year.
        row.record |= next(filter(None, (_details_in(line.record) for line in lines)), {})
    for line in lines:
        if _owner_in(line.record) not in ("", _owner_in(row.record)):
            # Her present owner could read it, in the copy of her data.
            unused = _("The remark on row %(row)s is left out: it is about an earlier owner.")
            left_out += [Message(unused, row=line.number)] if "remarks" in line.record else []
            continue
        if _owner_in(line.record):
            row.record = _details_in(line.record) | row.record
        if "remarks" in line.record:
            remark = f"{line.season}: {cell_text(line.record['remarks'])}"
            row.record["remarks"] = f"{cell_text(row.record.get('remarks', ''))}\n{remark}"


def one_row_a_boat(rows: Rows, read_again: Callable[[], Rows], left_out: list[Message]) -> Rows:
    if (first := next(rows, None)) is None:
        return
    has_ratings = any(head.value in first.headings for rule in RULES.values() for head in rule.headline)
    earlier = _earlier_lines(read_again) if first.fault or (has_ratings and "season" in first.headings) else {}
    folded = {line.number: number for number, lines in earlier.items() for line in lines}
    for row in chain([first], rows):
        if row.number in folded:
            note = _("Row %(row)s is read as an earlier rating of the boat on row %(boat)s.")
            left_out.append(Message(note, row=row.number, boat=folded[row.number]))
        else:
            _take_in(row, earlier.get(row.number, []), left_out)
            yield row
