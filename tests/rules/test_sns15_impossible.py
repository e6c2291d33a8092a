"""Figures that lie on the right side of a limit, and still cannot meet it."""

import pytest

from rules.sns15.limits import MEASURED
from tests.rules.test_sns15 import ANNEX, WHOLE, limit, rated

TRUE_ZEROS = {"batten_offset", "spinnaker_halyard_offset", "coaming_counted", "narrow_deck_length", "fin_fillet"}
WINGLETS = {"has_winglets": True, "winglet_span": 500, "winglet_density": 1500}
NO_BATTENS = {"batten_count": 0, "top_batten": 0, "middle_batten": 0, "bottom_batten": 0}


def stopped(base=WHOLE, **changes):
    """What each failed line says. Every one has a blocking finding, and the boat is still rated."""
    rating = rated(base, **changes)
    said = {found.code.removeprefix("limit."): str(found.message) for found in rating.findings if found.blocks}
    assert set(said) == {found.key for found in rating.limits if found.state == "failed"}
    assert rating.values["rating"]
    assert not (said and rating.certifiable)
    return said


@pytest.mark.parametrize("key", [row.field.key for row in MEASURED if row.kind and row.field.key in WHOLE | WINGLETS])
def test_zero_meets_no_limit_unless_it_is_a_true_measure(key):
    assert (key in stopped(**{**WINGLETS, key: 0})) == (key not in TRUE_ZEROS)


@pytest.mark.parametrize("height", [0, 0.0004])
def test_a_zero_is_named_as_such(height):
    assert stopped(sail_plan_height=height) == {
        "sail_plan_height": "Height of the sail plan is 0, and zero cannot meet its limit. Measure it."
    }
    assert limit("sail_plan_height", sail_plan_height=height).margin is None


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"narrow_deck_length": 0, "narrow_cockpit_width": 0}, set()),
        (NO_BATTENS, set()),
        ({"batten_count": 3, "top_batten": 0}, set()),
        ({**NO_BATTENS, "batten_count": 3}, {"top_batten", "middle_batten", "bottom_batten"}),
    ],
)
def test_what_she_does_not_have_measures_zero(changes, failed):
    assert set(stopped(**changes)) == failed


def test_the_luff_and_the_boom_stay_under_the_sail_plans_limit():
    short_foot = {"p": 7.5, "e": 2.4, "sail_plan_height": 8}
    assert stopped(**short_foot, boom_height=0.5) == {}
    assert stopped(**short_foot, boom_height=0.501) == {
        "luff_and_boom": "Mainsail luff plus the boom’s height is 8.001, and misses its limit of 8 by 0.001 m."
    }


def test_a_boom_not_yet_measured_is_taken_at_its_least_height():
    assert limit("luff_and_boom", boom_height=None).state == "unmeasured"
    assert limit("luff_and_boom", boom_height=None, p=7.551).state == "failed"
    assert stopped(ANNEX, sail_plan_height=7.773) == {}
    assert "7.773 m" in stopped(ANNEX, sail_plan_height=7.7)["sail_plan_height"]


@pytest.mark.parametrize(
    ("key", "possible", "impossible", "said"),
    [
        ("sail_plan_height", {"sail_plan_height": 7.799}, {"sail_plan_height": 7.798}, "7.809 m"),
        ("bolt_section", {"bolt_section": 1207}, {"bolt_section": 1208}, "1207 mm²"),
        ("bolt_section", {"bolt_count": 3, "bolt_diameter": 20, "bolted_floor_width": 70},
         {"bolt_count": 3, "bolt_diameter": 8}, "3 bolts of 8 mm have at most 151 mm²"),
        ("bolt_section", {"ballast_thickness": 1287}, {"ballast_thickness": 1288}, "Beam at the waterline"),
        ("rating", {"beam_waterline": 1.838}, {"beam_deck": 1.287, "beam_waterline": 1.751}, "Beam at the deck"),
        ("fin_thickness", {"fin_thickness": 1287}, {"fin_thickness": 1288}, "Beam at the waterline"),
        ("weight", {"inside_ballast": 369, "ballast_position": "Bilge"},
         {"inside_ballast": 370, "ballast_position": "Bilge"}, "0.82 t"),
        ("batten_count", {"batten_count": 3}, {"batten_count": 2}, "fewer than the lengths"),
        ("side_deck", {"side_deck": 875}, {"side_deck": 876}, "1.751 m"),
        ("mast_wall", {"mast_wall": 38}, {"mast_wall": 39}, "solid mast"),
        ("deck_openings", {"deck_openings": 0.221}, {"deck_openings": 0.22}, "cockpit"),
        ("keel_end_section", {"keel_end_width": 76}, {"keel_end_width": 77}, "33 cm²"),
        ("numeral_thickness", {"numeral_thickness": 281}, {"numeral_thickness": 282}, "Sail numbers: width"),
        ("frame_depth", {"frame_depth": 22}, {"frame_depth": 23}, "Frames: larger side"),
        ("deck_beam_width", {"deck_beam_width": 54}, {"deck_beam_width": 55}, "larger side"),
        ("frame_spacing", {"frame_spacing": 16}, {"frame_spacing": 15}, "Frames: smaller side"),
        ("deck_beam_spacing", {"deck_beam_spacing": 32}, {"deck_beam_spacing": 31}, "smaller side"),
        ("floor_spacing", {"floor_spacing": 27}, {"floor_spacing": 26}, "Floors: width"),
        ("bolted_floor_spacing", {"bolted_floor_spacing": 60}, {"bolted_floor_spacing": 59}, "keel bolt: width"),
    ],
)  # fmt: skip
def test_figures_that_contradict_one_another_meet_no_limit(key, possible, impossible, said):
    assert stopped(**possible) == {}
    found = stopped(**impossible)
    assert list(found) == [key]
    assert said in found[key]


def test_a_plain_miss_keeps_its_margin():
    assert limit("bolt_section", bolt_count=3, bolt_diameter=8, bolt_section=800).margin == -25


def test_any_figure_may_still_be_missing():
    for row in MEASURED:
        assert stopped(**{row.field.key: None}) == {}
