"""Headings on two rows: "Grand-voile", merged or not, over "P" and "E"."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import zip_longest

from rules.core.typed import fold
from rules.files.headings import unit_named


@dataclass(frozen=True)
class Stacking:
    knows: Callable[[str], bool]
    """Whether a heading is known for certain."""
    answered: Collection[str]
    """The headings to which a person has given a meaning or a unit."""

    def _adds_nothing(self, above: str, below: str) -> bool:
        is_a_hint = unit_named(below) == "" and self.knows(above) and not self.knows(below)
        return fold(below) in ("", fold(above)) or is_a_hint

    def header(self, upper: list[str], lower: list[str], is_merged: bool) -> list[str]:
        """One heading for each column. Where the upper cells are not merged, each runs on to the next."""
        times, group, header = Counter(map(fold, lower)), "", []
        for above, below in zip_longest(upper, lower, fillvalue=""):
            group = above or ("" if is_merged else group)
            both = f"{group} {below}"
            if self._adds_nothing(above, below):
                header.append(above or below)
                group = ""
            elif group and (self.knows(both) or not self.knows(below) or times[fold(below)] > 1):
                header.append(both)
            else:
                header.append(below)
        return header

    def merit(self, header: list[str], lower: list[str]) -> int:
        """To be weighed against the number of headings that either row knows alone."""
        renamed = {below: heading for heading, below in zip(header, lower, strict=False) if heading != below}
        if len(renamed.keys() & self.answered) > 1:
            # She has mapped this file by its lower row, and her answers would be lost.
            return 0
        # "P" alone is known too, under another rule, so "Mainsail P" must count for more.
        made_precise = sum(self.knows(below) and self.knows(heading) for below, heading in renamed.items())
        return sum(map(self.knows, header)) + made_precise
