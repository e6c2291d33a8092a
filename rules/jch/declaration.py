"""What a JCH declaration holds, apart from its sails."""

from dataclasses import replace

from rules.core.fields import IDENTITY, Field, Group, Section, metres, text
from rules.core.figures import Tape
from rules.core.messages import _
from rules.jch import choices


def _criterion(key: str, label: str) -> Field:
    # The class is what is rated; these only lead to it.
    return Field(key, label, "yes_no", required=False, default=False, role="descriptive")


CRITERIA = (
    _criterion("dayboat", _("She is a dayboat for sheltered water, with no self-draining cockpit")),
    _criterion("inshore_only", _("She may not sail more than 6 miles from shelter")),
    _criterion("fractional_sloop", _("She is a fractional Bermudan sloop, or a gaff or gunter sloop")),
    _criterion("no_pulpits", _("Her original design has no pulpits or stanchions")),
    _criterion("simple_interior", _("Her interior is simpler than usual for her size and time, with no fixed toilet")),
    _criterion("designed_for_racing", _("She was designed for coastal or offshore racing")),
    _criterion("small_series", _("She is a one-off, or one of fewer than 10")),
    _criterion("flush_deck", _("She has a flush deck, with no coachroof")),
    _criterion("offshore_rule_design", _("She was designed solely for an offshore rule, such as RORC or IOR")),
    _criterion("optimised", _("She is a cruiser-racer that was optimised, for instance by lightening her")),
    _criterion("one_design", _("She is a sporting one-design with its own class rules")),
    _criterion("pure_cruiser", _("She was designed purely for cruising, and never modified for speed")),
)
_BUILD_YEAR = _("The year in which work on the hull began, which may be before she was launched.")
_REBUILD_YEAR = _("Only if two thirds or more of her structure and planking have been replaced.")
_DESIGN_YEAR = _("The year of the plan that was used. If nobody knows it, leave it empty and we estimate it.")
BOAT = Section("boat", _("Boat"), (
    Group("", (
        *(replace(spec, leads_to="performance_class") if spec.key == "series" else spec for spec in IDENTITY),
        Field("build_year", _("Year built"), "year", help=_BUILD_YEAR),
        Field("design_year", _("Year of design"), "year", required=False, help=_DESIGN_YEAR),
        Field("rebuild_year", _("Year the hull was rebuilt"), "year", required=False, help=_REBUILD_YEAR),
    )),
    Group(_("What kind of boat is she?"), (
        *CRITERIA,
        Field("performance_class", _("Performance class"), "choice", choices=choices.PERFORMANCE_CLASSES,
              proposed=True),
    ), _("We propose her performance class from this, and the council confirms it.")),
))  # fmt: skip

_KEELBOAT, _CENTREBOARDER = ("hull_type", choices.KEELBOATS), ("hull_type", choices.CENTREBOARDERS)
HULL = Section("hull", _("Hull"), (
    Group("", (
        Field("hull_type", _("Hull type"), "choice", choices=choices.HULL_TYPES, form_choices=(choices.UNKNOWN_HULL,),
              role="hull", help=_("These descriptions are a guide. The council confirms from your plan or photo.")),
        Field("hull_material", _("Hull material"), "choice", choices=choices.HULL_MATERIALS, role="hull"),
        metres("lh", _("Hull length"), Tape("hull", "M12 22L150 22"), low=2, high=80, role="hull",
               help=_("From stem to stern, without bowsprit, bumkin or rudder.")),
        metres("lwl", _("Waterline length"), Tape("hull", "M38 58L128 58"), low=1.5, high=80, role="hull",
               help=_("Where the hull meets the water, ready to sail and with nobody aboard.")),
        metres("bh", _("Maximum beam"), Tape("section", "M30 30L130 30"), low=0.5, high=15, role="hull",
               help=_("Across the hull at its widest.")),
        metres("te", _("Draught"), Tape("hull", "M72 58L72 90"), high=8, when=_KEELBOAT, role="hull",
               help=_("From the waterline to the lowest point: as designed, unless it has been measured since.")),
        metres("te_up", _("Draught, board up"), Tape("board_up", "M84 58L84 70"), low=0.05, high=8, symbol="TEdh",
               when=_CENTREBOARDER, role="hull", help=_("From the waterline to the lowest point, board raised.")),
        metres("te_down", _("Draught, board down"), Tape("board_down", "M72 58L72 100"), high=10, symbol="TEdb",
               when=_CENTREBOARDER, role="hull", help=_("From the waterline to the tip of the lowered board.")),
        metres("lq", _("Keel length"), Tape("fin", "M61 81L95 81"), required=False, role="descriptive",
               when=("hull_type", choices.FIN_KEELS | {choices.UNKNOWN_HULL.value}),
               help=_("Level, a third of the draught above the bottom of the keel. Include any trim tab.")),
        Field("displacement", _("Displacement"), unit="t", low=0.02, high=2000, required=False, role="descriptive",
              tape=Tape("weighing", "M80 4L80 16"), may_be_unknown=True,
              help=_("Loaded and ready to sail, without crew, to two figures. It is shown, but not rated.")),
    )),
    Group(_("If the hull has been altered"), (
        Field("major_change_design_year", _("Year the alteration was designed"), "year", required=False, role="hull"),
        Field("major_change_launch_year", _("Year she was relaunched"), "year", required=False, role="hull"),
    ), _("A new keel shape, a moved rudder or an added centreboard is a major change."), folded=True),
))  # fmt: skip

RIG = Section("rig", _("Rig and equipment"), (
    Group("", (
        Field("rig", _("Rig"), "choice", choices=choices.RIGS, form_choices=(choices.UNLISTED_RIG,)),
        text("rig_description", _("If her rig is not in the list, describe it"), on_paper=_("Her rig, as described")),
        Field("sail_material", _("Sail cloth"), "choice", choices=choices.SAIL_MATERIALS,
              help=_("The highest type among her sails, spinnakers apart.")),
        Field("propeller", _("Propeller"), "choice", choices=choices.PROPELLERS,
              help=_("Several count as one. An outboard counts only if it is fixed in an original well, and a "
                     "measurer certifies it.")),
        Field("winches", _("Winches, now or in her original design"), "yes_no", on_paper=_("Winches"),
              help=_("Answer no only if she has none and was designed with none.")),
    )),
    Group(_("Spars"), (
        Field("exotic_spars", _("Her mast or boom is not of wood, aluminium or steel"), "yes_no", required=False,
              default=False),
        Field("mast_change_year", _("Year a mast or boom was replaced in aluminium or carbon"), "year", required=False),
        Field("spar_change_year", _("Year another spar was replaced in aluminium or carbon"), "year", required=False),
    ), _("Leave the years empty for original spars, and for new ones in wood or steel.")),
))  # fmt: skip

_FIRST = (BOAT.fields["name"], BOAT.fields["sail_number"], RIG.fields["rig"], RIG.fields["rig_description"])
RIGGING = Section("rigging", _("Name and rig"), (Group("", _FIRST),))
SECTIONS = (BOAT, HULL, RIG)
