"""What the measurer attests: the requirements that are not numbers."""

from rules.core.fields import Choice, Field
from rules.core.messages import _

ITEMS = (
    Choice("materials", _("She is built of permitted materials only, to her approved drawings"), "13.1, 13.2"),
    Choice("equivalent_mass", _("Any part that is not of wood weighs at least what wood would"), "13.4"),
    Choice("bolt_material", _("Her keel bolts are of stainless or galvanised steel"), "13.4.3"),
    Choice("no_hollows", _("Her hull has no hollow that the rule forbids"), "7, 12"),
    Choice("fair_sheer", _("Her sheerline is one fair, concave curve"), "8.1"),
    Choice("cockpit", _("Her cockpit lies abaft the mast, and its coaming rises as required"), "9.3, 9.4"),
    Choice("appendages_fixed", _("Her appendages only turn, and the rudder ends within L′"), "11.2, 11.3, 11.10"),
    Choice("spar_materials", _("Her mast and boom are of wood or aluminium"), "19.3, 20.2"),
    Choice(
        "rig_fittings",
        _("She has a forestay, measurement bands with their stops, and the class insignia"),
        "14.2, 15.2, 17.2",
    ),
    Choice("spinnaker_shape", _("Her spinnaker is symmetrical, with nothing to alter its shape"), "16.1"),
    Choice("marks", _("All her measurement marks are in place and visible"), "21"),
    Choice("anchor", _("She carries the required anchor, and 25 m of 10 mm warp"), "26.2"),
    Choice("pump", _("She carries a pump or bucket, and two paddles"), "26.2"),
    Choice("life_jackets", _("She carries a life jacket for each person"), "26.2"),
    Choice("no_trapeze", _("She has no device to support the crew outboard"), "27"),
)
FIELDS = tuple(Field(str(item.value), item.label, "yes_no", required=False, role="descriptive") for item in ITEMS)

INSPECTION_CHECKS = (
    Choice("scantlings", _("Her scantlings have not been reduced"), "24"),
    Choice("ballast", _("Her inside ballast is as certified, in weight and place"), "24"),
    Choice("unaltered", _("Her beam, girths, spars and sail plan are unaltered"), "24"),
    Choice("flotation", _("Her waterline marks are clear of the water"), "24"),
    *(item for item in ITEMS if item.value in ("marks", "anchor", "pump", "life_jackets")),
)
