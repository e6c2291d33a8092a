"""What rating a declaration gives. Every explanation on screen or paper is drawn from these."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from rules.core.messages import Invalid, Message, Problem, _
from rules.core.numbers import round_half_up


class Step(NamedTuple):
    """`value` is as carried to the next step; `decimals` says how to show it."""

    key: str
    symbol: str
    label: str
    value: float
    clause: str
    formula: str = ""
    inputs: dict[str, float] = {}
    decimals: int = 3
    unit: str = ""
    sail: int | None = None


@dataclass(frozen=True)
class Finding:
    """Shown to owner and council. It never stops the rating; one that `blocks` stops the certificate.

    A doubt is more often a slip than a fact, so whoever declares must answer it.
    """

    code: str
    clause: str
    message: Message
    sail: int | None = None
    blocks: bool = False
    is_doubt: bool = False
    field: str = ""
    """The key of the value to look at, in that sail or else in the boat."""
    likely: tuple[tuple[str, float], ...] = ()
    """What was probably meant, by path."""
    reason: Message | None = None
    """The message without what it asks, where it asks something."""
    figures: tuple[tuple[str, float], ...] = ()
    """The key and value of each figure that an answer vouches for. With none, those that the message quotes."""
    former_key: str = ""
    """Its key from its words alone, under which offices hold answers from before it had `figures`."""

    @property
    def key(self) -> str:
        """Changes with its figures, so that an answer does not outlive them."""
        quoted = (self.reason or self.message).to_json()["params"]
        about = (self.figures, self.former_key) if self.figures else quoted
        return f"{self.code}-{zlib.crc32(repr((self.sail, about)).encode()):08x}"

    def answer_in(self, answers: Mapping[str, str]) -> str | None:
        """`answers` are those of the declaration that it was found in."""
        return answers.get(self.key, answers.get(self.former_key))

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "clause": self.clause,
            "message": str(self.message),
            "sail": self.sail,
            "blocks": self.blocks,
            "is_doubt": self.is_doubt,
            "text": self.message.to_json(),
            "field": self.field,
            "likely": dict(self.likely),
            "reason": self.reason and self.reason.to_json(),
        }


def doubt(code: str, clause: str, message: Message, sail: int | None = None, field: str = "") -> Finding:
    return Finding(code, clause, message, sail, is_doubt=True, field=field)


class SailUse(NamedTuple):
    counts: bool
    why: Message


class Limit(NamedTuple):
    """A line of a compliance table. With no `bound`, it is something that is attested or recorded."""

    key: str
    label: str
    clause: str
    state: Literal["passed", "failed", "unmeasured", "exempt", "penalised"]
    value: float | None = None
    bound: float | None = None
    is_most: bool = True
    margin: float | None = None
    unit: str = ""


@dataclass
class Rating:
    rule: str
    edition: str
    season: int
    values: dict[str, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)

    def note(self, step: Step) -> float:
        """Records a step, and hands its value on."""
        self.steps.append(step)
        return step.value

    def publish(self, *keys: str) -> None:
        """Makes these steps the rating's values, rounded as they are printed."""
        self.values = {s.key: round_half_up(s.value, s.decimals) for s in self.steps if s.key in keys}

    @property
    def doubts(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_doubt]

    @property
    def certifiable(self) -> bool:
        return not any(limit.state in ("failed", "unmeasured") for limit in self.limits)

    def require_certifiable(self) -> None:
        if not self.certifiable:
            hint = _("She cannot be certified while a limit is failed, or an item is not yet measured.")
            raise Invalid(Problem("limits", Message(hint)))

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "edition": self.edition,
            "season": self.season,
            "values": self.values,
            "steps": [step._asdict() for step in self.steps],
            "findings": [finding.to_json() for finding in self.findings],
            "limits": [limit._asdict() for limit in self.limits],
        }
