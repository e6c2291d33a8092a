"""What the formula measures, and how the whole form is laid out."""

from typing import Any

from rules.core.fields import IDENTITY, Choice, Field, Group, Section, metres, text
from rules.core.figures import Tape
from rules.core.measuring import MEASURED_ON
from rules.core.messages import _
from rules.sns15 import checklist, limits
from rules.sns15.help import DECK_LEVEL, HELP, SHEERLINE


def _length(key: str, label: str, figure: str, path: str, high: float, **more: Any) -> Field:
    return metres(
        key,
        label,
        Tape(figure, path),
        **{"low": 0.05, "high": high, "symbol": "", "decimals": 3, "help": HELP.get(key, ""), **more},
    )


def _noted(key: str, label: str, kind: Any = "number", **more: Any) -> Field:
    return Field(key, label, kind, **{"required": False, "role": "descriptive", "can_wait": True, **more})


_AT_L = _("Level, 60 mm above the waterline.")
_MIDSHIPS = _("At 55 per cent of the waterline from the bow.")
_WEIGHING = Tape("weighing", "M80 4L80 16")

BOAT = Section("boat", _("Boat"), (
    Group("", (
        *IDENTITY,
        text("place_built", _("Where she was built")),
        _noted("build_year", _("Year built"), "year", role="rated"),
        MEASURED_ON,
    )),
    Group("", (
        text("construction_certificate", _("Construction certificate"), proposed=True),
        _noted("equitable_rating", _("Equitable rating"), unit="m", low=2, high=6, proposed=True, tape=_WEIGHING),
        text("equitable_reason", _("Reason for the equitable rating (public)"), high=500, proposed=True),
    )),
))  # fmt: skip

HULL = Section("hull", _("Hull"), (Group("", (
    _length("loa", _("Length overall"), "fin", "M12 22L150 22", 12, low=3, symbol="LOA",
            help=_("End fittings included.")),
    _length("overhang_bow_wl", _("Bow overhang at the waterline"), "fin", "M128 58L150 58", 4, low=0),
    _length("overhang_stern_wl", _("Stern overhang at the waterline"), "fin", "M12 58L38 58", 4, low=0),
    _length("overhang_bow_l", _("Bow overhang at L′"), "fin", "M136 51L150 51", 4, low=0, help=_AT_L),
    _length("overhang_stern_l", _("Stern overhang at L′"), "fin", "M12 51L26 51", 4, low=0, help=_AT_L),
    _length("bow_girth", _("Bow girth"), "bow_section", "M52 52Q62 76 80 92Q98 76 108 52", 3, low=0.3,
            help=_("At the forward end of L′, between points 200 mm above it on each side.")),
    _length("stern_girth", _("Stern girth"), "bow_section", "M42 18Q50 62 80 92Q110 62 118 18", 5,
            help=_("At the after end of L′, from sheerline to sheerline.")),
    _length("stern_side_height", _("Height of the side at the stern girth"), "bow_section", "M128 18L128 92", 2),
    _length("beam_deck", _("Beam at the deck"), "section", "M30 26L130 26", 4, low=0.5, help=_MIDSHIPS),
    _length("beam_waterline", _("Beam at the waterline"), "section", "M36 52L124 52", 4, low=0.5, help=_MIDSHIPS),
    _length("draught", _("Draught"), "fin", "M76 58L76 92", 3,
            help=_("In fresh water, to the lowest point of keel or rudder.")),
)),), SHEERLINE)  # fmt: skip

AFLOAT = Section("afloat", _("Freeboard and weight"), (Group("", (
    _length("freeboard_bow", _("Freeboard at the bow girth"), "fin", "M136 33L136 58", 2),
    _length("freeboard_mid", _("Freeboard amidships"), "fin", "M78 40L78 58", 2, help=_MIDSHIPS),
    _length("freeboard_stern", _("Freeboard at the stern girth"), "fin", "M26 38L26 58", 2),
    Field("weight", _("Weight"), symbol="D", unit="t", low=0.2, high=5, tape=_WEIGHING, decimals=3,
          help=HELP["weight"]),
    _noted("weighed_on", _("Day she was weighed"), "date"),
    _noted("inside_ballast", _("Inside ballast"), unit="kg", high=1000, tape=Tape("fin", "M68 60L92 60"),
           help=_("Type 0 if she has none.")),
    text("ballast_position", _("Where the inside ballast lies")),
)),), SHEERLINE)  # fmt: skip

SAIL_PLAN = Section("sail_plan", _("Sail plan"), (
    Group("", (
        _length("p", _("Mainsail luff"), "sloop", "M82 8L82 85", 12, low=1, symbol="P"),
        _length("e", _("Mainsail foot"), "sloop", "M86 80L36 80", 6, low=0.5, symbol="E"),
        _length("i", _("Fore triangle height"), "sloop", "M93 24L93 96", 12, low=1, symbol="I"),
        _length("j", _("Fore triangle base"), "sloop", "M90 94L143 93", 6, low=0.5, symbol="J"),
        _length("pole_length", _("Spinnaker pole"), "pole", "M71 76L130 76", 6, required=False, can_wait=True),
        *limits.fields("sails"),
    )),
    Group(_("Older boats"), (
        _noted("three_quarter_rig", _("She still has a three-quarter rig"), "yes_no"),
        _noted("historic_sail_area", _("Sail area that the old rule allowed her (before 1944)"), unit="m²", low=5,
               high=40,
               can_wait=False, tape=Tape("sloop", "M86 8L36 84L86 84")),
        _noted("historic_jib_foot", _("Jib foot that the old rule allowed her (before 1979)"), unit="m", low=1, high=8,
               can_wait=False, tape=Tape("headsail", "M138 96L42 88")),
    ), folded=True),
), DECK_LEVEL)  # fmt: skip

SPARS = Section("spars", _("Spars"), (Group("", limits.fields("spars")),))
DECK_AND_KEEL = Section("deck_and_keel", _("Deck and keel"), (
    Group("", (*limits.fields("deck"), _noted("has_winglets", _("Her keel has winglets"), "yes_no"),
          *limits.fields("keel"))),
))  # fmt: skip

_COMPOSITE = Choice("composite", _("Composite or metal"))
SCANTLINGS = Section("scantlings", _("Scantlings"), (Group("", (
    _noted("hull_build", _("Hull construction"), "choice",
           choices=(Choice("planked", _("Planked")), Choice("cold_moulded", _("Cold-moulded")), _COMPOSITE)),
    _noted("deck_build", _("Deck construction"), "choice",
           choices=(Choice("planked", _("Planked")), Choice("plywood", _("Plywood")), _COMPOSITE)),
    *limits.fields("scantlings"),
)),))  # fmt: skip

CHECKS = Section("checklist", _("Checklist"), (Group("", checklist.FIELDS),))
SECTIONS = (BOAT, HULL, AFLOAT, SAIL_PLAN, SPARS, DECK_AND_KEEL, SCANTLINGS, CHECKS)
