"""What rating a declaration gives. Every explanation on screen or paper is drawn from these."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rules.core.messages import Message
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
    """Shown to owner and council. It never stops the rating; one that `blocks` stops the certificate."""

    code: str
    clause: str
    message: Message
    sail: int | None = None
    blocks: bool = False

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "message": str(self.message), "text": self.message.to_json()}


@dataclass
class Rating:
    rule: str
    edition: str
    season: int
    values: dict[str, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def note(self, step: Step) -> float:
        """Records a step, and hands its value on."""
        self.steps.append(step)
        return step.value

    def publish(self, *keys: str) -> None:
        """Makes these steps the rating's values, rounded as they are printed."""
        self.values = {s.key: round_half_up(s.value, s.decimals) for s in self.steps if s.key in keys}

    @property
    def certifiable(self) -> bool:
        return not any(finding.blocks for finding in self.findings)

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "edition": self.edition,
            "season": self.season,
            "values": self.values,
            "steps": [step._asdict() for step in self.steps],
            "findings": [finding.to_json() for finding in self.findings],
        }
