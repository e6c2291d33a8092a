"""Whether one sail's figures make a sail. The drawing leaves out any that do not."""

from collections.abc import Iterator
from math import acos, degrees, inf

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.plausibility.expectations import Band, Expectation, Quantity, in_proportion, quantities
from rules.jch.areas import TRIANGLES
from rules.jch.sail_kinds import KINDS

TACK_ANGLES = (60, 110)
Sides = dict[str, Quantity]

# For each kind of sail: one side, the side that it is a share of, and that share.
_SHARES: dict[str, tuple[tuple[str, str, Band], ...]] = {
    "bermudan": (("e", "p", Band(0.2, 0.38, 0.8)),),
    "gaff": (("mah", "maf", Band(0.42, 0.8, 1.9)), ("mau", "maf", Band(0.4, 0.95, 2.5))),
    "three_sided": (("foot", "luff", Band(0.25, 0.65, 1.2)),),
    "topsail": (("fu", "ff", Band(0.4, 1.2, 2.6)), ("fe", "ff", Band(0.45, 0.9, 2.2))),
    "headsail": (("hlp", "hlu", Band(0.17, 0.4, 0.72)), ("hf", "hlp", Band(0.95, 1.1, 2))),
    "gennaker": (("hlp", "hlu", Band(0.33, 0.57, 0.85)), ("hf", "hlp", Band(0.95, 1.1, 2))),
    "fisherman": (("fiu", "fie", Band(0.15, 0.4, 1.1)), ("fih", "fif", Band(0.35, 0.9, 1.8))),
    "mizzen_staysail": (
        ("ale", "alu", Band(0.55, 0.8, 1.2)),
        ("asf", "alu", Band(0.33, 0.6, 0.95)),
        ("amg", "asf", Band(0.38, 0.6, 1.2)),
    ),
    "symmetric_spinnaker": (("sfl", "sl", Band(0.36, 0.57, 0.92)), ("shw", "sfl", Band(0.58, 1.02, 1.45))),
    "asymmetric_spinnaker": (
        ("ale", "alu", Band(0.65, 0.9, 1.25)),
        ("asf", "alu", Band(0.34, 0.57, 0.92)),
        ("amg", "asf", Band(0.58, 0.95, 1.45)),
    ),
}
_CLAUSES = {"bermudan": "C.10.2.2", "gaff": "C.10.2.3", "topsail": "C.10.2.4", "headsail": "C.10.3"}


def _angle(a: Quantity, b: Quantity, opposite: Quantity) -> float:
    cosine = (a.value**2 + b.value**2 - opposite.value**2) / (2 * a.value * b.value)
    return round(degrees(acos(max(-1, min(1, cosine)))), 6)


def _worked_out(value: float, *sides: Quantity) -> Quantity:
    return Quantity("", value, "", tuple(side.figures[0] for side in sides))


def _closure(sides: list[Quantity], clause: str) -> Expectation:
    """By how much the two shorter sides exceed the longest, as a share of the shortest."""
    shortest, middle, longest = sorted(sides, key=lambda side: side.value)
    slack = (shortest.value + middle.value - longest.value) / shortest.value
    hint = _("Sides of %(a)s m, %(b)s m and %(c)s m leave it almost no width.")
    wording = Message(hint, a=sides[0].value, b=sides[1].value, c=sides[2].value)
    return Expectation(
        "sliver", clause, _worked_out(slack, longest, shortest, middle), Band(0.1, 0.5, inf), None, wording
    )


def _gaff_angles(sides: Sides) -> Iterator[Expectation]:
    if not {"mau", "maf", "mad"} <= sides.keys():
        return
    luff, foot, diagonal = sides["mau"], sides["maf"], sides["mad"]
    tack = _angle(luff, foot, diagonal)
    hint = _(
        "Its luff and foot would meet at %(angle)s°, where most meet near 85°. Check the diagonal: it runs "
        "from the top of the luff to the clew, not from the peak to the tack."
    )
    band, wording = Band(TACK_ANGLES[0], 85, TACK_ANGLES[1]), Message(hint, angle=round(tack, 1))
    yield Expectation("tack_angle", "C.10.2.3", _worked_out(tack, diagonal, luff, foot), band, None, wording)
    if {"mah", "mae"} <= sides.keys():
        head, leech = sides["mah"], sides["mae"]
        throat = _angle(luff, diagonal, foot) + _angle(head, diagonal, leech)
        hint = _("Its luff and head would meet at %(angle)s°, where a gaff makes about 140° and a gunter yard 170°.")
        throat_angle = _worked_out(throat, leech, head, diagonal, luff, foot)
        wording = Message(hint, angle=round(throat))
        yield Expectation("throat_angle", "C.10.2.3", throat_angle, Band(105, 146, 192), None, wording)


def _three_sided_tack(sides: Sides) -> Iterator[Expectation]:
    if len(sides) == 3:
        tack = _angle(sides["luff"], sides["foot"], sides["leech"])
        wording = Message(
            _("Its luff and foot would meet at %(angle)s°, and no such sail can be set."), angle=round(tack)
        )
        quantity = _worked_out(tack, sides["leech"], sides["luff"], sides["foot"])
        yield Expectation("tack_angle", "D.1.2.1", quantity, Band(0, 60, TACK_ANGLES[1]), None, wording)


def expectations(kind: str, sides: Sides) -> Iterator[Expectation | None]:
    clause = _CLAUSES.get(kind, "C.10")
    if kind == "gaff":
        yield from _gaff_angles(sides)
    elif kind == "three_sided":
        yield from _three_sided_tack(sides)
    for key, other, shares in _SHARES.get(kind, ()):
        yield in_proportion("sail_shape", clause, sides.get(key), sides.get(other), shares)
    for triangle in TRIANGLES.get(kind, ()):
        if sides.keys() >= set(triangle):
            yield _closure([sides[key] for key in triangle], clause)


def can_be_set(sail: Data) -> bool:
    """Twice as far from the usual as a band allows. A sail that is merely doubtful is drawn, to show its owner why."""
    sides = quantities(KINDS[sail["kind"]].fields, sail)
    return all(e.is_met or (e.code == "sail_shape" and e.distance < 2) for e in expectations(sail["kind"], sides) if e)
