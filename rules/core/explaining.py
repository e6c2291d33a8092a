"""What a rule tells an owner about her rating, short of its calculation."""

from dataclasses import dataclass
from decimal import Decimal

from rules.core.fields import Data
from rules.core.messages import Message


@dataclass(frozen=True)
class Allowance:
    label: str
    """It stands inside a sentence, like "her rig"."""
    key: str
    """Of the declared value that it mostly rests on, if there is one."""
    effect: Decimal


@dataclass(frozen=True)
class Makeup:
    """Her rating by size alone, and what each allowance adds to it. Together they make her printed rating exactly."""

    by_size: Decimal
    allowances: list[Allowance]


@dataclass(frozen=True)
class Idea:
    """A change that owners often weigh, as the boat that she would be."""

    label: Message
    data: Data
