import pytest

from rules.catalogue import RULES, rate, report
from rules.core.sketch import profile_svg
from tests.support.cases import cases

[CASE] = cases("off-soundings-worked")
SLOOP = CASE["declaration"]
# A mainsail of 450 and a fore triangle of 550, so that a mizzen's area is its ratio in thousandths.
THOUSAND = {"p": 50, "b": 20, "p2": 55, "j": 20}


def declared(**changes):
    return {key: value for key, value in {**SLOOP, **changes}.items() if value is not None}


def lines(**changes):
    return {step.key: step.value for step in rate(declared(**changes), 2026).steps}


@pytest.mark.parametrize("changes", [{}, {"mspl": "15' 6\"", "headsail_lp": "22,5", "loa": "40'"}])
def test_the_worked_sloop(changes):
    values = rate(declared(**changes), 2026).values
    assert {key: values[key] for key in CASE["expected"]} == CASE["expected"]


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"beam": 9}, "l", 38.5),
        ({"beam": 10}, "l", 34.5),
        ({"headsail_luff": 46, "headsail_lp": 14}, "headsail_correction", 0),
        ({"headsail_luff": 46, "headsail_lp": 16}, "headsail_correction", 13.8),
        ({"p2": 29}, "aspect_correction", 0),
        ({"p2": 31}, "aspect_correction", 3),
        ({"msw": 26}, "excess_spinnaker", 0),
        ({"mspl": 14}, "excess_pole", 0),
        ({**THOUSAND, "p2": 39.01, "j": 15}, "excess_spinnaker", 39.01),  # just over .65 of 450
        ({**THOUSAND, "p2": 39, "j": 15}, "excess_spinnaker", 39),  # equal is not less
        ({**THOUSAND, "p2": 38.98, "j": 15}, "excess_spinnaker", 19.49),
        ({**THOUSAND, "p2": 38, "j": 15}, "excess_pole", 9.5),
        ({"rig": "jib_headed_ketch", "pz": 20, "bz": 10, "mule_area": 100}, "msa", 916.5 + 100 + 85),
        ({"rig": "staysail_schooner", "b1": 12, "p1": 30, "p3": 40}, "msa", 916.5 + 315),
        ({"propeller": "none"}, "rating", 36.42),
        ({"propeller": "two_blade_solid"}, "propeller_allowance", 0.94),
        ({"propeller": "three_blade_solid"}, "propeller_allowance", 0.92),
    ],
)
def test_each_line(changes, key, value):
    assert lines(**changes)[key] == pytest.approx(value)


def rigged(rig, mizzen=100):
    sizes = {
        **THOUSAND,
        "main_area": 450,
        "pz": 20,
        "bz": mizzen / 10,
        "mizzen_area": mizzen,
        "b1": 12,
        "p1": 30,
        "p3": 40,
    }
    whole = {**SLOOP, **sizes, "rig": rig} | ({"main_area": None} if rig == "staysail_schooner" else {})
    return {
        key: value for key, value in whole.items() if key == "rule" or RULES["off_soundings"].fields[key].applies(whole)
    }


@pytest.mark.parametrize(
    ("rig", "mizzen", "allowance"),
    [
        ("jib_headed_catboat", 0, 1),
        ("gaff_sloop", 0, 0.9),
        ("gaff_catboat", 0, 0.9),
        ("staysail_schooner", 0, 0.8),
        ("jib_headed_schooner", 0, 0.7),
        ("gaff_schooner", 0, 0.6),
        ("jib_headed_ketch", 160, 0.97),
        ("jib_headed_yawl", 161, 0.9195),
        ("jib_headed_ketch", 500, 0.75),
        ("jib_headed_ketch", 501, 0.7),
        ("gaff_yawl", 160, 0.7),
        ("gaff_ketch", 240, 0.7),
        ("gaff_ketch", 241, 0.6),
        ("gaff_ketch", 501, 0.6),
        ("gaff_main_yawl", 160, (0.7 * 450 + 0.97 * 160) / 610),
        ("gaff_mizzen_yawl", 160, (0.97 * 450 + 0.7 * 160) / 610),
        ("gaff_main_yawl", 161, 0.9195),
        ("gaff_main_ketch", 240, 0.88),
        ("gaff_main_ketch", 241, (0.6 * 450 + 0.8 * 241) / 691),
        ("gaff_mizzen_ketch", 500, (0.8 * 450 + 0.6 * 500) / 950),
        ("gaff_mizzen_ketch", 501, 0.7),
        ("gaff_main_ketch", 501, 0.6),
    ],
)
def test_each_rig_on_each_side_of_each_threshold(rig, mizzen, allowance):
    rating = rate(rigged(rig, mizzen), 2026)
    assert rating.values["rig_allowance"] == pytest.approx(allowance, abs=1e-6)
    assert ("gaff_ketch" in [finding.code for finding in rating.findings]) == (rig == "gaff_ketch" and mizzen <= 500)
    rule = RULES["off_soundings"]
    assert "<polygon" in profile_svg([rule.sketch(rule.read(rigged(rig, mizzen), 2026))], "")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"rig": "gaff_sloop", "p": None, "b": None}, "main_area"),
        ({"oha": 30}, "oha"),
        ({"beam": 23}, "beam"),
        ({"headsail_lp": None}, "headsail_lp"),
        ({"bz": 9}, "bz"),
    ],
)
def test_errors(changes, field):
    assert [error["field"] for error in report(declared(**changes), 2026)["errors"]] == [field]
