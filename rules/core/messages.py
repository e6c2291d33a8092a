"""Sentences that the rules produce. They stay untranslated here, so that each reader gets their own language."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rules.core.numbers import plain


def _(text: str) -> str:
    """Marks a text for the translation catalogues."""
    return text


class Message:
    def __init__(self, template: str, **params: "str | float | Message") -> None:
        self.template = template
        self.params = params

    def render(self, translate: Callable[[str], str] = _, decimal_mark: str = ".") -> str:
        def show(value: "str | float | Message") -> str:
            if isinstance(value, Message):
                return value.render(translate, decimal_mark)
            return value if isinstance(value, str) else plain(round(value, 4)).replace(".", decimal_mark)

        text = translate(self.template)
        return text % {name: show(value) for name, value in self.params.items()} if self.params else text

    def __str__(self) -> str:
        return self.render()

    def to_json(self) -> dict[str, Any]:
        params = {name: v.to_json() if isinstance(v, Message) else v for name, v in self.params.items()}
        return {"template": self.template, "params": params}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Message":
        params = {name: cls.from_json(v) if isinstance(v, dict) else v for name, v in stored["params"].items()}
        return cls(stored["template"], **params)


class BadValue(ValueError):
    """One value, or one file, that cannot be read."""

    def __init__(self, template: str, **params: "str | float | Message") -> None:
        self.message = Message(template, **params)
        super().__init__(str(self.message))


@dataclass(frozen=True)
class Problem:
    """An error that stops a rating. `sail` is the position in the list of sails, from 0."""

    field: str
    message: Message
    sail: int | None = None
    council_decides: bool = False

    def to_json(self) -> dict[str, Any]:
        where = {} if self.sail is None else {"sail": self.sail}
        return {"field": self.field, "message": str(self.message), **where}


class Invalid(ValueError):
    def __init__(self, *problems: Problem) -> None:
        self.problems = problems
        super().__init__("; ".join(f"{problem.field}: {problem.message}" for problem in problems))


def listing(messages: Sequence[Message]) -> Message:
    return Message(", ".join(f"%(m{n})s" for n in range(len(messages))), **{f"m{n}": m for n, m in enumerate(messages)})


def printable(text: str) -> str:
    """For a terminal, which would obey a control character. Line breaks stay."""
    return "".join(letter if letter.isprintable() or letter in "\n\u00a0" else " " for letter in text)


def excerpt(value: object) -> str:
    """A value as it can be quoted back in a message: short and printable."""
    text = value if isinstance(value, str) else f"<{type(value).__name__}>"
    if isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**30):
        text = str(value)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:40])
    return shown + ("…" if len(text) > 40 else "")
