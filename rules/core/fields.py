"""How a rule describes its declaration. Forms, sheets, files and the API are all built from these."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Literal

from rules.core import typed
from rules.core.figures import Tape
from rules.core.messages import BadValue, Message, Problem, _, excerpt

Data = dict[str, Any]
"""A declaration, or one of its sails, in the public format."""

FIRST_YEAR, LAST_YEAR = 1800, 2200


@dataclass(frozen=True)
class Choice:
    value: str | int
    label: str
    help: str = ""


@dataclass(frozen=True, eq=False)
class Field:
    key: str
    label: str
    kind: Literal["number", "whole", "year", "yes_no", "choice", "text", "date"] = "number"
    symbol: str = ""
    unit: str = ""
    help: str = ""
    low: float = 0
    high: float = 120
    choices: tuple[Choice, ...] = ()
    required: bool = True
    default: Any = None
    tape: Tape | None = None
    when: tuple[str, frozenset[Any]] | None = None
    """Asked only when that other field holds one of these values."""
    role: Literal["rated", "hull", "descriptive"] = "rated"
    """What a change to it is: minor, major, or free."""
    proposed: bool = False
    """Worked out from other answers, so the guided form does not ask."""
    decimals: int = 2
    """The fewest to show, for a length, an area or a weight."""
    can_wait: bool = False
    """A rating does without it, but a certificate does not, so a form does not call it optional."""
    from_worksheet: bool = False
    """A true area, which a sail-area worksheet can supply."""
    form_choices: tuple[Choice, ...] = ()
    """Answers that only a form offers, such as "I do not know"."""
    may_be_unknown: bool = False
    """The rule asks for it, so a form does, and a certificate says so when it is not known."""
    leads_to: str = ""
    """A proposed value that this one bears on, outside its own group."""
    on_paper: str = ""
    """What a certificate calls it, where the form's label is a question or a prompt. With %(value)s, the whole line."""

    @property
    def is_tick_box(self) -> bool:
        """Unticked means no. Any other yes-or-no question can be left unanswered."""
        return self.kind == "yes_no" and self.default is False

    def applies(self, data: Mapping[str, Any]) -> bool:
        return self.when is None or data.get(self.when[0]) in self.when[1]

    def differs(self, one: Any, other: Any) -> bool:
        """A text that is picked from a list, such as the letter of a set, is the same in either case."""
        if self.kind == "text" and self.choices and one and other:
            return str(one).casefold() != str(other).casefold()
        return bool(one != other)

    def choice_label(self, value: object) -> str:
        return next((c.label for c in self.choices + self.form_choices if c.value == value), str(value))

    def read(self, value: object) -> Any:
        match self.kind:
            case "number":
                return self._in_range(typed.read_number(value, self.unit))
            case "whole":
                return self._in_range(typed.read_whole_number(value))
            case "year":
                return self._year(value)
            case "yes_no":
                return typed.read_yes_or_no(value)
            case "date":
                day = typed.read_date(value)
                self._year(day.year)
                return day.isoformat()
            case "choice":
                return self._choice(value)
        return typed.read_text(value, int(self.high))

    def _in_range(self, number: float) -> float:
        if not self.low <= number <= self.high:
            raise BadValue(
                _("%(value)s is out of range. Check the unit, and give a value from %(low)s to %(high)s."),
                value=number,
                low=self.low,
                high=Message("%(n)s %(unit)s", n=self.high, unit=self.unit) if self.unit else self.high,
            )
        return number

    def _year(self, value: object) -> int | None:
        if not self.required and isinstance(value, str) and typed.fold(value) in ("unknown", "inconnue", "desconocido"):
            return None
        year = typed.read_whole_number(value)
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise BadValue(_("%(year)s cannot be the year. Type all four digits, like 1933."), year=year)
        return year

    def _choice(self, value: object) -> str | int:
        offered = self.choices + self.form_choices
        if isinstance(value, str) and re.fullmatch(r"\s*\d+[.,]0+\s*", value):  # as spreadsheets write a whole number
            value = re.split("[.,]", value)[0]
        for choice in offered:
            if (value.strip() if isinstance(value, str) else value) in (choice.value, str(choice.value)):
                return choice.value
        for choice in offered:
            if (
                isinstance(value, str)
                and isinstance(choice.value, str)
                and typed.fold(value) == typed.fold(choice.value)
            ):
                return choice.value
        known = ", ".join(str(choice.value) for choice in self.choices)
        raise BadValue(_("“%(typed)s” is not known. Choose one of: %(known)s."), typed=excerpt(value), known=known)

    def missing(self) -> Message:
        if self.kind in ("choice", "yes_no"):
            return Message(_("%(label)s: this is missing. Choose an answer."), label=Message(self.label))
        return Message(_("%(label)s: this is missing. Fill it in."), label=Message(self.label))


@dataclass(frozen=True)
class Group:
    """Fields shown together. A folded group is optional, and closed until it is needed."""

    label: str
    fields: tuple[Field, ...]
    help: str = ""
    folded: bool = False
    opens_when_filled: bool = True

    @property
    def proposed_keys(self) -> set[str]:
        """Those that the group's other answers lead to."""
        proposed = {spec.key for spec in self.fields if spec.proposed}
        return proposed if len(proposed) < len(self.fields) else set()


@dataclass(frozen=True)
class Section:
    """One step of the guided form, or one kind of sail."""

    key: str
    label: str
    groups: tuple[Group, ...]
    help: str = ""
    fields: dict[str, Field] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", {f.key: f for group in self.groups for f in group.fields})


def read_fields(
    fields: Iterable[Field], raw: Mapping[str, Any], *, sail: int | None = None, context: Data | None = None
) -> tuple[Data, list[Problem]]:
    """Every value that can be read, and a problem for each that cannot."""
    clean: Data = {}
    seen = dict(context or {})
    problems = []
    for spec in fields:
        value = raw.get(spec.key)
        try:
            value = spec.default if typed.is_blank(value) else spec.read(value)
        except BadValue as error:
            problems.append(Problem(spec.key, error.message, sail))
            continue
        undecided = spec.when is not None and spec.when[0] not in seen
        if value is None:
            if spec.required and spec.applies(seen):
                problems.append(Problem(spec.key, spec.missing(), sail))
        elif spec.applies(seen) or undecided:
            clean[spec.key] = seen[spec.key] = value
        elif value != spec.default:
            unwanted = Message(_("%(label)s does not apply to this boat. Leave it out."), label=Message(spec.label))
            problems.append(Problem(spec.key, unwanted, sail))
    return clean, problems


def unknown_keys(raw: Mapping[str, Any], known: Iterable[str], sail: int | None = None) -> list[Problem]:
    names = set(known)
    problems = []
    for key in [excerpt(key) for key in raw if key not in names][:20]:
        nearest = get_close_matches(key.lower(), names, n=1, cutoff=0)[0]
        hint = Message(_("“%(key)s” is not a known key. Did you mean “%(nearest)s”?"), key=key, nearest=nearest)
        problems.append(Problem(key, hint, sail))
    return problems


def metres(key: str, label: str, tape: Tape, *, low: float = 0.1, high: float = 80, **more: Any) -> Field:
    return Field(key, label, **{"symbol": key.upper(), **more}, unit="m", tape=tape, low=low, high=high)


def text(key: str, label: str, **more: Any) -> Field:
    return Field(key, label, "text", **{"required": False, "role": "descriptive", **more})


IDENTITY = (
    text("name", _("Boat’s name")),
    text("sail_number", _("Sail number"), high=30, help=_("As on the mainsail. Leave it empty if she has none.")),
    text("designer", _("Designer")),
    text("builder", _("Builder")),
    text("series", _("Series or class")),
    text("club", _("Club")),
)
