"""Reading JSON: one value, a list, or one value after another."""

import json
import re
from collections import Counter
from typing import Any

from rules.core.messages import BadValue, _, excerpt

DEEPEST = 20
_STRINGS_AND_BRACKETS = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|[\[\]{}]')
_SPACE = re.compile(r"[\s\ufeff]*")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(values := dict(pairs)) < len(pairs):
        twice = Counter(key for key, _value in pairs).most_common(1)[0][0]
        raise BadValue(_("The key “%(key)s” is given twice. Keep one."), key=excerpt(twice))
    return values


def _require_shallow(text: str) -> None:
    depth = 0
    for token in _STRINGS_AND_BRACKETS.finditer(text):
        first = text[token.start()]
        depth = max(0, depth + (first in "[{") - (first in "]}"))
        if depth > DEEPEST:
            raise BadValue(_("This JSON is nested more than %(most)s levels deep."), most=DEEPEST)


def read_values(text: str) -> list[Any]:
    """In JSON Lines, a line that cannot be read stands in the list as its `BadValue`, and stops no other."""
    _require_shallow(text)
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_int=lambda digits: int(digits) if len(digits) < 20 else float(digits)
    )
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if len(lines) > 1 and all(line.lstrip("\ufeff \t").startswith("{") for _number, line in lines[:2]):
        return [value for number, line in lines for value in _values_in(decoder, line, number, keep_going=True)]
    return _values_in(decoder, text, 1, keep_going=False)


def _values_in(decoder: json.JSONDecoder, text: str, first_line: int, keep_going: bool) -> list[Any]:
    values, position = [], 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            try:
                value, position = decoder.raw_decode(text, space.end())
            except json.JSONDecodeError as error:
                hint = _("This is not valid JSON. Look at line %(line)s, column %(column)s.")
                raise BadValue(hint, line=first_line + error.lineno - 1, column=error.colno) from error
            values.append(value)
    except BadValue as error:
        if not keep_going:
            raise
        return [error]
    return values


def read_value(text: str) -> Any:
    values = read_values(text)
    if len(values) != 1 or isinstance(values[0], BadValue):
        raise BadValue(_("Give exactly one JSON value."))
    return values[0]
