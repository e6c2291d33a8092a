import json
import math
import re

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from rules.catalogue import RULES
from rules.core.messages import Invalid
from rules.core.sketch import outline_svg
from rules.jch.areas import sail_area as jch_area
from rules.sail_area import total
from rules.sail_area.help import GENERAL
from rules.sail_area.kinds import KINDS

TRIANGLE = {"kind": "triangle", "a": 4, "b": 5, "c": 3}
SHAPES = [
    (TRIANGLE, 6),
    ({"kind": "triangle", "a": 2, "b": 2, "c": 2, "subtract": True}, -math.sqrt(3)),
    ({"kind": "triangle_by_height", "base": 4, "height": 3}, 6),
    ({"kind": "round", "chord": 2, "offset": 1}, 4 / 3),  # under y = 1 − x²
    ({"kind": "round", "chord": 2, "offset": -1}, -4 / 3),
    ({"kind": "segment", "chord": 2, "offset": 1}, 4 / 3),
    ({"kind": "headsail_leech", "leech": 6, "offset": 0.3}, 1.2),
    ({"kind": "leech_round", "leech": 8, "d": 0.3, "e": 0.4, "f": 0.3}, 2.192),
    ({"kind": "foot_shelf", "foot": 3, "straight": 0.5, "over_cloth": 0.7}, 0.4),
    ({"kind": "trapezium", "a": 1, "b": 3, "distance": 2}, 4),
    ({"kind": "constant_section", "length": 8, "half_girth": 0.25}, 2),
    ({"kind": "simpson", "spacing": 1, "half_girths": [0, 1, 8, 27, 64]}, 64),  # under y = x³, from 0 to 4
    ({"kind": "trapeziums", "lengths": [2, 4], "half_girths": [1, 1, 0]}, 4),
    ({"kind": "boom", "length": 3, "depth": 0.1}, 0.3),
    ({"kind": "spinnaker", "sf": 4, "sl": 6, "smg": 2}, 12),  # a triangle
    ({"kind": "spinnaker", "sf": 4, "sl": 5, "sl2": 7, "smg": 2}, 12),
    ({"kind": "hole", "longest": 0.05, "surface": 0.002}, 0),
    ({"kind": "hole", "longest": 0.051, "surface": 0.002}, -0.002),
    ({"kind": "end_plate", "surface": 0.6, "tilt": 10}, 0),
    ({"kind": "end_plate", "surface": 0.61, "tilt": 10}, 0.61),
    ({"kind": "end_plate", "surface": 0.1, "tilt": 11}, 0.1),
    ({"kind": "supporting_spar", "length": 4, "half_girth": 0.2, "depth": 0.15, "width": 0.1}, 0),
    ({"kind": "supporting_spar", "length": 4, "half_girth": 0.2, "depth": 0.151, "width": 0.1}, 0.8),
]


@pytest.mark.parametrize(("part", "area"), SHAPES)
def test_a_shape_whose_area_geometry_gives(part, area):
    found = total({"parts": [TRIANGLE, part]})
    assert found.area == pytest.approx(6 + area)
    assert "<polygon" in outline_svg(found.parts[1].outline, True)


def test_every_kind_is_tried():
    assert {part["kind"] for part, _ in SHAPES} == set(KINDS)


def test_end_plates_are_judged_together():
    assert total({"parts": [TRIANGLE, *[{"kind": "end_plate", "surface": 0.4, "tilt": 0}] * 2]}).area == 6.8


@pytest.mark.parametrize(("longest", "area"), [('1.9"', 6), ('2"', 5.9)])
def test_in_feet_a_hole_is_still_judged_in_millimetres(longest, area):
    assert total({"unit": "ft", "parts": [TRIANGLE, {"kind": "hole", "longest": longest, "surface": 0.1}]}).area == area


@given(*[st.floats(0.5, 40)] * 3)
def test_the_spinnaker_formula_is_the_jch_one_rearranged(foot, leech, width):
    jch = jch_area(
        {"kind": "symmetric_spinnaker", "sl": leech, "sfl": foot, "shw": width}, RULES["jch"].editions[0].constants
    )
    assert total({"parts": [{"kind": "spinnaker", "sf": foot, "sl": leech, "smg": width}]}).area == pytest.approx(
        jch[0]
    )


@pytest.mark.parametrize(
    ("part", "said"),
    [
        ({"kind": "simpson", "spacing": 1, "half_girths": [1, 2, 2, 1]}, "odd number of offsets, and 4 is even"),
        ({"kind": "simpson", "spacing": 1, "half_girths": [1]}, "at least three"),
        ({"kind": "simpson", "spacing": 1, "half_girths": "1 2 3"}, "Give a list"),
        ({**TRIANGLE, "b": 7}, "cannot close"),
        ({**TRIANGLE, "cc": 7}, "Did you mean “c”"),
        ({"kind": "headsail_leech", "leech": 6, "offset": 0.31}, "three offsets"),
        ({"kind": "trapeziums", "lengths": [1], "half_girths": [1]}, "one more half girth"),
        ({"kind": "circle"}, "Choose one of"),
    ],
)
def test_a_bad_part_says_what_is_wrong(part, said):
    with pytest.raises(Invalid, match=said):
        total({"parts": [part]})


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "sail.json").write_text(
        json.dumps({"parts": [TRIANGLE, {"kind": "round", "chord": 3, "offset": -0.5}]})
    )
    call_command("sail_area", path, "--json")
    printed = json.loads(capsys.readouterr().out)
    assert (printed["area"], [part["area"] for part in printed["parts"]]) == (5, [6, -1])
    path.write_text(json.dumps({"parts": [TRIANGLE, {**TRIANGLE, "b": 7}]}))
    with pytest.raises(CommandError, match="part 2, b: This triangle cannot close"):
        call_command("sail_area", path)


@pytest.mark.parametrize(
    ("measured", "bridged"),
    [
        ((0.4, 0.1, 0.4), (0.4, 0.4, 0.4)),
        ((0.6, -0.1, 0.2), (0.6, 0.4, 0.2)),
        ((0.1, 0.4, 0.1), (0.2, 0.4, 0.2)),
        ((0, 0, 0.6), (0.2, 0.4, 0.6)),
        ((0.3, -0.2, -0.1), (0.3, 0.2, 0.1)),
        ((-0.1, -0.2, -0.1), (0, 0, 0)),
        ((0.3, 0.4, 0.3), (0.3, 0.4, 0.3)),
        ((0.1, 0.2, 0.3), (0.1, 0.2, 0.3)),
    ],
)
def test_a_thread_from_head_to_clew_bridges_each_hollow(measured, bridged):
    leech = {"kind": "leech_round", "leech": 10, **dict(zip("def", measured, strict=True))}
    found = total({"parts": [{"kind": "triangle", "a": 6, "b": 8, "c": 10}, leech]})
    d, e, f = bridged
    assert found.area == pytest.approx(24 + 2.5 * (1.16 * d + e + 1.16 * f))
    assert ("bridged" in str(found.parts[1].note)) == (measured != bridged)
    assert [y for _x, y in found.parts[1].outline[2:5]] == pytest.approx(bridged)
    assert found.parts[1].values == leech


@pytest.mark.parametrize(
    "parts",
    [
        [{"kind": "round", "chord": 10, "offset": -6}],
        [TRIANGLE, {**TRIANGLE, "subtract": True}],
        [{"kind": "hole", "longest": 0.01, "surface": 0.0001}],
    ],
)
def test_a_total_of_zero_or_less_is_an_error(parts, tmp_path, capsys):
    (path := tmp_path / "sail.json").write_text(json.dumps({"parts": parts}))
    with pytest.raises(CommandError, match="must be above zero"):
        call_command("sail_area", path, "--json")
    assert json.loads(capsys.readouterr().out)["errors"][0]["field"] == "parts"


def test_the_help_cites_every_clause_that_tells_a_measurer_what_to_do():
    said = " ".join([*GENERAL, *(kind.help for kind in KINDS.values())])
    clauses = [f"{section}.{n}" for section in (1, 2) for n in range(1, 7)]
    clauses += ["3.1", "3.3", "4.1", "4.2", "5", "6.1", "6.2"]
    clauses += [f"3.2 {part}" for part in ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii")]
    cited = {clause for group in re.findall(r"\(([^)]+)\)", said) for clause in group.split(", ")}
    assert set(clauses) - cited == set()
    assert "3.2 viii" in KINDS["triangle"].help
