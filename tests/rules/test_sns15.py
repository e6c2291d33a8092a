import pytest

from rules.catalogue import RULES, rate, report
from rules.sns15.limits import MEASURED
from tests.support.cases import cases, measured_boat

[CASE] = cases("sns15-published")
ANNEX, WHOLE = CASE["declaration"], measured_boat("sns15")


def rated(base=ANNEX, **changes):
    return rate({key: value for key, value in {**base, **changes}.items() if value is not None}, 2026)


def lines(**changes):
    return {step.key: step.value for step in rated(**changes).steps}


def limit(key, **changes):
    return next(found for found in rated(WHOLE, **changes).limits if found.key == key)


def test_the_annexed_certificate_line_by_line():
    annexed = {
        "mainsail": 6.459, "fore_triangle": 7.905, "s": 14.364, "root_s": 3.790, "overhangs_wl": 2.008, "lf": 4.907,
        "least_displacement": 0.818, "overhangs_l": 1.534, "measured_length": 5.381, "bow_height": 0.4,
        "bow_difference": 0.128, "bow_correction": 0.192, "stern_height": 0.870, "stern_difference": 0.6,
        "stern_correction": 0.2, "l": 5.773, "weight_penalty": 0, "l_plus_root_s": 9.563, "b": 1.403, "half_b": 0.702,
        "freeboards": 1.667, "f": 0.540, "half_b_plus_f": 1.242, "remainder": 8.321, "divided": 4.020,
        "draught_penalty": 0, "tumblehome": 0, "rating": 4.020,
    }  # fmt: skip
    assert {key: lines()[key] for key in annexed} == annexed
    assert {key: rated().values[key] for key in CASE["expected"]} == CASE["expected"]


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"bow_girth": 0.5}, "bow_correction", 0.18),
        ({"freeboard_bow": 0.55}, "f", 0.525),
        ({"draught": 1}, "rating", 4.02),
        ({"draught": 1.01}, "rating", 4.05),
        ({"weight": 0.818}, "weight_penalty", 0),
        ({"weight": 0.729}, "weight_penalty", 0.439),  # 2 × (4.907 − (0.9 − 0.15) / 0.16)
        ({"weight": 0.729}, "rating", 4.232),
        ({"pole_length": 2.4}, "fore_triangle", 8.16),
    ],
)
def test_corrections_and_penalties(changes, key, value):
    assert lines(**changes)[key] == value


def test_what_is_not_measured_is_never_passed_and_blocks_the_issue():
    assert rated(WHOLE).certifiable
    assert not rated().certifiable
    needed = [
        found.key
        for found in rated(WHOLE).limits
        if found.key in WHOLE and not RULES["sns15"].fields[found.key].required
    ]
    assert len(needed) > 80
    for key in needed:
        assert limit(key, **{key: None}).state == "unmeasured"
    for key in (
        "inside_ballast",
        "has_winglets",
        "hull_build",
        "construction_certificate",
        "bolt_diameter",
        "ballast_weight",
        "spinnaker_half_foot",
    ):
        assert not rated(WHOLE, **{key: None}).certifiable


@pytest.mark.parametrize("row", [row for row in MEASURED if row.kind], ids=lambda row: row.field.key)
def test_each_side_of_each_limit(row):
    spec = row.field
    setting = {}
    if spec.when and not spec.applies(WHOLE):
        setting = {
            other.field.key: None for other in MEASURED if other.field.when and other.field.when[0] == spec.when[0]
        }
        setting[spec.when[0]] = min(spec.when[1])
    bound = limit(spec.key, **setting).bound
    step = (0.001 if spec.unit else 1) * (-1 if row.kind == "least" else 1)
    on, beyond = (limit(spec.key, **{**setting, spec.key: value}) for value in (bound, bound + step))
    assert (on.state, beyond.state, beyond.margin) == (
        "failed" if row.kind == "under" else "passed",
        "failed",
        -abs(step),
    )


def test_limits_that_are_worked_out():
    bounds = {found.key: found.bound for found in rated(WHOLE).limits}
    expected = {
        "jib_foot": 4.125,
        "top_batten": 1.008,
        "spinnaker_half_width": 1.5,
        "bolt_section": 825,
        "bolted_floor_width": 56,
    }
    assert {key: bounds[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("key", "changes", "state"),
    [
        ("loa", {"loa": 7.001}, "failed"),
        ("i", {"i": 6.801}, "failed"),
        ("p", {"p": 7.551}, "failed"),
        ("weight", {"weight": 0.679}, "failed"),
        ("draught", {"draught": 1.001}, "penalised"),
        ("mast_ratio", {"mast_depth_head": 65}, "failed"),
        ("fair_sheer", {"fair_sheer": False}, "failed"),
        ("s", {"e": 3, "build_year": 1944}, "failed"),
        ("s", {"e": 3, "build_year": 1943}, "exempt"),
        ("s", {"e": 3, "build_year": 1943, "historic_sail_area": 15.5}, "failed"),
        ("jib_foot", {"jib_foot": 4.5, "build_year": 1979, "three_quarter_rig": True}, "failed"),
        ("jib_foot", {"jib_foot": 4.5, "build_year": 1978, "three_quarter_rig": True}, "exempt"),
        ("jib_foot", {"jib_foot": 4.5, "build_year": 1978, "three_quarter_rig": False}, "failed"),
        ("jib_foot", {"jib_foot": 4.5, "build_year": 1978}, "unmeasured"),
    ],
)
def test_main_limits_and_exceptions(key, changes, state):
    assert limit(key, **changes).state == state


def test_a_boat_that_misses_is_rated_and_told_the_sail_area_that_would_do():
    over = rated(WHOLE, draught=1.01)
    area = over.values["largest_sail_area"]
    assert [str(finding.message) for finding in over.findings] == [
        "Rating is 4.05, and misses its limit of 4.02 by 0.03 m.",
        f"A sail area of {area} m² would bring her to 4.02.",
    ]

    def with_area(s):
        return lines(draught=1.01, i=(s - 6.459) * 2 / 2.325)["rating"]

    assert (over.certifiable, with_area(area), with_area(area + 0.001)) == (False, 4.02, 4.021)


def test_an_equitable_rating_stands_beside_the_computed_one():
    awarded = rated(WHOLE, draught=1.01, equitable_rating=4.02, equitable_reason="A peculiar keel")
    assert (awarded.values["rating"], awarded.values["computed_rating"], awarded.certifiable) == (4.02, 4.05, True)
    assert report({**ANNEX, "equitable_rating": 4}, 2026)["errors"][0]["field"] == "equitable_reason"
