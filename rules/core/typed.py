"""Numbers, answers and dates as people type them, the same in every language."""

import math
import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime

from rules.core.messages import BadValue, _, excerpt
from rules.core.numbers import round_half_up

_NUMBER = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)"
_WITH_UNIT = re.compile(rf"([+-]?{_NUMBER}(?:e[+-]?[0-9]{{1,2}})?) ?(\D\S*)?")
_METRES_AND_CENTIMETRES = re.compile(r"([0-9]+) ?m ?([0-9]{2})")
_FEET_AND_INCHES = re.compile(rf"(?:([0-9]+) ?' ?-? ?)?({_NUMBER})(?: ([0-9]+)/([1-9][0-9]*))? ?(\")?")
_LOOKALIKES = str.maketrans({"−": "-", "’": "'", "‘": "'", "′": "'", "”": '"', "“": '"', "″": '"'})
_METRE_WORDS = ("m", "m.", "metre", "metres", "meter", "meters", "mètre", "mètres", "metro", "metros")
_UNITS: dict[str, dict[str, float]] = {
    "m": {**dict.fromkeys(_METRE_WORDS, 1), "cm": 0.01, "mm": 0.001},
    "mm": {"cm": 10, "m": 1000},
    "ft": {"'": 1},
    "t": {"kg": 0.001, "tonnes": 1},
}
METRES_PER_FOOT = 0.3048
_FEET = re.compile(r"(?<![a-z])(?:ft|feet|foot|pieds?|pies?|pi)(?![a-z])(?:\.(?!\d))?(?:,? (?:and|et|y)(?= )|,(?= ))?")
_INCHES = re.compile(r"(?<![a-z])(?:inch(?:es)?|in|pouces?|po|pulgadas?|pulg)(?![a-z])\.?")
_YES = {"true", "yes", "y", "1", "x", "on", "oui", "o", "vrai", "si", "s", "verdadero", "avec", "with", "con"}
_NO = {"false", "no", "n", "0", "off", "non", "faux", "falso", "sans", "without", "sin", "none", "aucun"}
_LIGATURES = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "đ": "d", "ð": "d", "ł": "l", "þ": "th", "ı": "i"})


def fold(text: str) -> str:
    """Letters and digits alone, without case or accents: what searches and headers compare."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_LIGATURES)
    return "".join(letter for letter in letters if letter.isalnum())


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def read_number(value: object, unit: str = "") -> float:
    number = None
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15:
        number = float(value)
    elif isinstance(value, str) and len(value) <= 40:
        number = _parse(" ".join(value.translate(_LOOKALIKES).lower().replace("''", '"').split()), unit)
    if number is not None and math.isfinite(number) and abs(number) < 1e15:
        return number
    if unit == "ft":
        raise BadValue(_("“%(typed)s” is not a length in feet. Type it like 32.5 or 32' 6\"."), typed=excerpt(value))
    if unit == "m":
        hint = _("“%(typed)s” is not a number. Type it like 9.25 or 9,25 for metres, or for feet like 30' 4\".")
        raise BadValue(hint, typed=excerpt(value))
    raise BadValue(_("“%(typed)s” is not a number. Type it like 9.25 or 9,25."), typed=excerpt(value))


def _with_marks(text: str) -> str:
    """Feet and inches in any of our languages become ' and "."""
    text = _INCHES.sub('"', _FEET.sub("'", text))
    text = re.sub(r"' ?(?:demi|medio|a half)$", "' 6", text)
    return re.sub(r' ?" (\d+/\d+)$', r' \1"', text)


def is_in_feet(text: str) -> bool:
    return bool({"'", '"'} & set(_with_marks(text.translate(_LOOKALIKES).lower())))


def _parse(text: str, unit: str) -> float | None:
    if unit in ("m", "ft"):
        text = _with_marks(text)
    if match := _WITH_UNIT.fullmatch(text):
        number = float(match[1].replace(",", "."))
        if match[2] in (None, unit, unit.replace("²", "2").replace("³", "3")):
            return number
        if factor := _UNITS.get(unit, {}).get(match[2]):
            return round(number * factor, 10)
    if unit == "m" and is_in_feet(text):
        feet = _parse(text, "ft")
        return None if feet is None else round_half_up(feet * METRES_PER_FOOT, 3)
    if unit == "m" and (match := _METRES_AND_CENTIMETRES.fullmatch(text)):
        return float(f"{match[1]}.{match[2]}")
    if unit == "ft" and (match := _FEET_AND_INCHES.fullmatch(text)) and (match[1] or match[5]):
        inches = float(match[2].replace(",", ".")) + (int(match[3]) / int(match[4]) if match[3] else 0)
        if inches < 12 or not match[1]:
            return int(match[1] or 0) + inches / 12
    return None


def read_whole_number(value: object) -> int:
    try:
        number = read_number(value)
    except BadValue:
        number = math.nan
    if not number.is_integer():
        raise BadValue(_("“%(typed)s” is not a whole number. Type digits only."), typed=excerpt(value))
    return int(number)


def read_yes_or_no(value: object) -> bool:
    word = fold(value) if isinstance(value, str) else {0: "no", 1: "yes"}.get(value) if value in (0, 1) else None
    if word not in _YES | _NO:
        raise BadValue(_("“%(typed)s” is neither yes nor no. Answer yes or no."), typed=excerpt(value))
    return word in _YES


def read_text(value: object, longest: int) -> str:
    """One line: line breaks become spaces, so the text is safe in a mail header or a table cell."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise BadValue(_("This must be text."))
    if not isinstance(value, str):
        value = excerpt(int(value) if isinstance(value, float) and value.is_integer() else value)
    text = unicodedata.normalize("NFC", " ".join(value.split()))
    if len(text) > longest:
        raise BadValue(_("This is too long. Keep to %(most)s characters."), most=longest)
    if any(unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" for letter in text):
        raise BadValue(_("This holds an invisible control character. Type it again."))
    return text


def read_date(value: object) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    text = value.strip() if isinstance(value, str) else ""
    parts = None
    if match := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T]00:00(?::00)?)?", text, re.ASCII):
        parts = (int(match[1]), int(match[2]), int(match[3]))
    elif match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", text, re.ASCII):
        month, day = sorted((int(match[1]), int(match[2])))
        if month < day <= 12:
            raise BadValue(_("“%(typed)s” could be day first or month first. Write it like 2026-05-27."), typed=text)
        parts = (int(match[3]), month, day)
    if parts:
        with suppress(ValueError):
            return date(*parts)
    raise BadValue(_("“%(typed)s” is not a date. Write year-month-day, like 2026-05-27."), typed=excerpt(value))
