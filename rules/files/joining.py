"""Which boat a row of another sheet is about."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from rules.core.typed import fold
from rules.files.headings import cell_text
from rules.files.tables import Row

IDENTIFY = ("boat_id", "certificate", "sail_number", "name")
Clues = dict[int, list[int]]
"""A column of the other sheet → the columns of the boats' sheet in which to look for its value, in order."""


class Boats:
    """`keys` say what each column of the boats' sheet holds."""

    def __init__(self, header: list[str], rows: list[Row], keys: list[str]) -> None:
        self.header, self.rows = header, rows
        self.at = {key: position for position, key in enumerate(keys) if key in IDENTIFY}
        self.season_at = keys.index("season") if "season" in keys else None
        self._cells = dict(rows)
        self._indexes: dict[int, dict[str, set[int]]] = {}

    def clues_in(self, header: list[str], keys: list[str], but: Collection[int]) -> Clues:
        clues: Clues = {}
        for position, (heading, key) in enumerate(zip(header, keys, strict=True)):
            if position in but:
                continue
            if key in self.at and key != "name":
                clues[position] = [self.at[key]]
            elif key in IDENTIFY and self.at:
                # "Bateau" may hold her number as well as her name.
                clues[position] = sorted(self.at.values(), key=lambda place: place != self.at.get(key))
            elif position == 0 and heading and heading in self.header:
                clues[position] = [self.header.index(heading)]
        return clues

    def _with_value(self, position: int, cell: Any) -> set[int]:
        if position not in self._indexes:
            index: dict[str, set[int]] = defaultdict(set)
            for number, cells in self.rows:
                if position < len(cells) and (value := fold(cell_text(cells[position]))):
                    index[value].add(number)
            self._indexes[position] = index
        return self._indexes[position].get(fold(cell_text(cell)), set())

    def values_of(self, key: str) -> set[str]:
        return {fold(cell_text(cells[self.at[key]])) for _number, cells in self.rows} if key in self.at else set()

    def are_one(self, numbers: Collection[int]) -> bool:
        """Whether these rows are one boat, in one season or in several."""
        if len(numbers) < 2 or self.season_at is None:
            return len(numbers) == 1
        rows = [self._cells[number] for number in numbers]
        identities = {tuple(cells[position] for position in self.at.values()) for cells in rows}
        return len(identities) == 1 and len({cells[self.season_at] for cells in rows}) == len(rows)

    def meant_by(self, cells: list[Any], clues: Clues) -> set[int]:
        """The numbers of the rows that fit every clue that fits any."""
        found = []
        for position, places in clues.items():
            fitting = [rows for place in places if (rows := self._with_value(place, cells[position]))]
            found += fitting[:1]
        return set.intersection(*found) if found else set()
