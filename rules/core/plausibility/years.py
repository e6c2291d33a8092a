"""Years that are probably in the wrong century, under any rule."""

from rules.core.fields import Data, Field
from rules.core.messages import Message, _
from rules.core.plausibility.expectations import Figure
from rules.core.plausibility.slips import Slip, asking
from rules.core.rating import Finding, doubt

CENTURY = 100
FIRST_YACHTS = 1865


def a_century_later(finding: Finding, spec: Field, year: int) -> Finding:
    return asking(finding, Slip("century", ((Figure(spec, year), year + CENTURY),)))


def too_old(spec: Field, data: Data, clause: str, first: int = FIRST_YACHTS) -> list[Finding]:
    built = data.get(spec.key, first)
    if built >= first:
        return []
    message = Message(_("Hardly any such boat that still sails was built as early as %(year)s."), year=built)
    return [a_century_later(doubt("century", clause, message), spec, built)]
