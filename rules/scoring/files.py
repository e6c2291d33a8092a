"""A series as `jauge score` reads it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import Any

from rules import race_times
from rules.core.fields import unknown_keys
from rules.core.messages import BadValue, Message, _, excerpt
from rules.core.typed import is_blank, read_number, read_text, read_whole_number, read_yes_or_no
from rules.scoring.codes import EVERY_CODE, WITH_POINTS, Mark, require_sound, split_marks
from rules.scoring.series import ABSENT_POINTS, ENTRIES, WEIGHTS, Outcome, Standing, Terms, standings

MOST_BOATS, MOST_RACES = 1000, 200


@contextmanager
def _at(where: str) -> Iterator[None]:
    try:
        yield
    except BadValue as fault:
        raise BadValue("%(where)s: %(fault)s", where=where, fault=fault.message) from fault


def _object(raw: Any, keys: Collection[str]) -> dict[str, Any]:
    if not isinstance(raw, dict):
        raise BadValue(_("Give an object with these keys: %(keys)s."), keys=", ".join(keys))
    for problem in unknown_keys(raw, keys):
        raise BadValue("%(fault)s", fault=problem.message)
    return {key: value for key, value in raw.items() if not is_blank(value)}


def _list(raw: dict[str, Any], key: str, most: int) -> list[Any]:
    if not isinstance(listed := raw.get(key), list) or len(listed) > most:
        raise BadValue(_("Give “%(key)s” as a list of at most %(most)s."), key=key, most=most)
    return listed


def _exact(value: Any, key: str, low: float, high: float) -> Fraction:
    with _at(key):
        if not low <= (number := read_number("" if value is None else value)) <= high:
            hint = _("%(value)s is out of range. Check the unit, and give a value from %(low)s to %(high)s.")
            raise BadValue(hint, value=number, low=low, high=high)
    return Fraction(repr(number))


def _one_of(value: Any, known: Collection[str]) -> str:
    if value not in tuple(known):
        hint = _("“%(typed)s” is not known. Choose one of: %(known)s.")
        raise BadValue(
            hint, typed=excerpt(value), known=excerpt(", ".join(known)) if len(known) > 25 else ", ".join(known)
        )
    return str(value)


def _marks(result: dict[str, Any]) -> list[Mark]:
    """`code` can hold several penalties, as a list or as they are typed. `points` and `percent` go to theirs."""
    code = result.get("code", "")
    unknown, marks = split_marks(" ".join(map(str, code)) if isinstance(code, list) else str(code).strip())
    if unknown:
        _one_of(unknown.upper(), EVERY_CODE)

    def give(codes: Collection[str], **value: Any) -> None:
        taker = next((place for place, mark in enumerate(marks) if mark.code in codes), None)
        if taker is None:
            # Refused further on, in the words that the pages use.
            marks[:] = [Mark("", **value)]
        else:
            marks[taker] = replace(marks[taker], **value)

    if result.get("points") == "average":
        give(("RDG",), is_average=True)
    elif "points" in result:
        give(WITH_POINTS, points=_exact(result["points"], "points", 0, 10_000))
    if "percent" in result:
        give(("SCP",), percent=_exact(result["percent"], "percent", 0, 100))
    require_sound(marks, has_time="elapsed" in result)
    return marks


def _outcome(result: dict[str, Any], ftc: Fraction) -> Outcome:
    marks = _marks(result)
    if "elapsed" not in result:
        if not marks:
            raise BadValue(_("Give her elapsed time or a code."))
        return Outcome.marked(None, marks)
    if not isinstance(result["elapsed"], str):
        raise BadValue(_("Give the elapsed time as text, like “1:05:30”."))
    factor = _exact(result["ftc"], "ftc", 0.1, 5) if "ftc" in result else ftc
    return Outcome.marked(race_times.on_time(race_times.read_elapsed(result["elapsed"]), factor), marks)


def _outcomes(race: dict[str, Any], factors: dict[str, Fraction]) -> dict[str, Outcome]:
    outcomes = {}
    for position, listed in enumerate(_list(race, "results", MOST_BOATS), 1):
        with _at(f"result {position}"):
            result = _object(listed, ("boat", "elapsed", "code", "points", "percent", "ftc"))
            if (boat := _one_of(read_text(result.get("boat", ""), 120), factors)) in outcomes:
                raise BadValue(_("%(boat)s is entered more than once."), boat=boat)
            outcomes[boat] = _outcome(result, factors[boat])
    return outcomes


def _terms(race: dict[str, Any]) -> Terms:
    with _at("droppable"):
        is_droppable = read_yes_or_no(race.get("droppable", True))
    with _at("abandoned"):
        is_abandoned = read_yes_or_no(race.get("abandoned", False))
    return Terms(_exact(race.get("weight", 1), "weight", *WEIGHTS), is_droppable, is_abandoned)


def series_standings(raw: Any) -> list[Standing[str]]:
    """The series alone, or under the key "series". Raises `BadValue`, saying where."""
    series = _object(
        raw.get("series", raw) if isinstance(raw, dict) else raw,
        ("name", "discards", "absent_points", "boats", "races"),
    )
    factors: dict[str, Fraction] = {}
    for position, listed in enumerate(_list(series, "boats", MOST_BOATS), 1):
        with _at(f"boat {position}"):
            boat = _object(listed, ("name", "ftc"))
            if "name" not in boat:
                raise BadValue(_("%(label)s: this is missing. Fill it in."), label=Message("name"))
            if (name := read_text(boat["name"], 120)) in factors:
                raise BadValue(_("%(boat)s is entered more than once."), boat=name)
            factors[name] = _exact(boat.get("ftc"), "ftc", 0.1, 5)
    races, terms = [], []
    for position, listed in enumerate(_list(series, "races", MOST_RACES), 1):
        with _at(f"race {position}"):
            race = _object(listed, ("name", "results", "weight", "droppable", "abandoned"))
            races.append(_outcomes(race, factors))
            terms.append(_terms(race))
    with _at("discards"):
        discards = read_whole_number(series.get("discards", 0))
    _exact(discards, "discards", 0, max(0, len(races) - 1))
    with _at("absent_points"):
        absent_points = _one_of(series.get("absent_points", ENTRIES), ABSENT_POINTS)
    ranked = standings(list(factors), races, discards, absent_points, terms)
    if lacking := [row.boat for row in ranked if row.has_nothing_to_average]:
        raise BadValue(_("Redress as an average, with no other race to average: %(boats)s."), boats=", ".join(lacking))
    return ranked
