"""The clauses that no published case reaches. Expected figures are worked from the rule's text."""

import pytest

from rules.catalogue import RULES, rate, report
from rules.jch import guidance
from tests.support.cases import ketch, sloop

JCH = RULES["jch"]
MAIN = {"kind": "bermudan", "mast": "main", "p": 10, "e": 4}  # 23 m²
JIB = {"kind": "headsail", "hlu": 10, "hlp": 4}  # 20.88 m²
GENNAKER = {"kind": "gennaker", "hlu": 10, "hlp": 8}  # 50 m²
SPINNAKER = {"kind": "symmetric_spinnaker", "sl": 12, "sfl": 6, "shw": 6}  # 60 m²
FISHERMAN = {"kind": "fisherman", "fie": 4, "fih": 3, "fid": 5, "fiu": 3, "fif": 4}  # 12 m²


def steps(**changes):
    return {step.key: step.value for step in rate(sloop(**changes), 2026).steps}


def codes(**changes):
    return [finding.code for finding in rate(sloop(**changes), 2026).findings]


@pytest.mark.parametrize(
    ("c1", "rigs"),
    [
        (1, "bermudan_sloop bermudan_cutter bermudan_schooner wishbone_schooner"),
        (0.98, "bermudan_yawl bermudan_ketch wishbone_ketch"),
        (0.9, "bermudan_catboat"),
        (0.88, "gaff_sloop gaff_cutter gunter_sloop gunter_cutter"),
        (0.85, "bermudan_three_masted_schooner"),
        (0.84, "gaff_yawl gunter_yawl"),
        (0.73, "gaff_ketch gunter_ketch topsail_schooner"),
    ],
)
def test_every_rig(c1, rigs):
    assert {steps(rig=rig)["c1"] for rig in rigs.split()} == {c1}


@pytest.mark.parametrize(
    ("hull", "fd", "c2", "kref"),
    [
        ("traditional", 8**1.15 * 3**1.4 * 1.5**1.3 / 11.5, -0.086, 0.160),
        ("classic_1", 8**1.1 * 3**1.4 * 1.5**1.25 / 11.5, -0.03, 0.171),
        ("twin_keel", 8**1.1 * 3**1.4 * 1.5**1.25 / 11.5, -0.03, 0.171),
        ("classic_2", 8**1.04 * 3**1.4 * 1.5**1.25 / 11.5, -0.03, 0.179),
        ("classic_3", 8 * 3**1.35 * 1.5**1.2 / 11.5, -0.01, 0.188),
        ("modern_1", 8**0.95 * 3**1.2 * 1.5**1.1 / 11.5, 0.01, 0.191),
        ("modern_2", 8**0.9 * 3**1.2 * 1.5 / 11.5, 0.04, 0.191),
        ("ballasted_centreboard", 8.44**1.03 * 3**1.5 * 0.6**0.55 / 11.5, -0.1, 0.211),
        ("integrated_ballast_centreboard", 8.44**1.1 * 3**1.5 * 0.6**0.35 / 22, 0, 0.184),
    ],
)
def test_every_hull_in_2025(hull, fd, c2, kref):
    draught = {"te": None, "te_up": 0.6, "te_down": 1.5} if "board" in hull else {"te": 1.5}
    found = steps(hull_type=hull, lh=10, lwl=8, bh=3, **draught)
    assert (found["fd"], found["c2"], found["c2a"]) == (round(fd, 3), c2, pytest.approx(2 * (1.5 / 8 - kref)))


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"sail_material": 1}, "c3_2", -0.15),
        ({"sail_material": 3}, "c3_2", 0.085),
        ({"exotic_spars": True}, "c3_5", 0.05),
        ({"hull_material": "aluminium"}, "c4", 0.05),
        ({"propeller": "other"}, "c5", 0),
        ({"propeller": "folding"}, "c5", -0.01),
        ({"propeller": "two_blade_offset"}, "c5", -0.08),
        ({"design_year": 2018, "build_year": 2018, "mast_change_year": 2019}, "c3_3", 0.003),  # 0.0025 goes up
        ({"design_year": 2026, "build_year": 2026, "mast_change_year": 2026}, "c3_3", 0),
        ({"design_year": None, "build_year": 1931}, "c6_2", -0.02),
        ({"design_year": "unknown", "build_year": 1931}, "c6_2", -0.02),
        ({"design_year": 1955, "build_year": 1955}, "c6_1", 0.005),
    ],
)
def test_a_coefficient(changes, key, value):
    assert steps(**changes)[key] == value


def test_a_major_change_moves_the_age_allowance_and_not_the_spars():
    old = {"design_year": 1926, "build_year": 1930, "mast_change_year": 1976}
    found = steps(**old, major_change_design_year=1948, major_change_launch_year=1949)
    assert (found["c6_1"], found["c6_2"], found["c3_3"]) == (-0.001, -0.002, 0.01)


@pytest.mark.parametrize(
    ("sails", "area"),
    [
        ([], 23),
        ([{**MAIN, "p": 8}], 23),
        ([GENNAKER], 23 + 35 + 5 + 15),
        ([JIB, {**JIB, "hlp": 2}], 23 + 20.88),
        ([{**JIB, "set": "A"}, {**JIB, "hlp": 2, "set": "A"}, {**JIB, "hlp": 5}], 23 + 31.32),
        ([{**JIB, "set": "A"}, {**JIB, "hlp": 2, "set": "A"}, {**JIB, "hlp": 7}], 23 + 36.54),
        ([{**JIB, "battens": True}, SPINNAKER], 23 + 0.7 * 20.88 * 1.15 + 18),
        ([JIB, SPINNAKER, {"kind": "special", "area": 30}], 23 + 0.7 * 20.88 + 18),
        ([JIB, {**FISHERMAN, "mast": "fore"}, {**FISHERMAN, "mast": "fore"}, FISHERMAN], 23 + 20.88 + 2.4),
    ],
)
def test_rated_area(sails, area):
    assert steps(sails=[MAIN, *sails])["s"] == pytest.approx(area)


@pytest.mark.parametrize(
    ("sails", "expected"),
    [
        ([{**MAIN, "mhw": 2.6, "mtw": 1.52, "muw": 0.88, "mhb": 0.16}], []),
        ([{**MAIN, "mhw": 2.61, "mtw": 1.53, "muw": 0.89, "mhb": 0.161}], ["girth"] * 4),
        ([{**MAIN, "e": 2, "mhb": 0.152}], []),
        ([MAIN, {**JIB, "hf": 4, "hmw": 2.19}, {**GENNAKER, "hf": 4, "hmw": 2.2}], []),
        ([MAIN, {**JIB, "hf": 4, "hmw": 2.2}, {**GENNAKER, "hf": 4, "hmw": 3}], ["half_width"] * 2),
        ([MAIN, {**SPINNAKER, "shw": 4.5}], ["half_width"]),
        ([MAIN, *[SPINNAKER] * 3], []),
        ([MAIN, *[SPINNAKER] * 4], ["downwind_count"]),
        ([MAIN, SPINNAKER, {"kind": "special", "area": 44.9}], []),
        ([MAIN, SPINNAKER, {"kind": "special", "area": 45}], ["special_sail"]),
        ([MAIN, JIB, {**SPINNAKER, "sl": 3}], ["small_spinnaker"]),
    ],
)
def test_findings(sails, expected):
    """These sails are cut to sit on each limit, and not to fit her, so their doubts are beside the point."""
    assert [finding.code for finding in rate(sloop(sails=sails), 2026).findings if not finding.is_doubt] == expected


@pytest.mark.parametrize(
    ("lq", "hull"), [(2.11, "classic_3"), (2.1, "modern_1"), (1.13, "modern_1"), (1.12, "modern_2")]
)
def test_keel_length(lq, hull):
    proposed, _ = JCH.propose(sloop(hull_type="unknown", te=1.4, lq=lq), frozenset(), JCH.editions[-1])
    assert proposed["hull_type"] == hull
    assert codes(te=1.4, lq=lq) == ([] if hull == "modern_2" else ["keel_length"])


@pytest.mark.parametrize(
    ("ticked", "changes", "documents", "expected"),
    [
        ("dayboat fractional_sloop no_pulpits", {}, [], 1),
        ("dayboat fractional_sloop no_pulpits", {"hull_type": "ballasted_centreboard"}, [], 2),
        ("inshore_only no_pulpits", {}, [], 2),
        ("no_pulpits", {}, [], 3),
        ("designed_for_racing small_series flush_deck", {}, [], 2),
        ("designed_for_racing small_series flush_deck", {"design_year": 1950}, [], 3),
        ("small_series flush_deck", {}, [], 3),
        ("one_design", {}, [], 2),
        ("optimised", {}, [], 2),
        ("offshore_rule_design", {}, [], 2),
        ("pure_cruiser", {}, ["photo"], 3),
        ("pure_cruiser", {}, ["history"], 4),
    ],
)
def test_performance_class(ticked, changes, documents, expected):
    draft = sloop(performance_class=None, **changes, **dict.fromkeys(ticked.split(), True))
    assert JCH.propose(draft, frozenset(documents), JCH.editions[-1])[0]["performance_class"] == expected


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"lh": 0}, "lh"),
        ({"lh": -9}, "lh"),
        ({"lh": float("nan")}, "lh"),
        ({"lh": True}, "lh"),
        ({"build_year": 1920}, "build_year"),
        ({"mast_change_year": 2031}, "mast_change_year"),
        ({"mast_change_year": 1900}, "mast_change_year"),
        ({"major_change_design_year": 1990}, "major_change_launch_year"),
        ({"hull_type": "ballasted_centreboard", "te": None, "te_down": 1.2}, "te_up"),
        ({"hull_type": "ballasted_centreboard", "te": None, "te_up": 1.3, "te_down": 1.2}, "te_up"),
        ({"te_up": 0.5}, "te_up"),
        ({"rig": "gaff_catboat"}, "rig"),
        ({"performance_class": -1}, "performance_class"),
        ({"winches": None}, "winches"),
        ({"sails": []}, "sails"),
        ({"sails": [MAIN, {"kind": "kite"}]}, "kind"),
        ({"edition": "1999"}, "edition"),
        ({"season": 2010}, "season"),
        ({"rule": "irc"}, "rule"),
    ],
)
def test_errors_name_their_field(changes, field):
    assert [error["field"] for error in report(ketch(**changes), 2026)["errors"]] == [field]


def test_an_unknown_key_names_the_nearest():
    assert "“propeller”" in report(ketch(propellor="none"), 2026)["errors"][0]["message"]


def test_the_edition_follows_the_season():
    assert [rate(ketch(), year).edition for year in (2023, 2024, 2025, 2030)] == ["2023", "2023", "2025", "2025"]


def test_a_sloop_is_not_asked_for_a_ketchs_sails():
    offered = {sail["kind"] for sail in guidance.sails_for("bermudan_sloop")}
    assert not offered & {"gaff", "topsail", "fisherman", "mizzen_staysail"}


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_every_measurement_has_a_drawing(rule):
    fields = [spec for part in (*rule.sections, *rule.sail_kinds.values()) for spec in part.fields.values()]
    assert all("<circle" in spec.tape.svg() for spec in fields if spec.kind == "number")
