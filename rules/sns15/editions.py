"""The constants of the 2016 edition. Certificates name it, so its figures never change."""

from rules.core.editions import Edition, Parameter
from rules.core.messages import _
from rules.sns15.limits import MEASURED

_FORMULA = (
    ("divisor", _("Divisor"), "2.1", 2.07),
    ("beam_share", _("Share of the beam"), "2.1", 0.5),
    ("bow_height", _("Twice the height at the bow"), "3.2", 0.4),
    ("bow_least", _("Least bow girth difference"), "3.2", 0.12),
    # Rule 3.1 omits this factor, but the annexed certificate only comes out with it.
    ("bow_factor", _("Bow girth correction"), "3.1", 1.5),
    ("stern_divisor", _("Stern girth correction"), "3.3", 3),
    ("freeboard_most", _("Greatest freeboard deducted"), "4", 0.54),
    ("draught_most", _("Greatest draught"), "6", 1),
    ("draught_factor", _("Draught penalty"), "6", 3),
    ("displacement_base", _("Constant term"), "10.4", 0.15),
    ("displacement_slope", _("Factor"), "10.4", 0.16),
    ("weight_factor", _("Weight penalty"), "10.4", 2),
    ("mainsail_share", _("Share of the mainsail"), "14.1", 0.7),
)
MAIN_LIMITS = (
    ("rating", _("Rating"), "2.1", 4.02),
    ("loa", _("Length overall"), "3.4", 7),
    ("s", _("Rated sail area"), "14.1", 15),
    ("weight", _("Weight"), "10.4", 0.68),
    ("p", _("Mainsail luff"), "17.2", 7.55),
    ("i", _("Fore triangle height"), "15.1", 6.8),  # The annex prints 6.920.
    ("mast_ratio", _("Mast: greatest ratio of its two dimensions"), "19.2", 1.6),
)
_LIMITS = (*MAIN_LIMITS, *((row.field.key, row.field.label, row.clause, row.bound) for row in MEASURED if row.kind))
_WORKED_OUT = {
    "jib_foot": "J + …",
    "top_batten": "… × E",
    "spinnaker_half_width": "… × ½ SF",
    "bolt_section": "… × P / b",
    "bolted_floor_width": "… × Ø",
}

PARAMETERS = (
    *(Parameter(key, _("Formula"), label, "", clause, value / 4, value * 4) for key, label, clause, value in _FORMULA),
    *(
        Parameter(f"limit.{key}", _("Limits"), label, _WORKED_OUT.get(key, ""), clause, 0, value * 4)
        for key, label, clause, value in _LIMITS
    ),
)
_2016 = {key: float(value) for key, *_about, value in _FORMULA} | {
    f"limit.{key}": float(v) for key, *_about, v in _LIMITS
}
EDITIONS = (Edition("sns15", "2016", 2016, _2016),)
