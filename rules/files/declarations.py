"""The declarations in a file, for `jauge rate`."""

from typing import Any

from rules.core.messages import BadValue, _
from rules.files.json_text import read_values
from rules.files.text import decode


def read_declarations(content: bytes) -> list[Any]:
    """One that cannot be read stands in the list as its `BadValue`."""
    values = read_values(decode(content))
    listed = [item for value in values for item in (value if isinstance(value, list) else [value])]
    if not listed:
        raise BadValue(_("This file holds no declaration."))
    return [_unwrapped(item) for item in listed]


def _unwrapped(item: Any) -> Any:
    """A case, or a certificate from the API, carries its declaration under that key."""
    return item["declaration"] if isinstance(item, dict) and isinstance(item.get("declaration"), dict) else item
