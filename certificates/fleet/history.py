"""The earlier ratings that a row gives."""

import re

from rules.catalogue import EDITION, SEASON
from rules.core.fields import Data, read_fields
from rules.core.messages import Message, Problem, _
from rules.core.rule import Rule
from rules.files import fleet
from rules.files.columns import name_in_the_past, plain_columns
from rules.files.headings import cell_text

TIME_FACTORS = (0.3, 2)


def _has_a_figure(cell: object) -> bool:
    """A dash, a zero or "NC" stands for a season in which she had no rating."""
    return bool(re.search("[1-9]", str(cell)))


def own_cells(rule: Rule, row: fleet.FleetRow) -> Data:
    """The rating that the row gives for its own season, if any."""
    keys = (str(head.value) for head in rule.headline)
    values = {key: row.record[key] for key in keys if _has_a_figure(row.record.get(key, ""))}
    return values and {**values, "certificate": row.record.get("certificate"), "edition": row.raw.get("edition")}


def season_of(row: fleet.FleetRow) -> int | None:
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


def _why_not(rule: Rule, rating: Data, this_year: int) -> Message | None:
    if rating["values"] and (rating["season"] or 0) > this_year:
        return Message(_("This year is after the %(season)s season. Correct it."), season=this_year)
    if not is_believable(rule, rating["values"]):
        return Message(_("%(value)s cannot be a time factor. Correct it."), value=rating["values"][rule.main_value])
    return None


def ratings_in(
    rule: Rule, row: fleet.FleetRow, this_year: int, notes: list[Message]
) -> tuple[list[Data], list[Problem]]:
    """Oldest first. The row's own rating comes last, and is only left out if it cannot be history."""
    ratings, problems = [], []
    for (season, turn), cells in sorted(row.past.items()):
        rating, unread = _read(rule, season, cells)
        if why := _why_not(rule, rating, this_year):
            unread.append(Problem(next(iter(rating["values"])), why))
        problems += [Problem(name_in_the_past(each.field, season, turn), each.message) for each in unread]
        if rating["values"] or (_has_a_figure(rating["number"]) and season <= this_year):
            ratings.append(rating)
    own = _read(rule, season_of(row), own_cells(rule, row))[0]
    if why := _why_not(rule, own, this_year):
        notes.append(Message(_("Its rating is not kept as history. %(why)s"), why=why))
    elif own["values"]:
        ratings = [*(each for each in ratings if not _is_the_same(each, own)), own]
    _number_them(ratings, cell_text(row.record.get("certificate", "")).strip()[:40])
    return sorted(ratings, key=lambda rating: rating["season"] or this_year + 1), problems


def _is_the_same(rating: Data, own: Data) -> bool:
    is_said_again = rating["values"].items() <= own["values"].items() and rating["number"] in ("", own["number"])
    return bool(rating["season"] == own["season"] and is_said_again)


def _number_them(ratings: list[Data], number: str) -> None:
    """The row's number is the boat's own, and on all her ratings, unless it has a year in it or they have others."""
    if not any(map(str.isdigit, number)) or any(rating["number"] not in ("", number) for rating in ratings):
        return
    is_of_one_season = re.search(r"(?<!\d)(19|20)\d\d\D|\D(19|20)\d\d$", number)
    for rating in ratings[-1:] if is_of_one_season else ratings:
        rating["number"] = number


def is_sound(rule: Rule, season: int, cells: Data) -> bool:
    rating, problems = _read(rule, season, cells)
    return bool(rating["values"]) and not problems and is_believable(rule, rating["values"])
