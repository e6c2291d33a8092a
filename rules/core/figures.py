"""Small drawings that show where to hold the tape: an outline, and the tape laid over it."""

from dataclasses import dataclass, replace

from rules.core.curves import Point
from rules.core.drawing.shapes import Part, path_data
from rules.core.hulls import Hull

INK, CLOTH, WATER, TAPE = "#14284b", "#f1ead9", "#7fa3c4", "#b3401a"


def _body(*paths: str) -> str:
    outlines = "".join(f'<path d="{path}"/>' for path in paths)
    return f'<g fill="{CLOTH}" stroke="{INK}" stroke-width="1.3" stroke-linejoin="round">{outlines}</g>'


def _spar(path: str, width: float = 2.6) -> str:
    return f'<path d="{path}" fill="none" stroke="{INK}" stroke-width="{width}" stroke-linecap="round"/>'


def _water(y: int) -> str:
    return f'<path d="M2 {y}H158" stroke="{WATER}" stroke-width="1.3"/>'


def _hull(hull: Hull, stern: int, water: int, parts: tuple[Part, ...]) -> str:
    """At ten units to the metre. `stern` and `water` place it in the box."""

    def place(point: Point) -> Point:
        return stern + point[0] * 10, water - point[1] * 10

    shapes = hull.shapes()
    return _body(*(f"{path_data(shape, place)}z" for part in parts for shape in shapes if shape.part == part))


def _in_profile(hull: Hull) -> str:
    return _hull(hull, 12, 58, ("board", "rudder", "cabin", "underbody", "topsides"))


# Every rule's tapes are laid on these lengths: her ends at 12 and 150, and her waterline from 38 to 128.
_LONG_KEELER = Hull(13.8, 9, 3.2, 1.81, "long", stern_share=26 / 48, is_open=True)
_FIN_KEELER = replace(_LONG_KEELER, keel="fin", draught=3.4, chord=3.4)
_CENTREBOARDER = replace(_LONG_KEELER, keel="none", draught=1.2)
_DECK = _hull(Hull(14.6, 11.4, 1, 0.88, "long"), 8, 105, ("topsides",))
FIGURES = {
    "hull": _in_profile(_LONG_KEELER) + _water(58),
    "fin": _in_profile(_FIN_KEELER) + _water(58),
    "board_up": _in_profile(_CENTREBOARDER) + _spar("M70 66H98") + _water(58),
    "board_down": _in_profile(replace(_CENTREBOARDER, board=4.2)) + _water(58),
    "section": _body("M30 26Q80 18 130 26Q132 60 96 70Q86 74 85 98H75Q74 74 64 70Q28 60 30 26Z") + _water(52),
    "bow_section": _body("M42 18Q80 13 118 18Q110 62 80 92Q50 62 42 18Z") + _water(98),
    "deck": _body("M10 42Q80 4 152 55Q80 106 10 68Z") + _body("M34 44H84V66H34Z") + _spar("M98 55h.1", 6),
    "bermudan": _body("M112 10Q62 40 40 94H112Z") + _spar("M114 4V106M114 96H34"),
    "gaff": _body("M112 42L64 10L34 94H112Z") + _spar("M114 14V106M114 96H28M114 41L60 6"),
    "topsail": _spar("M112 84L48 54L34 106", 0.8) + _body("M112 8L48 50L112 80Z") + _spar("M114 4V106M114 84L44 52"),
    "headsail": _body("M62 8L138 96L42 88Z") + _spar("M60 4V106") + _spar("M20 104L150 98", 1.3),
    "gennaker": _body("M62 8L138 96L34 84Q36 42 62 8Z") + _spar("M20 104L150 98", 1.3),
    "fisherman": _body("M114 24L46 10L52 88L114 62Z") + _spar("M117 16V106M43 4V106"),
    "spinnaker": _body("M80 8Q18 40 42 98H118Q142 40 80 8Z"),
    "asymmetric": _body("M70 8Q18 42 36 88L126 100Q140 36 70 8Z"),
    "sloop": _DECK + _body("M86 8L36 84H86Z") + _body("M90 24L142 92L96 86Z") + _spar("M88 4V96M88 86H32"),
    "ketch": _DECK + _body("M98 8L54 84H98ZM42 38L12 84H42Z") + _spar("M100 4V96M100 86H52M44 34V95M44 86H10"),
    "schooner": _DECK + _body("M58 8L14 84H58ZM108 24L68 84H108Z") + _spar("M60 4V96M110 20V95M110 86H66M60 86H12"),
    "pole": _DECK + _spar("M70 4V96M70 70H130") + _spar("M70 14Q150 20 130 70", 0.8),
    "spar": _body("M30 55A50 30 0 1 1 130 55A50 30 0 1 1 30 55ZM40 55A40 21 0 1 0 120 55A40 21 0 1 0 40 55Z"),
    "timber": _body("M36 44H100V88H36ZM36 44L66 20H130L100 44ZM100 44L130 20V64L100 88Z"),
    "frames": _body("M10 78H150V88H10Z") + _body("M30 36H42V78H30ZM74 36H86V78H74ZM118 36H130V78H118Z"),
    "numeral": _body("M56 24H96V34H66V50H96V86H56V76H86V60H56ZM112 24H122V86H112Z"),
    "weighing": _in_profile(_FIN_KEELER) + _spar("M80 4V16L52 40M80 16L108 37", 1.3),
}


@dataclass(frozen=True)
class Tape:
    """`path` is an SVG path over the figure's 160 × 110 box."""

    figure: str
    path: str

    def svg(self) -> str:
        """Decorative for screen readers: the field's own help says the same in words."""
        numbers = "".join(c if c.isdigit() or c == "." else " " for c in self.path).split()
        ends = "".join(f'<circle cx="{x}" cy="{y}" r="3.2" fill="{TAPE}"/>' for x, y in (numbers[:2], numbers[-2:]))
        tape = f'<path d="{self.path}" fill="none" stroke="{TAPE}" stroke-width="2.6"/>'
        return f'<svg class="tape" viewBox="0 0 160 110" aria-hidden="true">{FIGURES[self.figure]}{tape}{ends}</svg>'
