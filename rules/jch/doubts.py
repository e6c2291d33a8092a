"""What is more often a slip than a fact. These readings are ours. None stops the rating."""

from collections.abc import Iterator
from itertools import chain

from rules.core.fields import Data
from rules.core.plausibility.norms import Norms
from rules.core.rating import Finding
from rules.jch.declaration import SECTIONS
from rules.jch.plausible import history, hull, misfits, sail_plan
from rules.jch.plausible.hull import LONGEST_HULL as LONGEST_HULL
from rules.jch.plausible.shapes import TACK_ANGLES as TACK_ANGLES
from rules.jch.sail_kinds import KINDS

NORMS = Norms(
    SECTIONS,
    expect=lambda data: chain(hull.expectations(data), sail_plan.expectations(data)),
    misfits=lambda data: chain(misfits.misfits(data), history.misfits(data)),
    sail_kinds=KINDS,
    widths=frozenset({"bh", "hlp", "sfl", "shw", "asf", "amg"}),
    unit_doubt=hull.unit_doubt,
)


def doubts(data: Data, areas: list[float] | None = None) -> Iterator[Finding]:
    """`areas` is not needed, and stays for the programs that pass it."""
    yield from NORMS.doubts(data)
