"""The everyday slips that a figure may come from, and how to ask about one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

from rules.core.messages import Message, _
from rules.core.plausibility.expectations import Figure, amount
from rules.core.rating import Finding
from rules.core.typed import METRES_PER_FOOT

Kind = Literal["point", "unit", "swapped", "transposed", "half", "century", "zero"]
"""The last is a transposition that puts a zero first: 01.8 for 10.8."""
_FROM_THE_OTHER_UNIT = {
    "m": METRES_PER_FOOT,
    "m²": METRES_PER_FOOT**2,
    "ft": 1 / METRES_PER_FOOT,
    "ft²": 1 / METRES_PER_FOOT**2,
}


class Slip(NamedTuple):
    """Each figure as it was typed, with the value that was meant."""

    kind: Kind
    meant: tuple[tuple[Figure, float], ...]

    @property
    def figures(self) -> list[Figure]:
        return [figure for figure, _value in self.meant]

    @property
    def values(self) -> dict[str, float]:
        return {figure.path: value for figure, value in self.meant}

    @property
    def is_in_range(self) -> bool:
        return all(figure.spec.low <= value <= figure.spec.high for figure, value in self.meant)

    def question(self) -> Message:
        (figure, value), *others = self.meant
        said = {"label": Message(figure.spec.label), "typed": amount(figure.value, figure.spec.unit)}
        if self.kind == "swapped":
            other = others[0][0]
            hint = _("%(label)s %(typed)s and %(other)s %(beside)s: are they the wrong way round?")
            return Message(hint, **said, other=Message(other.spec.label), beside=amount(other.value, other.spec.unit))
        if self.kind != "unit":
            hint = _("%(label)s %(typed)s: did you mean %(likely)s?")
        elif figure.spec.unit.startswith("ft"):
            hint = _("%(label)s %(typed)s: is that metric, and did you mean %(likely)s?")
        else:
            hint = _("%(label)s %(typed)s: is that in feet, and did you mean %(likely)s?")
        question = Message(hint, **said, likely=value)
        if not others:
            return question
        if self.kind == "half":
            hint = _("%(question)s Its other width seems to be halved too.")
        else:
            hint = _("%(question)s Other lengths seem to be in that unit too.")
        return Message(hint, question=question)


def asking(finding: Finding, slip: Slip) -> Finding:
    """The finding, led by the question that this slip raises, and placed at its first figure."""
    figure = slip.figures[0]
    return replace(
        finding,
        message=Message("%(question)s %(reason)s", question=slip.question(), reason=finding.message),
        reason=finding.reason or finding.message,
        field=figure.spec.key,
        sail=figure.sail,
        likely=tuple(slip.values.items()),
    )


def in_the_other_unit(figures: Iterable[Figure]) -> Slip:
    """Feet typed for metres, or metres for feet."""
    convertible = (figure for figure in figures if figure.spec.unit in _FROM_THE_OTHER_UNIT)
    meant = ((f, round(f.value * _FROM_THE_OTHER_UNIT[f.spec.unit], f.spec.decimals)) for f in convertible)
    return Slip("unit", tuple(meant))


def halved(figures: Iterable[Figure]) -> Slip:
    """Measured from the centreline, or across a folded sail."""
    return Slip("half", tuple((figure, figure.value * 2) for figure in figures))


def _transpositions(figure: Figure) -> set[float]:
    decimals = figure.spec.decimals
    if round(figure.value, decimals) != figure.value:
        # Transposing adds no decimal, as moving the point does.
        return set()
    # The zeros at either end count: 1.8 may be 10.8 typed as 01.8, and 7.6 may be 7.06.
    typed = f"{figure.value:.0f}" if figure.spec.kind == "year" else f"{figure.value:0{decimals + 3}.{decimals}f}"
    found = set()
    for a, b in pairwise(place for place, letter in enumerate(typed) if letter.isdigit()):
        letters = list(typed)
        letters[a], letters[b] = letters[b], letters[a]
        is_a_zero_added = a == 0 and typed[0] == "0" and figure.value < 1
        if letters[a] != letters[b] and not is_a_zero_added:
            found.add(float("".join(letters)))
    return found


def slips_of(figure: Figure, neighbours: list[Figure], is_width: bool = False) -> Iterator[Slip]:
    """`neighbours` are the figures of its section, or of its sail."""
    if figure.spec.kind == "year":
        yield from (Slip("century", ((figure, figure.value + years),)) for years in (100, -100))
    for factor in (10, 0.1, 100, 0.01, 0.001):
        yield Slip("point", ((figure, round(figure.value * factor, 6)),))
    for value in sorted(_transpositions(figure)):
        is_led_by_zero = figure.value < 10 <= value or figure.value < 1 <= value
        yield Slip("zero" if is_led_by_zero else "transposed", ((figure, value),))
    if is_width:
        yield halved([figure])
    if figure.spec.unit in _FROM_THE_OTHER_UNIT:
        yield in_the_other_unit([figure])
    for other in neighbours:
        if other.spec.unit == figure.spec.unit and other.value != figure.value:
            yield Slip("swapped", ((figure, other.value), (other, figure.value)))
