"""Each measurement that only serves a limit: how it is taken, and its limit in the 2016 edition."""

from dataclasses import dataclass
from typing import Any, Literal

from rules.core.fields import Field
from rules.core.figures import Tape
from rules.core.messages import _
from rules.sns15.help import HELP

_HIGHEST = {
    "m": 12,
    "mm": 2000,
    "m²": 10,
    "cm²": 1000,
    "mm²": 20_000,
    "kg/m²": 60,
    "kg/m³": 25_000,
    "N/mm²": 3000,
    "°": 180,
    "t": 3,
    "": 20,
}


@dataclass(frozen=True)
class Measured:
    """With no `kind` it has no limit of its own, and feeds another's. `compliance.py` has the limits that are
    worked out."""

    part: str
    field: Field
    kind: Literal["most", "least", "under", ""]
    bound: float
    clause: str


def _rows(part: str, *rows: tuple[str, str, str, Any, float, str, str], when: Any = None) -> list[Measured]:
    def field(key: str, label: str, unit: str, tape: str, low: float) -> Field:
        drawing = Tape(*tape.split(" ", 1))
        return Field(
            key, label, "number" if unit else "whole", unit=unit, low=low, high=_HIGHEST[unit], tape=drawing,
            required=False, can_wait=True, role="descriptive", decimals=3, when=when, help=HELP.get(key, ""),
        )  # fmt: skip

    return [
        Measured(part, field(key, label, unit, tape, 0 if kind else 0.001), kind, bound, clause)
        for key, label, unit, kind, bound, clause, tape in rows
    ]


_ALONG, _ACROSS = "spar M30 55L130 55", "spar M80 25L80 85"
_WIDE, _DEEP, _WHOLE = "timber M36 94L100 94", "timber M28 44L28 88", "timber M36 44L100 44L100 88L36 88L36 45"
_APART, _PANEL, _THICK = "frames M36 28L80 28", "frames M10 83L150 83", "frames M156 78L156 88"
_WOODEN = ("hull_build", frozenset({"planked", "cold_moulded"}))

# fmt: off
MEASURED = (
    *_rows(
        "sails",
        ("sail_plan_height", _("Height of the sail plan"), "m", "most", 8, "14.3", "sloop M96 8L96 96"),
        ("boom_height", _("Height of the boom above the deck"), "m", "least", 0.45, "17.3", "sloop M70 86L70 97"),
        ("jib_foot", _("Foot of the largest jib"), "m", "most", 1.8, "15.4", "headsail M138 96L42 88"),
        ("headboard_width", _("Width of the mainsail’s head"), "mm", "most", 150, "17.5", "bermudan M104 12L114 12"),
        ("batten_count", _("Number of battens"), "", "most", 4, "17.6", "bermudan M69 46L88 50"),
        ("batten_offset", _("Battens: greatest error in dividing the leech in five"), "mm", "most", 50, "17.6",
         "bermudan M69 46L56 64"),
        ("top_batten", _("Top batten"), "m", "most", 0.4, "17.6", "bermudan M89 27L104 31"),
        ("middle_batten", _("Longer middle batten"), "m", "most", 1, "17.6", "bermudan M64 52L84 57"),
        ("bottom_batten", _("Bottom batten"), "m", "most", 1.2, "17.6", "bermudan M48 77L72 81"),
        ("spinnaker_luff", _("Spinnaker luff"), "m", "most", 6.8, "16.1", "spinnaker M80 8Q18 40 42 98"),
        ("spinnaker_half_foot", _("Spinnaker, folded: clew to centreline"), "m", "", 0, "16.2",
         "spinnaker M42 98L80 98"),
        ("spinnaker_half_width", _("Spinnaker, folded: width halfway down"), "m", "least", 0.75, "16.2",
         "spinnaker M39 47L80 53"),
        ("spinnaker_halyard_height", _("Height of the spinnaker halyard"), "m", "most", 6.92, "16.3",
         "pole M63 14L63 96"),
        ("spinnaker_halyard_offset", _("Spinnaker halyard forward of the mast"), "mm", "most", 50, "16.3",
         "pole M70 14L82 14"),
        ("numeral_height", _("Sail numbers: height"), "mm", "least", 400, "14.2", "numeral M46 24L46 86"),
        ("numeral_width", _("Sail numbers: width"), "mm", "least", 260, "14.2", "numeral M56 94L96 94"),
        ("numeral_thickness", _("Sail numbers: thickness"), "mm", "least", 50, "14.2", "numeral M56 40L66 40"),
        ("numeral_spacing", _("Sail numbers: spacing"), "mm", "least", 80, "14.2", "numeral M96 60L112 60"),
    ),
    *_rows(
        "spars",
        ("mast_depth", _("Mast, fore and aft"), "mm", "least", 100, "19.1", _ALONG),
        ("mast_width", _("Mast, athwartships"), "mm", "least", 70, "19.1", _ACROSS),
        ("mast_depth_hounds", _("Mast at the forestay, fore and aft"), "mm", "least", 80, "19.1", _ALONG),
        ("mast_width_hounds", _("Mast at the forestay, athwartships"), "mm", "least", 56, "19.1", _ACROSS),
        ("mast_depth_head", _("Masthead, fore and aft"), "mm", "least", 50, "19.1", _ALONG),
        ("mast_width_head", _("Masthead, athwartships"), "mm", "least", 35, "19.1", _ACROSS),
        ("mast_wall", _("Thickness of the mast’s wall"), "mm", "least", 2, "19.1", "spar M120 55L130 55"),
        ("boom_diameter", _("Greatest diameter of the boom, with its track"), "mm", "most", 85, "20.1", _ALONG),
    ),
    *_rows(
        "deck",
        ("deck_openings", _("Area of all deck openings"), "m²", "most", 2, "9.1",
         "deck M34 44L84 44L84 66L34 66L34 45"),
        ("side_deck", _("Breadth of the side decks"), "mm", "least", 360, "9.2", "deck M66 27L66 44"),
        ("coaming_counted", _("Coaming counted in that breadth"), "mm", "most", 100, "9.2", "deck M66 38L66 44"),
        ("narrow_deck_length", _("Length of any narrower side deck, aft"), "mm", "most", 500, "9.2",
         "deck M34 38L50 38"),
        ("narrow_cockpit_width", _("Cockpit width beside it, or 0"), "mm", "most", 1000, "9.2", "deck M40 44L40 66"),
        ("coaming_forward", _("Coaming height, forward"), "mm", "least", 50, "9.4", "fin M88 30L88 39"),
        ("coaming_aft", _("Coaming height, aft"), "mm", "least", 20, "9.4", "fin M44 32L44 39"),
    ),
    *_rows(
        "keel",
        ("winglet_span", _("Span of the winglets"), "mm", "most", 600, "11.9", "section M58 96L102 96"),
        ("winglet_density", _("Density of the winglets"), "kg/m³", "under", 2000, "11.9", "fin M64 88L84 88"),
        when=("has_winglets", frozenset({True})),
    ),
    *_rows(
        "keel",
        ("appendages", _("Number of appendages"), "", "most", 2, "11.2", "fin M76 68L76 90"),
        ("ballast_density", _("Density of the ballast"), "kg/m³", "most", 11_340, "11.1", "fin M62 86L92 86"),
        ("fin_thickness", _("Thickness of the fin"), "mm", "least", 100, "11.4", "section M74 84L86 84"),
        ("fin_chord", _("Chord of the fin"), "mm", "least", 800, "11.5", "fin M61 84L94 84"),
        ("fin_angle", _("Angle of the fin’s trailing edge"), "°", "least", 80, "11.6", "fin M62 66L60 86L84 86"),
        ("fin_fillet", _("Radius where the fin meets the hull"), "mm", "most", 15, "11.7",
         "section M96 70Q86 74 86 82"),
    ),
    *_rows(
        "scantlings",
        ("hull_panel", _("Weight of the hull panel"), "kg/m²", "least", 8, "13.3.1", _PANEL),
        ("deck_panel", _("Weight of the deck panel"), "kg/m²", "least", 7.5, "13.3.2", _PANEL),
        ("ballast_weight", _("Weight of the ballast keel"), "t", "", 0, "13.4.3", "fin M62 86L92 86"),
        ("ballast_thickness", _("Thickness of the top of the ballast"), "mm", "", 0, "13.4.3", "section M74 80L86 80"),
        ("bolt_count", _("Number of keel bolts"), "", "least", 3, "13.4.3", "fin M78 58L78 86"),
        ("bolt_diameter", _("Diameter of the keel bolts"), "mm", "", 0, "13.4.2", _ACROSS),
        ("bolt_section", _("Net section of all the keel bolts"), "mm²", "least", 220, "13.4.3", _ALONG),
        ("bolt_strength", _("Strength of the keel bolts"), "N/mm²", "least", 360, "13.4.3", "fin M78 58L78 86"),
        ("floor_spacing", _("Floors: spacing"), "mm", "most", 500, "13.4.2", _APART),
        ("bolted_floor_spacing", _("Floors with a keel bolt: spacing"), "mm", "most", 400, "13.4.2", _APART),
        ("floor_height", _("Floors: height above the keel"), "mm", "least", 50, "13.4.2", "frames M96 36L96 78"),
        ("floor_arm", _("Keel and mast floors: length of the arm"), "mm", "least", 300, "13.4.2",
         "section M84 70Q104 66 118 54"),
    ),
    *_rows("scantlings", ("planking", _("Thickness of the planking"), "mm", "least", 11, "13.4", _THICK),
           when=("hull_build", frozenset({"planked"}))),
    *_rows(
        "scantlings",
        ("moulded_thickness", _("Thickness of the moulded skin"), "mm", "least", 13, "13.4", _THICK),
        ("moulded_layers", _("Number of layers"), "", "least", 3, "13.4", _THICK),
        when=("hull_build", frozenset({"cold_moulded"})),
    ),
    *_rows("scantlings", ("deck_planking", _("Thickness of the deck planks"), "mm", "least", 15, "13.4", _THICK),
           when=("deck_build", frozenset({"planked"}))),
    *_rows("scantlings", ("deck_plywood", _("Thickness of the deck plywood"), "mm", "least", 11, "13.4", _THICK),
           when=("deck_build", frozenset({"plywood"}))),
    *_rows(
        "scantlings",
        ("frame_width", _("Frames: larger side"), "mm", "least", 20, "13.4", _WIDE),
        ("frame_depth", _("Frames: smaller side"), "mm", "least", 15, "13.4", _DEEP),
        ("frame_spacing", _("Frames: spacing"), "mm", "most", 175, "13.4", _APART),
        when=("hull_build", frozenset({"planked"})),
    ),
    *_rows(
        "scantlings",
        ("keel_section", _("Keel timber: section amidships"), "cm²", "least", 72, "13.4.1", _WHOLE),
        ("keel_thickness", _("Keel timber: least thickness"), "mm", "least", 40, "13.4.1", _DEEP),
        ("keel_rabbet", _("Keel timber: rabbet"), "mm", "least", 22, "13.4.1", "timber M100 44L100 60"),
        ("keel_end_section", _("Keel timber: section at the ends"), "cm²", "least", 30, "13.4.1", _WHOLE),
        ("keel_end_width", _("Keel timber: width at the ends"), "mm", "least", 60, "13.4.1", _WIDE),
        ("helm_port_section", _("Keel timber: net section at the helm port"), "cm²", "least", 30, "13.4.1", _WHOLE),
        ("keel_density", _("Keel timber: density"), "kg/m³", "least", 550, "13.4.1", _WHOLE),
        ("floor_width", _("Floors: width"), "mm", "least", 25, "13.4.2", _WIDE),
        ("bolted_floor_width", _("Floors with a keel bolt: width"), "mm", "least", 3.5, "13.4.2", _WIDE),
        ("floor_density", _("Floors: density"), "kg/m³", "least", 550, "13.4.2", _WHOLE),
        ("shelf_section", _("Beam shelf: section"), "cm²", "least", 12, "13.4.5", _WHOLE),
        ("shelf_density", _("Beam shelf: density"), "kg/m³", "least", 450, "13.4.5", _WHOLE),
        ("deck_beam_depth", _("Mast and cockpit beams: larger side"), "mm", "least", 50, "13.4", _WIDE),
        ("deck_beam_width", _("Mast and cockpit beams: smaller side"), "mm", "least", 30, "13.4", _DEEP),
        ("deck_beam_spacing", _("Mast and cockpit beams: spacing"), "mm", "most", 250, "13.4", _APART),
        ("deck_beam_density", _("Mast and cockpit beams: density"), "kg/m³", "least", 450, "13.4", _WHOLE),
        when=_WOODEN,
    ),
)
# fmt: on


SCANTLINGS = frozenset(row.field.key for row in MEASURED if row.part == "scantlings" and row.kind == "least")


def fields(part: str) -> tuple[Field, ...]:
    return tuple(row.field for row in MEASURED if row.part == part)
