"""What the rules under which a measurer measures and signs have in common."""

from collections.abc import Iterator
from datetime import date

from rules.core.fields import Data, Field
from rules.core.messages import Message, Problem, _

MEASURED_ON = Field(
    "measured_on", _("Day the measurement was completed"), "date", required=False, can_wait=True, role="descriptive"
)
SIGNATURE = {"measurer": Message(_("I made these measurements myself, and I sign them."))}


def check_day(spec: Field, data: Data, today: date) -> Iterator[Problem]:
    if spec.key not in data:
        yield Problem(spec.key, spec.missing())
    elif date.fromisoformat(data[spec.key]) > today:
        yield Problem(spec.key, Message(_("This date is in the future. Give today’s date or an earlier one.")))
