"""The rows of the rule's tables, by name."""

from rules.core.fields import Choice
from rules.core.messages import _

HULL_TYPES = (
    Choice("traditional", _("Traditional"), _("A long straight keel and a full hull, as on a working boat.")),
    Choice("classic_1", _("Classic 1"), _("A long keel, with the rudder hung on it.")),
    Choice("classic_2", _("Classic 2"), _("A shorter keel with a cut-away forefoot, and the rudder hung on it.")),
    Choice("classic_3", _("Classic 3"), _("A separate rudder, and a keel longer than 1.5 times the draught.")),
    Choice("modern_1", _("Modern 1"), _("A fin keel from 0.8 to 1.5 times as long as the draught.")),
    Choice("modern_2", _("Modern 2"), _("A fin keel no longer than 0.8 times the draught.")),
    Choice("twin_keel", _("Twin keel"), _("Two keels side by side.")),
    Choice("ballasted_centreboard", _("Ballasted centreboarder"), _("The board passes through a ballast keel.")),
    Choice("integrated_ballast_centreboard", _("Centreboarder, inside ballast"), _("No keel below the hull.")),
)
UNKNOWN_HULL = Choice(
    "unknown",
    _("I do not know"),
    _(
        "This can cost her dearly. Unless her keel length or the council says otherwise, she is rated as Modern 2: "
        "for one long-keeler, 0.7606 in place of 0.6925, or nearly six minutes an hour."
    ),
)
CENTREBOARDERS = frozenset({"ballasted_centreboard", "integrated_ballast_centreboard"})
FIN_KEELS = frozenset({"classic_3", "modern_1", "modern_2"})
KEELBOATS = frozenset(choice.value for choice in (*HULL_TYPES, UNKNOWN_HULL)) - CENTREBOARDERS

HULL_MATERIALS = (
    Choice("traditional_wood", _("Traditional wood")),
    Choice("laminated_wood", _("Laminated or moulded wood")),
    Choice("plywood", _("Plywood")),
    Choice("aluminium", _("Aluminium")),
    Choice("steel", _("Iron or steel")),
    Choice("other", _("Other material, such as polyester")),
)
RIGS = (
    Choice("bermudan_sloop", _("Bermudan sloop")),
    Choice("bermudan_cutter", _("Bermudan cutter")),
    Choice("bermudan_yawl", _("Bermudan yawl")),
    Choice("bermudan_ketch", _("Bermudan ketch")),
    Choice("bermudan_schooner", _("Bermudan schooner")),
    Choice("bermudan_three_masted_schooner", _("Bermudan three-masted schooner")),
    Choice("bermudan_catboat", _("Bermudan catboat")),
    Choice("gaff_sloop", _("Gaff sloop")),
    Choice("gaff_cutter", _("Gaff cutter")),
    Choice("gaff_yawl", _("Gaff yawl")),
    Choice("gaff_ketch", _("Gaff ketch")),
    Choice("gunter_sloop", _("Gunter sloop")),
    Choice("gunter_cutter", _("Gunter cutter")),
    Choice("gunter_yawl", _("Gunter yawl")),
    Choice("gunter_ketch", _("Gunter ketch")),
    Choice("wishbone_ketch", _("Wishbone ketch")),
    Choice("wishbone_schooner", _("Wishbone schooner")),
    Choice("topsail_schooner", _("Topsail schooner"), _("Any gaff schooner.")),
)
UNLISTED_RIG = Choice("unlisted", _("Another rig: the council will choose"))
PROPELLERS = (
    Choice("none", _("No fixed propeller")),
    Choice("folding", _("Folding or feathering")),
    Choice("two_blade_centre", _("Two fixed blades, on the centreline")),
    Choice("two_blade_offset", _("Two fixed blades, off centre")),
    Choice("three_blade", _("Three fixed blades")),
    Choice("other", _("Another kind of propeller")),
)
SAIL_MATERIALS = (
    Choice(1, _("Type 1: natural cloth"), _("Cotton, linen or hemp.")),
    Choice(2, _("Type 2: standard cloth"), _("Woven polyester or Dyneema, or a polyester laminate between taffetas.")),
    Choice(3, _("Type 3: film or exotic fibre"), _("Film on film, aramid, carbon, or a membrane.")),
)
PERFORMANCE_CLASSES = (
    Choice(1, _("Class 1: racing dayboat")),
    Choice(2, _("Class 2: racer")),
    Choice(3, _("Class 3: cruiser-racer")),
    Choice(4, _("Class 4: pure cruiser")),
)
INSPECTION_CHECKS = (
    Choice("mast_marks", _("The mast has its upper and lower limit marks"), "C.8.1"),
    Choice("boom_mark", _("The boom has its outer limit mark"), "C.8.2"),
    Choice("fittings", _("Her fittings are in place"), "C.5.2"),
    Choice("sail_material", _("The sail cloth is as declared, and spinnakers are nylon"), "C.10.7"),
    Choice("girths", _("The widths of her sails are within their limits"), "C.10.2.2"),
    Choice("sail_count", _("She carries no more sails than are allowed"), "C.10.5.4"),
    Choice("bowsprit", _("Any bowsprit is original, and cannot swing"), "C.8.4"),
    Choice("propeller", _("The propeller is as declared, and large enough"), "D.2.1.5"),
    Choice("outboard", _("Any outboard that counts is fixed in an original well"), "D.2.1.5"),
    Choice(
        "sail_number",
        _("Her mainsail shows the sail number on her certificate, placed and sized as the racing rules ask"),
        "A.8.2",
    ),
    Choice("certificate", _("Her certificate is on board"), "C.1.2"),
)
MASTS = (Choice("fore", _("Foremast")), Choice("main", _("Mainmast")), Choice("mizzen", _("Mizzen mast")))
MAINSAILS = ("bermudan", "gaff", "three_sided")
MAINSAIL_FEET = {"bermudan": "e", "gaff": "maf", "three_sided": "foot"}
DOWNWIND_SAILS = ("symmetric_spinnaker", "asymmetric_spinnaker")


def masts_of(rig: str | None) -> tuple[str, ...]:
    if rig in (None, UNLISTED_RIG.value, "bermudan_three_masted_schooner"):
        return ("main", "fore", "mizzen")
    if str(rig).endswith("schooner"):
        return ("main", "fore")
    return ("main", "mizzen") if str(rig).endswith(("yawl", "ketch")) else ("main",)
