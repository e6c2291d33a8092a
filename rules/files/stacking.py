"""Headings on two rows: "Grand-voile", merged or not, over "P" and "E"."""

from collections import Counter
from collections.abc import Callable
from itertools import zip_longest

from rules.core.typed import fold
from rules.files.headings import unit_named


def stacked(upper: list[str], lower: list[str], is_merged: bool, knows: Callable[[str], bool]) -> list[str]:
    """One heading for each column. Where the upper cells are not merged, each runs on to the next."""
    times, group, header = Counter(map(fold, lower)), "", []
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or ("" if is_merged else group)
        both = f"{group} {below}"
        if not below or fold(below) == fold(above) or (knows(above) and unit_named(below) == "" and not knows(below)):
            header.append(above or below)
            group = ""
        elif group and (knows(both) or not knows(below) or times[fold(below)] > 1):
            header.append(both)
        else:
            header.append(below)
    return header
