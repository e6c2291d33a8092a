"""How each measurement is taken, in our words, so that a measurer needs no other paper."""

from rules.core.messages import _

SHEERLINE = _(
    "The sheerline is where a plumb line touches the hull. If the deck’s camber is over 80 mm, it is where the hull "
    "lies 80 mm below a level rule laid across the deck (8.2)."
)
DECK_LEVEL = _("Deck level is 80 mm above the sheerline, or the deck itself if its camber is less (14.3).")
HELP = {
    "p": _(
        "From the top of the lower band, below which the boom cannot go, to the bottom of the upper band, above which "
        "the headboard cannot go (17.2)."
    ),
    "e": _(
        "Along the top of the boom, from the inner edge of its band to the aft side of the mast, leaving out any "
        "track. With a groove, go on to the groove’s fore side, but by 13 mm at most (17.4)."
    ),
    "i": _(
        "From the sheer up to where the forestay’s after side, carried on, cuts the mast. With a headfoil, take its "
        "forward side (15.1, 15.2)."
    ),
    "j": _(
        "Along the deck, from the front of the mast, set as far aft as it goes, to the after side of the forestay, "
        "or to the front of a headfoil (15.3)."
    ),
    "pole_length": _(
        "Held level and pushed home, from the front of the mast to the bearing point of its outer eye. A pole longer "
        "than J takes its place in the rating (15.3, 18)."
    ),
    "weight": _("Dry and fully rigged, with sheets and halyards, but no sails, crew or racing equipment (26.1)."),
    "sail_plan_height": _("From deck level to the underside of the upper band (14.3)."),
    "boom_height": _("From deck level (17.3)."),
    "headboard_width": _("Square to the luff, bolt rope included (17.5)."),
    "spinnaker_luff": _("Luff and leech must be equal (16.1)."),
    "spinnaker_half_foot": _("Fold it tack to clew, and luff to leech (16.2)."),
    "spinnaker_half_width": _("From halfway down the fold to halfway down the leech (16.2)."),
    "spinnaker_halyard_height": _("From deck level (16.3)."),
    "numeral_width": _("The figure 1 and the letter I are exempt (14.2)."),
    "mast_depth": _("Leave out any outside track (19.1)."),
    "deck_openings": _("Inside the coaming (9.2)."),
    "side_deck": _("From the sheerline to the outside of the coaming (9.2)."),
    "fin_thickness": _("The least, from the hull down to 150 mm above the bottom, with any trim tab centred (11.4)."),
    "fin_chord": _("The least, taken level, from the hull down to 150 mm above the bottom (11.5)."),
    "fin_angle": _("To the horizontal, from the hull to 150 mm above the bottom, with any trim tab centred (11.6)."),
    "deck_panel": _("Without the mast beams and the cockpit’s beam shelves (13.3.2)."),
    "floor_arm": _("On the inside, from the keel rabbet (13.4.2)."),
    "frame_spacing": _("From centre to centre (13.4)."),
    "keel_section": _("Thickness times width (13.4.1)."),
    "helm_port_section": _("Take away the keel’s thickness times the diameter of the hole (13.4.1)."),
    "shelf_section": _("Over two thirds of her length (13.4.5)."),
}
