"""Shapes as SVG, in her colours. All paint is opaque and set by attributes, as PDF/A and the pages' policy ask."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from itertools import groupby
from typing import NamedTuple

from rules.core.drawing.shapes import Part, Place, Shape, path_data
from rules.core.figures import INK
from rules.core.looks import USUAL, Looks


class _HullPaint(NamedTuple):
    topsides: str
    cove: str
    boot_top: str
    bottom: str
    cabin: str


class _Cloth(NamedTuple):
    cloth: str
    shade: str
    seam: str
    number: str


_GOLD, _IVORY, _MAHOGANY, _SPRUCE, _DARK_WOOD = "#dcb95f", "#f7f2e4", "#a9642f", "#c08f45", "#5b3a17"
_RED_LEAD, _COPPER_GREEN = "#9c4632", "#4d7a68"
_HULLS = {
    "white": _HullPaint("#ffffff", "#b98f2f", INK, _RED_LEAD, _MAHOGANY),
    "cream": _HullPaint("#f0e2b6", "#8a5a22", "#7d2323", _COPPER_GREEN, _MAHOGANY),
    "varnished": _HullPaint("#a85a24", "#f0d795", _IVORY, "#35594b", "#cf9a55"),
    "grey": _HullPaint("#c6ccd2", INK, "#ffffff", _RED_LEAD, _MAHOGANY),
    "blue": _HullPaint("#9dc3df", "#ffffff", "#ffffff", "#27406b", _IVORY),
    "navy": _HullPaint("#182f5a", _GOLD, _IVORY, _RED_LEAD, _MAHOGANY),
    "green": _HullPaint("#1f4d3a", _GOLD, _IVORY, _RED_LEAD, _MAHOGANY),
    "red": _HullPaint("#86222a", _GOLD, _IVORY, "#343c48", _IVORY),
    "black": _HullPaint("#1e2024", _GOLD, _IVORY, _RED_LEAD, _MAHOGANY),
}
_CLOTHS = {
    "white": _Cloth("#ffffff", "#e6ebf0", "#bcc5d1", INK),
    "cream": _Cloth("#f5e9c8", "#ebdbb0", "#cdb987", INK),
    "ochre": _Cloth("#e0ac5c", "#d49c48", "#b47f32", INK),
    "tan": _Cloth("#b25f3c", "#a55332", "#874026", "#fff8e8"),
}
# From the back to the front. Within a layer the shapes keep their order, so that a sail hides the seams behind it.
_LAYERS: tuple[tuple[Part, ...], ...] = (
    ("sail", "shade", "seam"),
    ("fine_line",),
    ("stay",),
    ("light_sail", "panel"),
    ("edge",),
    ("number",),
    ("spar",),
    ("mast",),
    ("board",),
    ("rudder", "woodwork"),
    ("roof", "cabin", "port"),
    ("underbody",),
    ("topsides", "boot_top", "cove", "trailboard"),
    ("pintle",),
    ("rail",),
)
_DEPTHS = {part: depth for depth, layer in enumerate(_LAYERS) for part in layer}
_LINES = ("edge", "seam", "fine_line", "stay", "spar", "cove", "pintle", "rail")


def _filled(fill: str, width: float = 0, edge: str = INK) -> str:
    return f'fill="{fill}" stroke="{edge}" stroke-width="{width}"' if width else f'fill="{fill}"'


def _line(colour: str, width: float) -> str:
    return _filled("none", width, colour)


def _paler(colour: str) -> str:
    """The same paint in a better light, which sets a rudder off from its keel."""
    return "#" + bytes(min(255, round(value * 1.2) + 26) for value in bytes.fromhex(colour[1:])).hex()


def _paints(hull: _HullPaint, sails: _Cloth) -> dict[Part, str]:
    return {
        "light_sail": _filled("#f1f6fb", 0.75),
        "panel": _filled("#b9d1e6"),
        "edge": _line(INK, 0.5),
        "sail": _filled(sails.cloth, 0.75),
        "shade": _filled(sails.shade),
        "seam": _line(sails.seam, 0.35),
        "number": f'fill="{sails.number}" font-family="Jauge Sans" font-weight="600"',
        "fine_line": _line("#56627a", 0.3),
        "stay": _line(INK, 0.45),
        "spar": _line(_DARK_WOOD, 2.3),
        "mast": _filled(_SPRUCE, 0.4, _DARK_WOOD),
        "board": _filled("#8b93a1", 0.5),
        "rudder": _filled(_paler(hull.bottom), 0.7),
        "woodwork": _filled(_MAHOGANY, 0.5),
        "roof": _filled(_IVORY, 0.4),
        "cabin": _filled(hull.cabin, 0.4),
        "port": _filled("#22344f", 0.5, _GOLD),
        "underbody": _filled(hull.bottom, 0.5),
        "topsides": _filled(hull.topsides, 0.7),
        "boot_top": _filled(hull.boot_top, 0.3),
        "cove": _line(hull.cove, 0.6),
        "trailboard": _filled(_GOLD, 0.4, _DARK_WOOD),
        "pintle": _line(_GOLD, 0.9),
        "rail": _line("#7c4a1e", 1.3),
    }


def with_sails_of(colour: str, shapes: Sequence[Shape]) -> list[Shape]:
    return [replace(shape, colour=colour) if shape.part == "sail" else shape for shape in shapes]


def painted(shapes: Sequence[Shape], place: Place, looks: Looks = USUAL) -> str:
    """`place` scales and shifts metres into the picture. The lines suit a picture some 400 units across."""
    usual = {shape.part: shape.colour for shape in shapes if shape.colour}
    hull = _HULLS.get(looks.hull) or _HULLS[usual.get("topsides", "navy")]
    sails = _CLOTHS.get(looks.sails) or _CLOTHS[usual.get("sail", "white")]
    paints = _paints(hull, sails)
    in_order = sorted((shape for shape in shapes if shape.points), key=lambda shape: _DEPTHS[shape.part])
    runs = groupby(in_order, key=lambda shape: shape.part)
    drawn = "".join(_elements(part, list(run), place, paints[part]) for part, run in runs)
    return f'<g stroke-linejoin="round" stroke-linecap="round">{drawn}</g>'


def outlined(shapes: Sequence[Shape], place: Place, colour: str, dashes: str) -> str:
    outlines = "".join(_area(shape, place) for shape in shapes)
    return f'<g fill="none" stroke="{colour}" stroke-dasharray="{dashes}" stroke-linejoin="round">{outlines}</g>'


def _elements(part: Part, shapes: list[Shape], place: Place, paint: str) -> str:
    if part in _LINES:
        path = "".join(path_data(shape, place) for shape in shapes)
        # A spar is a pale line on a dark one, so that it shows against cloth of any colour.
        paints = [paint, _line(_SPRUCE, 1.5)] if part == "spar" else [paint]
        return "".join(f'<path d="{path}" {coat}/>' for coat in paints)
    if part == "number":
        return "".join(_text(shape, place, paint) for shape in shapes)
    if len(shapes) == 1:
        return _area(shapes[0], place, f" {paint}")
    return f"<g {paint}>{''.join(_area(shape, place) for shape in shapes)}</g>"


def _area(shape: Shape, place: Place, paint: str = "") -> str:
    if shape.pieces:
        return f'<path d="{path_data(shape, place)}z"{paint}/>'
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in map(place, shape.points))
    return f'<polygon points="{corners}"{paint}/>'


def _text(box: Shape, place: Place, paint: str) -> str:
    """Held to the width of its box, so that it fits in whatever font the reader has."""
    (left, bottom), (right, top) = place(box.points[0]), place(box.points[2])
    size = bottom - top
    where = f'x="{left:.1f}" y="{bottom - size * 0.2:.1f}" font-size="{size:.1f}"'
    fit = f'textLength="{right - left:.1f}" lengthAdjust="spacingAndGlyphs"'
    return f"<text {where} {fit} {paint}>{escape(box.name)}</text>"
