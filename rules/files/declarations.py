"""The declarations in a file, for `jauge rate`."""

from typing import Any

from rules.catalogue import RULES
from rules.core.messages import BadValue, Message, _
from rules.files.fleet import Spellings, read_fleet
from rules.files.json_text import read_values
from rules.files.text import decode
from rules.files.workbook import is_workbook


def read_declarations(content: bytes, spellings: Spellings, left_out: list[Message] | None = None) -> list[Any]:
    """From JSON or a table. One that cannot be read stands in the list as its `BadValue`."""
    text = "" if is_workbook(content) else decode(content).lstrip()
    if text.startswith(("{", "[")):
        listed = [item for value in read_values(text) for item in (value if isinstance(value, list) else [value])]
    else:
        listed = [row.fault or row.raw for row in read_fleet(content, RULES, spellings, left_out, is_for_rating=True)]
    if not listed:
        raise BadValue(_("This file holds no declaration."))
    return [_unwrapped(item) for item in listed]


def _unwrapped(item: Any) -> Any:
    """A case, or a certificate from the API, carries its declaration under that key."""
    return item["declaration"] if isinstance(item, dict) and isinstance(item.get("declaration"), dict) else item
