"""What a rule expects of a boat's figures. A band runs from the least to the most that sound boats show."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import ROUND_DOWN, ROUND_UP, Context
from math import inf, log
from typing import NamedTuple

from rules.core.fields import Data, Field, Section
from rules.core.messages import Message, _
from rules.core.numbers import exceeds
from rules.core.paths import path_of
from rules.core.rating import Finding

# A triangle that does not close has a slack below zero, which has no logarithm.
_NEXT_TO_NOTHING = 1e-3


class Figure(NamedTuple):
    """One number as it was declared."""

    spec: Field
    value: float
    sail: int | None = None

    @property
    def path(self) -> str:
        return path_of(self.spec.key, self.sail)

    @property
    def quoted(self) -> Message:
        return Message(
            "%(label)s (%(value)s)", label=Message(self.spec.label), value=amount(self.value, self.spec.unit)
        )

    @property
    def quantity(self) -> "Quantity":
        return Quantity(self.spec.label, self.value, self.spec.unit, (self,))


class Quantity(NamedTuple):
    """A figure, or what is worked out from several. The first is the one to check, unless another is likelier."""

    label: str
    value: float
    unit: str
    figures: tuple[Figure, ...]


class Band(NamedTuple):
    least: float
    usual: float
    most: float

    def times(self, scale: float) -> "Band":
        return Band(self.least * scale, self.usual * scale, self.most * scale)

    def holds(self, value: float) -> bool:
        return not exceeds(self.least, value) and not exceeds(value, self.most)

    def distance(self, value: float) -> float:
        """0 for the usual value, and 1 at either end. An end of 0 or infinity is never reached."""
        end = self.most if value > self.usual else self.least
        if end in (0, inf):
            return 0
        return log(max(value, self.usual * _NEXT_TO_NOTHING) / self.usual) / log(end / self.usual)


def at_most(limit: float) -> Band:
    """Any less is as usual as any other."""
    return Band(0, 0.9 * limit, limit)


class Expectation(NamedTuple):
    code: str
    clause: str
    quantity: Quantity
    band: Band
    beside: Quantity | None = None
    wording: Message | None = None
    """Says what is odd, where the band's own figures would not."""

    @property
    def distance(self) -> float:
        return self.band.distance(self.quantity.value)

    @property
    def is_met(self) -> bool:
        return self.band.holds(self.quantity.value)

    @property
    def figures(self) -> tuple[Figure, ...]:
        return self.quantity.figures + (self.beside.figures if self.beside else ())

    @property
    def subject(self) -> tuple[str, str]:
        """The same while the figures change."""
        return self.code, self.quantity.figures[0].path

    @property
    def public_code(self) -> str:
        if self.wording:
            return self.code
        way = "too_large" if self.quantity.value > self.band.usual else "too_small"
        return f"{way}.{self.figures[0].spec.key}"

    def reason(self) -> Message:
        if self.wording:
            return self.wording
        quantity, is_over = self.quantity, self.quantity.value > self.band.usual
        end = self.band.most if is_over else self.band.least
        # Rounded towards the usual, so that it never reads the same as a figure that is just outside it.
        rounded = Context(prec=3, rounding=ROUND_DOWN if is_over else ROUND_UP).create_decimal(f"{end:.9g}")
        said: dict[str, Message] = {
            "label": Message(quantity.label),
            "value": amount(quantity.value, quantity.unit),
            "end": amount(float(rounded), quantity.unit),
        }
        if self.beside:
            said |= {"other": Message(self.beside.label), "beside": amount(self.beside.value, self.beside.unit)}
        return Message(_REASONS[bool(self.beside), is_over], **said)


_REASONS = {
    (True, True): _("“%(label)s” is %(value)s, and is seldom over %(end)s when “%(other)s” is %(beside)s."),
    (True, False): _("“%(label)s” is %(value)s, and is seldom under %(end)s when “%(other)s” is %(beside)s."),
    (False, True): _("“%(label)s” is %(value)s, and is seldom over %(end)s on such a boat."),
    (False, False): _("“%(label)s” is %(value)s, and is seldom under %(end)s on such a boat."),
}


def amount(value: float, unit: str) -> Message:
    return Message("%(n)s\u00a0%(unit)s" if unit else "%(n)s", n=round(value, 3), unit=unit)


def within(code: str, clause: str, quantity: Quantity | None, band: Band) -> Expectation | None:
    return Expectation(code, clause, quantity, band) if quantity else None


def in_proportion(
    code: str, clause: str, quantity: Quantity | None, beside: Quantity | None, shares: Band, power: float = 1
) -> Expectation | None:
    """With a power under 1, the quantity grows more slowly than the other, as beam does beside length."""
    if quantity is None or beside is None or beside.value <= 0:
        return None
    return Expectation(code, clause, quantity, shares.times(beside.value**power), beside)


def resting_on(finding: Finding, figures: Iterable[Figure]) -> Finding:
    return replace(finding, figures=tuple(sorted({(figure.spec.key, float(figure.value)) for figure in figures})))


def quantities(fields: Mapping[str, Field], values: Data, sail: int | None = None) -> dict[str, Quantity]:
    """Those of these fields that have a number, by key."""
    return {figure.spec.key: figure.quantity for figure in figures_in(fields, values, sail)}


def figures_in(fields: Mapping[str, Field], values: Data, sail: int | None = None) -> list[Figure]:
    return [Figure(spec, values[key], sail) for key, spec in fields.items() if spec.kind == "number" and key in values]


def figures_by_part(sections: tuple[Section, ...], kinds: Mapping[str, Section], data: Data) -> list[list[Figure]]:
    """Those of each section, then those of each sail."""
    parts = [figures_in(section.fields, data) for section in sections]
    sails = ((index, sail) for index, sail in enumerate(data.get("sails", [])) if sail)
    return parts + [figures_in(kinds[sail["kind"]].fields, sail, index) for index, sail in sails]
