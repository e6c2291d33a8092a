"""The address of one value in a declaration: `lh`, or `sails.0.p`."""

from typing import Any

from rules.core.fields import Data


def path_of(key: str, sail: int | None) -> str:
    return key if sail is None else f"sails.{sail}.{key}"


def with_values(data: Data, values: dict[str, Any]) -> Data:
    changed = {**data, "sails": [dict(sail) for sail in data["sails"]]} if "sails" in data else dict(data)
    for path, value in values.items():
        *where, key = path.split(".")
        (changed["sails"][int(where[1])] if where else changed)[key] = value
    return changed
