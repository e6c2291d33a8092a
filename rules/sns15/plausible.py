"""What is plausible in this class. Its limits keep the boats alike, so the bands are narrow. They are ours."""

from collections.abc import Iterator

from rules.core.fields import Data
from rules.core.plausibility.expectations import Band, Expectation, Quantity, in_proportion, quantities, within
from rules.core.plausibility.norms import Norms
from rules.core.plausibility.years import too_old
from rules.core.rating import Finding
from rules.sns15.declaration import SECTIONS
from rules.sns15.limits import MEASURED

_FIELDS = {key: spec for section in SECTIONS for key, spec in section.fields.items()}
FIRST_OF_THE_CLASS = 1920
BEYOND_A_LIMIT = 6
"""Nobody builds to six times a limit, or to a sixth of it. A misplaced point is ten times."""
_WORKED_OUT = ("jib_foot", "top_batten", "spinnaker_half_width", "bolt_section", "bolted_floor_width")
_MAY_BE_TINY = ("batten_", "coaming_", "narrow_", "fin_fillet", "spinnaker_halyard_offset", "winglet_", "appendages")

_SIZES = {
    "loa": ("3.4", Band(5.4, 6.8, 7.6)),
    "bow_girth": ("3.2", Band(0.42, 0.53, 0.85)),
    "stern_girth": ("3.3", Band(0.7, 1.4, 2.4)),
    "stern_side_height": ("3.3", Band(0.22, 0.42, 0.7)),
    "beam_deck": ("5", Band(1.3, 1.75, 2.4)),
    "draught": ("6", Band(0.7, 0.99, 1.25)),
    "freeboard_bow": ("4", Band(0.38, 0.62, 0.9)),
    "freeboard_mid": ("4", Band(0.32, 0.52, 0.75)),
    "freeboard_stern": ("4", Band(0.28, 0.48, 0.75)),
    "weight": ("10.4", Band(0.5, 0.82, 1.4)),
    "p": ("17.2", Band(5.8, 7.3, 8.3)),
    "e": ("17.4", Band(1.8, 2.6, 3.7)),
    "i": ("15.1", Band(4.3, 6.6, 7.5)),
    "j": ("15.3", Band(1.3, 2.2, 3)),
    "ballast_weight": ("13.4.3", Band(0.15, 0.45, 0.9)),
    "ballast_thickness": ("13.4.3", Band(50, 120, 400)),
    "bolt_diameter": ("13.4.3", Band(6, 14, 40)),
}
# A figure, the one that it is a share of, and that share.
_SHARES = (
    ("beam_waterline", "beam_deck", "5", Band(0.58, 0.78, 1)),
    ("overhang_bow_wl", "loa", "10.4", Band(0, 0.12, 0.22)),
    ("overhang_stern_wl", "loa", "10.4", Band(0, 0.16, 0.26)),
    ("stern_side_height", "freeboard_stern", "3.3", Band(0.55, 0.88, 1.05)),
    ("top_batten", "e", "17.6", Band(0.07, 0.35, 1)),
    ("pole_length", "j", "18", Band(0.7, 1, 1.3)),
    ("jib_foot", "j", "15.4", Band(0.7, 1.7, 2.6)),
    ("spinnaker_luff", "i", "16.1", Band(0.65, 1, 1.35)),
    ("spinnaker_halyard_height", "i", "16.3", Band(0.7, 1, 1.35)),
    ("spinnaker_half_foot", "j", "16.2", Band(0.5, 0.9, 1.6)),
    ("spinnaker_half_width", "spinnaker_half_foot", "16.2", Band(0, 0.95, 1.5)),
)
LONGEST_RISE = 0.5
"""Over no more than this length does either end of a hull rise the 60 mm from the waterline to L′."""


def _expect(data: Data) -> Iterator[Expectation | None]:
    given = quantities(_FIELDS, data)
    for key, other, clause, shares in _SHARES:
        yield in_proportion(f"beside_{other}", clause, given.get(key), given.get(other), shares)
    for key, (clause, band) in _SIZES.items():
        yield within("size", clause, given.get(key), band)
    for end in ("bow", "stern"):
        at_waterline, at_l = given.get(f"overhang_{end}_wl"), given.get(f"overhang_{end}_l")
        if at_waterline and at_l and (least := at_waterline.value - LONGEST_RISE) > 0:
            band = Band(least, at_waterline.value - LONGEST_RISE / 2, at_waterline.value + 0.01)
            yield Expectation("rise", "3.1", at_l, band, at_waterline)
    yield from _far_from_a_limit(given)


def _far_from_a_limit(given: dict[str, Quantity]) -> Iterator[Expectation | None]:
    """The compliance table speaks of a zero."""
    for row in MEASURED:
        key, figure = row.field.key, given.get(row.field.key)
        if row.kind and figure and figure.value and key not in _WORKED_OUT:
            least = 0 if key.startswith(_MAY_BE_TINY) else row.bound / BEYOND_A_LIMIT
            yield within("limit", row.clause, figure, Band(least, row.bound, row.bound * BEYOND_A_LIMIT))


def _misfits(data: Data) -> list[Finding]:
    return too_old(_FIELDS["build_year"], data, "14.1", FIRST_OF_THE_CLASS)


NORMS = Norms(SECTIONS, _expect, _misfits, widths=frozenset({"beam_deck", "beam_waterline"}))
