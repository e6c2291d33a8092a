"""The constants of the form. It has no date and no numbered clauses: each clause here is the form's own name for a
line."""

from rules.core.editions import Edition, Parameter
from rules.core.messages import _
from rules.off_soundings.declaration import PROPELLERS

_TABLES = {
    _("Formula"): (
        ("beam_share", _("Share of the length that beam is compared with"), "BC", 0.25, 0.1, 0.5),
        ("beam_factor", _("Beam correction"), "BC", 4, 0, 8),
        ("area_factor", _("Factor"), "Rating", 2, 0.5, 5),
        ("divisor", _("Divisor"), "Rating", 2.5, 1, 5),
    ),
    _("Sail areas"): (
        ("mainsail", _("Mainsail"), ".45 PB", 0.45, 0.1, 1),
        ("mule", _("Mule"), "Mule", 0.85, 0, 1),
        ("headsail", _("Correction for the largest headsail"), "ALH", 0.6, 0, 1),
        ("aspect", _("Correction for aspect ratio"), "P2 − 2J", 0.2, 0, 1),
        ("spinnaker_width", _("Spinnaker width allowed, in J"), "MSW", 1.8, 1, 3),
        ("small_fore_triangle", _("Fore triangle that halves the excess"), "*", 0.65, 0, 2),
        ("between_masts", _("Area between the masts"), "B1", 0.75, 0, 1),
    ),
    _("Rig allowance"): (
        ("test.ketch", _("Mizzen above which she is a ketch"), "***", 0.16, 0.01, 1),
        ("test.mixed", _("Mizzen above which a gaff or mixed ketch changes band"), "***", 0.24, 0.01, 1),
        ("test.schooner", _("Mizzen above which she counts as a schooner"), "***", 0.5, 0.01, 1),
        ("rig.ketch_slope", _("Jib-headed ketch"), "***", 0.5, 0, 0.9),
        ("rig.jib_headed_sloop", _("Jib-headed sloop"), "Rig", 1, 0.3, 1.5),
        ("rig.gaff_sloop", _("Gaff sloop"), "Rig", 0.9, 0.3, 1.5),
        ("rig.jib_headed_yawl", _("Jib-headed yawl"), "*", 0.97, 0.3, 1.5),
        ("rig.gaff_yawl", _("Gaff yawl"), "*", 0.7, 0.3, 1.5),
        ("rig.jib_headed_ketch", _("Jib-headed sail of a mixed ketch"), "***", 0.8, 0.3, 1.5),
        ("rig.gaff_ketch", _("Gaff ketch"), "***", 0.6, 0.3, 1.5),
        ("rig.staysail_schooner", _("Staysail schooner"), "**", 0.8, 0.3, 1.5),
        ("rig.jib_headed_schooner", _("Schooner with a jib-headed mainsail"), "**", 0.7, 0.3, 1.5),
        ("rig.gaff_schooner", _("Schooner with a gaff mainsail"), "**", 0.6, 0.3, 1.5),
    ),
    _("Propeller allowance"): tuple(
        (f"propeller.{choice.value}", choice.label, "Prop.", value, 0.5, 1.5)
        for choice, value in zip(PROPELLERS, (1, 0.97, 0.94, 0.92), strict=True)
    ),
}
PARAMETERS = tuple(
    Parameter(key, table, label, "", clause, low, high)
    for table, rows in _TABLES.items()
    for key, label, clause, _value, low, high in rows
)
EDITIONS = (Edition("off_soundings", "1", 1900, {row[0]: float(row[3]) for rows in _TABLES.values() for row in rows}),)
