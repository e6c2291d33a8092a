"""What differs between two declarations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from rules.core.fields import Data, Field
from rules.core.paths import path_of as path_of
from rules.core.paths import with_values as with_values
from rules.core.rule import Rule


@dataclass(frozen=True)
class Difference:
    """One value that differs or, with no field, a whole sail added or removed."""

    field: Field | None
    before: Any
    after: Any
    sail: Data | None = None
    old_index: int | None = None
    new_index: int | None = None

    @property
    def role(self) -> str:
        return self.field.role if self.field else "rated"

    @property
    def path(self) -> str:
        return path_of(self.field.key if self.field else "kind", self.new_index) if self.after is not None else ""


@dataclass(frozen=True)
class Value:
    path: str
    field: Field
    value: Any
    sail: int | None = None


def values_of(rule: Rule, data: Data) -> Iterator[Value]:
    for key, spec in rule.fields.items():
        if key in data:
            yield Value(key, spec, data[key])
    for index, sail in enumerate(data.get("sails", [])):
        for key, spec in rule.sail_kinds[sail["kind"]].fields.items():
            if key in sail:
                yield Value(path_of(key, index), spec, sail[key], index)


def pair_sails(old: list[Data], new: list[Data]) -> dict[int, int]:
    """New position → old position. Order means nothing, so the most alike sails of one kind and mast pair first."""
    candidates = sorted(
        (sum(was.get(key) != now.get(key) for key in was.keys() | now.keys()), new_index, old_index)
        for new_index, now in enumerate(new)
        for old_index, was in enumerate(old)
        if (was["kind"], was.get("mast")) == (now["kind"], now.get("mast"))
    )
    pairs: dict[int, int] = {}
    for _unlike, new_index, old_index in candidates:
        if new_index not in pairs and old_index not in pairs.values():
            pairs[new_index] = old_index
    return pairs


def differences(rule: Rule, old: Data, new: Data) -> list[Difference]:
    def changed(fields: dict[str, Field], was: Data, now: Data, *where: Any) -> list[Difference]:
        values = ((spec, was.get(key, spec.default), now.get(key, spec.default)) for key, spec in fields.items())
        return [
            Difference(spec, before, after, *where) for spec, before, after in values if spec.differs(before, after)
        ]

    found = changed(rule.fields, old, new)
    old_sails, new_sails = old.get("sails", []), new.get("sails", [])
    pairs = pair_sails(old_sails, new_sails)
    for index, sail in enumerate(new_sails):
        if index in pairs:
            found += changed(
                rule.sail_kinds[sail["kind"]].fields, old_sails[pairs[index]], sail, sail, pairs[index], index
            )
        else:
            found.append(Difference(None, None, sail, sail, None, index))
    found += [Difference(None, sail, None, sail, i) for i, sail in enumerate(old_sails) if i not in pairs.values()]
    return found


def later_values(rule: Rule, old: Data, new: Data) -> dict[str, Value]:
    """Old path → that value as the new declaration has it. One that is gone is left out."""
    pairs = pair_sails(old.get("sails", []), new.get("sails", []))
    return {
        path_of(value.field.key, None if value.sail is None else pairs[value.sail]): value
        for value in values_of(rule, new)
        if value.sail is None or value.sail in pairs
    }


def unchanged_paths(rule: Rule, old: Data, new: Data) -> dict[str, str]:
    """Old path → new path, for each value that is the same in both."""
    before = {value.path: value.value for value in values_of(rule, old)}
    return {was: now.path for was, now in later_values(rule, old, new).items() if before.get(was) == now.value}


def rated_differences(rule: Rule, old: Data, new: Data) -> list[Difference]:
    return [difference for difference in differences(rule, old, new) if difference.role != "descriptive"]


def parts_altered(rule: Rule, changes: Iterable[Difference]) -> set[str]:
    """The parts of the boat, as every rule's policy names them, that these changes are work on."""
    parts = {
        rule.policy.part_of.get(change.field.key if change.field else "", "sails" if change.sail else change.role)
        for change in changes
        if change.role != "descriptive"
    }
    return parts - {"rated"}
