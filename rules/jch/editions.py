"""The constants of the 2023 and 2025 editions. Certificates name these editions, so their figures never change."""

from rules.core.editions import Edition, Parameter
from rules.core.messages import _
from rules.jch import choices

_parameters: list[Parameter] = []
_2025: dict[str, float] = {}


def _table(table: str, *rows: tuple[str, str, str, str, float, float, float]) -> None:
    for key, label, symbol, clause, value, low, high in rows:
        _parameters.append(Parameter(key, table, label, symbol, clause, low, high))
        _2025[key] = float(value)


_FACTOR = _("Factor")
_table(
    _("Rating and time factor"),
    ("l.overhang_share", _("Share of the overhangs"), "L", "D.1.1", 0.5, 0, 1),
    ("r.divisor", _("Divisor"), "R", "D.1", 6, 1, 20),
    ("ftc.base", _("Constant term"), "Ftc", "D.3", 0.348, 0.01, 1),
    ("ftc.slope", _FACTOR, "Ftc", "D.3", 0.1893, 0.01, 1),
    # The 2023 and 2025 texts name time on distance and give no formula: these are from the 2016 French edition.
    ("distance.scale", _("Time on distance"), "a", "2016, 3", 672, 100, 2000),
    ("distance.offset", _("Time on distance"), "b", "2016, 3", 600, 0, 2000),
)
_table(
    _("Sail areas"),
    ("area.bermudan", _("Bermudan sail"), "", "C.10.2.2", 0.575, 0.3, 1),
    ("area.headsail", _("Headsail"), "", "C.10.3.1.2", 0.522, 0.3, 1),
    ("area.gennaker", _("Gennaker"), "", "C.10.4.1", 0.625, 0.3, 1),
    ("area.battens", _("Headsail with battens"), "", "D.2.1.3.8", 1.15, 1, 2),
    ("s.headsails", _("Headsails"), "SVP", "D.1.2.2", 0.7, 0, 1),
    ("s.reaching", _("Reaching sails"), "SVL", "D.1.2.3", 0.1, 0, 1),
    ("s.downwind", _("Downwind sails"), "SVGL", "D.1.2.4", 0.3, 0, 1),
)
_table(
    _("Limits of sails and keels"),
    ("girth.mhw", _("Half width"), "MHW / E", "C.10.2.2", 0.65, 0, 1),
    ("girth.mtw", _("Three-quarter width"), "MTW / E", "C.10.2.2", 0.38, 0, 1),
    ("girth.muw", _("Seven-eighths width"), "MUW / E", "C.10.2.2", 0.22, 0, 1),
    ("girth.mhb", _("Top width"), "MHB / E", "C.10.2.2", 0.04, 0, 1),
    ("girth.mhb_least", _("Top width"), "MHB", "C.10.2.2", 0.152, 0, 1),
    ("band.reaching", _("Reaching sails"), "HMW / HF", "C.10.4", 0.55, 0.1, 1),
    ("band.downwind", _("Downwind sails"), "SHW / SFL", "C.10.5.1", 0.75, 0.1, 1),
    ("downwind.most", _("Number of downwind sails"), "", "C.10.5.4", 3, 1, 10),
    ("special.share", _("Special sail"), "", "C.10.5.4", 0.75, 0, 1),
    ("keel.classic_3", _("Classic 3"), "LQ / TE", "C.7.2", 1.5, 0.1, 5),
    ("keel.modern_1", _("Modern 1"), "LQ / TE", "C.7.2", 0.8, 0.1, 5),
    ("propeller.speed", _("Least speed under engine"), "", "D.2.1.5", 1.811, 0, 5),
)

# The share of LH in the length, the exponents of length, beam and draught, and the divisor.
FD_TERMS = ("lh_share", "length", "beam", "draught", "divisor")
_FD_2025 = {
    "traditional": ("D.1.3.1", 0, 1.15, 1.40, 1.30, 11.5),
    "classic_1": ("D.1.3.2", 0, 1.1, 1.4, 1.25, 11.5),
    "classic_2": ("D.1.3.3", 0, 1.04, 1.40, 1.25, 11.5),
    "classic_3": ("D.1.3.4", 0, 1.0, 1.35, 1.20, 11.5),
    "integrated_ballast_centreboard": ("D.1.3.5", 0.22, 1.1, 1.5, 0.35, 22.0),
    "ballasted_centreboard": ("D.1.3.6", 0.22, 1.03, 1.50, 0.55, 11.5),
    "modern_1": ("D.1.3.7", 0, 0.95, 1.20, 1.10, 11.5),
    "modern_2": ("D.1.3.8", 0, 0.90, 1.20, 1.0, 11.5),
}
_FD_2023 = {
    "traditional": (0.22, 1.05, 1.45, 1.02, 11.5),
    "classic_1": (0.22, 1.13, 1.42, 0.8, 11.5),  # The English text swaps the last two exponents.
    "classic_2": (0.22, 1.04, 1.48, 1.03, 11.3),
    "classic_3": (0.22, 0.94, 1.50, 1.03, 11.3),
    "modern_1": (0, 0.95, 1.40, 1.07, 11.8),
    "modern_2": (0, 0.98, 1.00, 1.10, 10.6),  # The English text prints 0.95 for the length.
}
_C2_AND_KREF = {
    "ballasted_centreboard": (-0.1, 0.211),
    "integrated_ballast_centreboard": (0, 0.184),
    "traditional": (-0.086, 0.160),
    "classic_1": (-0.03, 0.171),
    "classic_2": (-0.03, 0.179),
    "classic_3": (-0.01, 0.188),
    "modern_1": (0.01, 0.191),
    "modern_2": (0.04, 0.191),
}
for _hull in choices.HULL_TYPES:
    if (_key := str(_hull.value)) in _FD_2025:
        _clause, _share, _length, _beam, _draught, _divisor = _FD_2025[_key]
        _table(
            _hull.label,
            (f"fd.{_key}.lh_share", _("Share of the hull length"), "FD", _clause, _share, 0, 1),
            (f"fd.{_key}.length", _("Exponent of the length"), "FD", _clause, _length, 0.1, 2),
            (f"fd.{_key}.beam", _("Exponent of the beam"), "FD", _clause, _beam, 0.1, 2),
            (f"fd.{_key}.draught", _("Exponent of the draught"), "FD", _clause, _draught, 0.1, 2),
            (f"fd.{_key}.divisor", _("Divisor"), "FD", _clause, _divisor, 2, 50),
            (f"c2.{_key}", _("Hull type"), "C2", "D.2.1.2.1", _C2_AND_KREF[_key][0], -0.2, 0.3),
            (f"kref.{_key}", _("Reference draught ratio"), "Kref", "D.2.1.2.1", _C2_AND_KREF[_key][1], 0.05, 0.26),
        )

# Each rig's row of D.2.1.1, and its C1.
_C1: dict[int, tuple[float, *tuple[str, ...]]] = {
    1: (1.0, "bermudan_sloop", "bermudan_cutter"),
    2: (0.88, "gaff_sloop", "gaff_cutter", "gunter_sloop", "gunter_cutter"),
    3: (0.98, "bermudan_yawl"),
    4: (0.84, "gunter_yawl"),
    5: (0.84, "gaff_yawl"),
    6: (0.98, "bermudan_ketch", "wishbone_ketch"),
    7: (0.73, "gaff_ketch", "gunter_ketch"),
    8: (1.0, "bermudan_schooner", "wishbone_schooner"),
    9: (0.9, "bermudan_catboat"),
    10: (0.73, "topsail_schooner"),
    11: (0.85, "bermudan_three_masted_schooner"),
}
for _rig in choices.RIGS:
    _row = next(row for row, entry in _C1.items() if _rig.value in entry)
    _table(_("Rig"), (f"c1.{_rig.value}", _rig.label, "C1", f"D.2.1.1.{_row}", _C1[_row][0], 0.3, 2))

for _name, _prefix, _symbol, _clause, _rows, _values in (
    (_("Sail cloth"), "c3_2", "C3.2", "D.2.1.3", choices.SAIL_MATERIALS, (-0.15, 0, 0.085)),
    (_("Hull material"), "c4", "C4", "D.2.1.4", choices.HULL_MATERIALS, (-0.03, 0.02, 0, 0.05, 0.03, 0.05)),
    (_("Propeller"), "c5", "C5", "D.2.1.5", choices.PROPELLERS, (0, -0.01, -0.05, -0.08, -0.08, 0)),
):
    for _row, (_choice, _value) in enumerate(zip(_rows, _values, strict=True), 1):
        _table(_name, (f"{_prefix}.{_choice.value}", _choice.label, _symbol, f"{_clause}.{_row}", _value, -0.5, 0.5))

_table(
    _("Draught, spars and winches"),
    ("c2a.factor", _("Draught correction"), "C2a", "D.2.1.2.2", 2, 0, 3),
    ("c3_3", _("Replaced mast or boom"), "C3.3", "D.2.1.3.4", 0.02, 0, 0.3),
    ("c3_4", _("Other replaced spar"), "C3.4", "D.2.1.3.5", 0.01, 0, 0.3),
    ("c3_5", _("Exotic spars"), "C3.5", "D.2.1.3.6", 0.05, 0, 0.5),
    ("c3_6", _("No winches"), "C3.6", "D.2.1.3.7", -0.05, -0.5, 0),
)
_table(
    _("Age allowance"),
    ("c6.last_linear_year", _("Last year of the straight line"), "C6", "D.2.1.6", 1955, 1800, 2200),
    ("c6.divisor", _("Divisor"), "C6", "D.2.1.6", 1000, 100, 10000),
    ("c6.offset", _("Constant term"), "C6", "D.2.1.6", 1.95, 0, 20),
    ("c6.quartic", _FACTOR, "Y⁴", "D.2.1.6", 0.00168, 0, 0.01),
    ("c6.cubic", _FACTOR, "Y³", "D.2.1.6", 3.27015, 0, 20),
)
_table(
    _("Performance class"),
    ("c7.1", choices.PERFORMANCE_CLASSES[0].label, "C7 / (S / FD)", "D.2.1.7.5", 0.0125, 0, 0.1),
    ("c7.2", choices.PERFORMANCE_CLASSES[1].label, "C7", "D.2.1.7.5", 0.05, -0.5, 0.5),
    ("c7.3", choices.PERFORMANCE_CLASSES[2].label, "C7", "D.2.1.7.5", 0, -0.5, 0.5),
    ("c7.4", choices.PERFORMANCE_CLASSES[3].label, "C7", "D.2.1.7.5", -0.05, -0.5, 0.5),
)

_2023 = {
    **_2025,
    **{f"fd.{hull}.{t}": float(v) for hull, row in _FD_2023.items() for t, v in zip(FD_TERMS, row, strict=True)},
    "c5.none": 0.03,
    "c5.folding": -0.03,
    "c5.three_blade": -0.14,
}
PARAMETERS = tuple(_parameters)
CLAUSES = {parameter.key: parameter.clause for parameter in PARAMETERS}
EDITIONS = (Edition("jch", "2023", 2023, _2023), Edition("jch", "2025", 2025, _2025))
