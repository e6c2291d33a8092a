"""The earlier ratings that a row gives, and the rows that are only an earlier season of another."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from rules.catalogue import EDITION, RULES, SEASON
from rules.core.fields import Data, read_fields
from rules.core.messages import Message, Problem, _
from rules.core.rule import Rule
from rules.core.typed import fold
from rules.files import fleet
from rules.files.columns import plain_columns
from rules.files.headings import cell_text

TIME_FACTORS = (0.3, 2)
_SAYS_WHICH_BOAT = ("sail_number", "build_year", "boat_id")
Rows = Iterator[fleet.FleetRow]


def _has_a_figure(cell: object) -> bool:
    """A dash, a zero or "NC" stands for a season in which she had no rating."""
    return bool(re.search("[1-9]", str(cell)))


def _own_cells(rule: Rule, row: fleet.FleetRow) -> Data:
    """The rating that the row gives for its own season, if any."""
    keys = (str(head.value) for head in rule.headline)
    values = {key: row.record[key] for key in keys if _has_a_figure(row.record.get(key, ""))}
    return values and {**values, "certificate": row.record.get("certificate"), "edition": row.raw.get("edition")}


def _season_of(row: fleet.FleetRow) -> int | None:
    return read_fields([SEASON], row.raw)[0].get("season")


def is_believable(rule: Rule, values: Data) -> bool:
    low, high = TIME_FACTORS
    return not rule.is_time_factor or low <= values.get(rule.main_value, low) <= high


def _read(rule: Rule, season: int | None, cells: Data) -> tuple[Data, list[Problem]]:
    figures = [spec for spec in fleet.old_ratings(rule) if _has_a_figure(cells.get(spec.key, ""))]
    read, problems = read_fields([*figures, plain_columns(rule)["certificate"].field, EDITION], cells)
    values = {spec.key: read[spec.key] for spec in figures if spec.key in read}
    return {
        "season": season,
        "number": read.get("certificate", ""),
        "edition": re.sub(r"^(\d+)[.,]0+$", r"\1", read.get("edition", "")),
        "values": values,
    }, problems


def ratings_in(rule: Rule, row: fleet.FleetRow, this_year: int) -> tuple[list[Data], list[Problem]]:
    """Oldest first. The faults of the row's own rating are found with its record."""
    ratings, problems = [], []
    for season, cells in sorted(row.past.items()):
        rating, unread = _read(rule, season, cells)
        if rating["values"] and season > this_year:
            hint = Message(_("This year is after the %(season)s season. Correct it."), season=this_year)
            unread.append(Problem(next(iter(rating["values"])), hint))
        elif not is_believable(rule, rating["values"]):
            hint = Message(_("%(value)s cannot be a time factor. Correct it."), value=rating["values"][rule.main_value])
            unread.append(Problem(rule.main_value, hint))
        problems += [Problem(f"{problem.field}_{season}", problem.message) for problem in unread]
        ratings += [rating] if rating["values"] else []
    own = _read(rule, _season_of(row), _own_cells(rule, row))[0]
    if own["values"] and is_believable(rule, own["values"]) and (own["season"] or 0) <= this_year:
        ratings = [*(rating for rating in ratings if rating["season"] != own["season"]), own]
    _number_them(ratings, cell_text(row.record.get("certificate", "")).strip()[:40])
    return sorted(ratings, key=lambda rating: rating["season"] or this_year + 1), problems


def _number_them(ratings: list[Data], number: str) -> None:
    """The row's number is the boat's own, and on all her ratings, unless it has a year in it or they have others."""
    if not any(map(str.isdigit, number)) or any(rating["number"] not in ("", number) for rating in ratings):
        return
    is_of_one_season = re.search(r"(?<!\d)(19|20)\d\d\D|\D(19|20)\d\d$", number)
    for rating in ratings[-1:] if is_of_one_season else ratings:
        rating["number"] = number


@dataclass(frozen=True)
class _Line:
    number: int
    season: int
    marks: tuple[str, ...]
    rating: Data

    def may_be_before(self, later: "_Line") -> bool:
        pairs = zip(self.marks, later.marks, strict=True)
        return bool(self.rating) and self.season < later.season and all(a == b or not (a and b) for a, b in pairs)


def _dated(rows: Rows) -> Iterator[tuple[int, int, fleet.FleetRow]]:
    """Each row that has a name and a season, after a hash of her name and that season."""
    for row in rows:
        if (name := fold(cell_text(row.raw.get("name", "")))) and (season := _season_of(row)):
            yield hash((row.raw["rule"], name)), season, row


def _earlier_lines(read: Callable[[], Rows]) -> dict[int, list[_Line]]:
    """A row's number → the rows of her earlier seasons. Hashes keep a large file in little memory."""
    seasons: dict[int, int] = {}
    repeated = {name for name, season, _row in _dated(read()) if seasons.setdefault(name, season) != season}
    namesakes = defaultdict(list)
    for name, season, row in _dated(read()) if repeated else ():
        if name in repeated:
            marks = tuple(fold(cell_text((row.raw | row.record).get(key, ""))) for key in _SAYS_WHICH_BOAT)
            namesakes[name].append(_Line(row.number, season, marks, _own_cells(RULES[row.raw["rule"]], row)))
    earlier: dict[int, list[_Line]] = {}
    for lines in namesakes.values():
        boats: list[_Line] = []
        for line in sorted(lines, key=lambda line: (-line.season, -line.number)):
            hers = [boat for boat in boats if line.may_be_before(boat)]
            if len(hers) == 1:
                earlier.setdefault(hers[0].number, []).append(line)
            else:
                boats.append(line)
    return earlier


def one_row_a_boat(rows: Rows, read_again: Callable[[], Rows], left_out: list[Message]) -> Rows:
    """In a file with a row for each certificate, her latest is the boat, and the others are her past."""
    if (first := next(rows, None)) is None:
        return
    has_ratings = any(head.value in first.headings for rule in RULES.values() for head in rule.headline)
    earlier = _earlier_lines(read_again) if first.fault or (has_ratings and "season" in first.headings) else {}
    folded = {line.number: number for number, lines in earlier.items() for line in lines}
    for row in chain([first], rows):
        if row.number in folded:
            note = _("Row %(row)s is read as an earlier rating of the boat on row %(boat)s.")
            left_out.append(Message(note, row=row.number, boat=folded[row.number]))
            continue
        for line in earlier.get(row.number, []):
            row.past.setdefault(line.season, line.rating)
        yield row
