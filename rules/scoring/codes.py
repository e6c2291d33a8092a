"""The codes that stand in place of a time or beside it, as a committee writes them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from rules.core.messages import BadValue, _
from rules.core.numbers import plain

CODES = ("DNC", "DNS", "OCS", "UFD", "BFD", "NSC", "DNF", "RET", "DSQ", "DNE", "DGM", "RAF", "ABD", "TLE")
"""A boat with one of these has no place."""
NOT_STARTED = ("DNC", "DNS", "OCS", "UFD", "BFD")
NEVER_DROPPED = ("DNE", "DGM")
PENALTIES = ("SCP", "ZFP", "DPI")
WITH_POINTS = ("RDG", "DPI")
EVERY_CODE = (*CODES, *PENALTIES, "RDG")
_FIGURE = r"(?P<figure>\d+(?:[.,]\d+)?)(?![\d:h.])(?P<percent> ?%)?"
_AVERAGE = r"(?P<average>average|avg|moyenne|moy|media|promedio)(?![a-z])"
_MARK = re.compile(rf"(?<![a-z])(?P<code>{'|'.join(EVERY_CODE)})(?![a-z])(?: ?(?:{_FIGURE}|{_AVERAGE}))?", re.I)
_BETWEEN = " ,;+/&()"
_DAYS_LATER = re.compile(r"\+\d\d? \d")


@dataclass(frozen=True)
class Mark:
    """One code, with what it takes."""

    code: str
    points: Fraction | None = None
    percent: Fraction | None = None
    is_average: bool = False

    def __str__(self) -> str:
        if self.percent is not None:
            return f"{self.code} {plain(float(self.percent))}%"
        if self.points is not None:
            return f"{self.code} {plain(float(self.points))}"
        return f"{self.code} AVG" if self.is_average else self.code


def _mark(found: re.Match[str]) -> Mark:
    code, figure = found["code"].upper(), Fraction(found["figure"].replace(",", ".")) if found["figure"] else None
    if found["percent"]:
        return Mark(code, percent=figure)
    return Mark(code, points=figure, is_average=bool(found["average"]))


def split_marks(text: str) -> tuple[str, list[Mark]]:
    """What is left without its codes, and those, unchecked."""
    marks = [_mark(found) for found in _MARK.finditer(text)]
    if not marks:
        return text, []
    rest = _MARK.sub(" ", text).rstrip(_BETWEEN).lstrip(" ,;(")
    return rest if _DAYS_LATER.match(rest) else rest.lstrip(_BETWEEN), marks


def read_marks(typed: str) -> tuple[str, list[Mark]]:
    """A time, codes, or both: "DNF", "RDG 3.5", "RDG AVG", "1:05:00 ZFP SCP 30%"."""
    time, marks = split_marks(" ".join(typed[:60].split()))
    require_sound(marks, has_time=bool(time))
    return time, marks


def no_place_code(marks: Sequence[Mark]) -> str:
    return next((mark.code for mark in marks if mark.code in CODES), "")


def with_marks(time: str, marks: Sequence[Mark]) -> str:
    return " ".join([time, *map(str, marks)])


def require_sound(marks: Sequence[Mark], has_time: bool) -> None:
    if len(marks) > 1 and any(mark.code not in PENALTIES for mark in marks):
        raise BadValue(_("Only penalties can go together: SCP, ZFP and DPI. Keep the code that she is scored by."))
    for mark in marks:
        if mark.percent is not None and (mark.code != "SCP" or not 0 < mark.percent <= 100):
            raise BadValue(_("Only SCP takes a percentage, of up to 100, like “SCP 30%”."))
        if mark.is_average and mark.code != "RDG":
            raise BadValue(_("Only RDG can be an average."))
        if not mark.is_average:
            require_whole(mark.code, has_time, mark.points)


def require_whole(code: str, has_time: bool, points: Fraction | None) -> None:
    if code in WITH_POINTS and points is None:
        raise BadValue(_("%(code)s needs its points, like “%(code)s 3.5”."), code=code)
    if code == "SCP" and points is not None:
        raise BadValue(_("Only RDG and DPI take points. For a percentage, write it like “SCP 30%”."))
    if code not in WITH_POINTS and points is not None:
        raise BadValue(_("Only RDG and DPI take points."))
    if code in PENALTIES and not has_time:
        raise BadValue(_("%(code)s is added to her place, so give her time too, like “1:05:00 %(code)s”."), code=code)
