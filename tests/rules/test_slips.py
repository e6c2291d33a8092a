"""How many everyday slips are noticed, and that sound boats are left alone. docs/doubts.md has the figures."""

import pytest

from rules.catalogue import RULES, rate
from rules.core.compare import path_of, values_of, with_values
from rules.core.messages import Invalid
from tests.support.cases import cases, measured_boat
from tests.support.slips import FOOT, outcomes, share_noticed


def declarations(*files):
    return [case["declaration"] for name in files for case in cases(name)]


def name_of(declaration):
    return declaration["name"]


SOUND = declarations(
    "jch-sound", "jch-unexplained", "unusual-boats", "off-soundings-worked", "off-soundings-sound", "sns15-published"
)


@pytest.fixture(scope="module")
def published():
    return list(outcomes(declarations("jch-published")))


def test_slips_in_the_published_boats_are_noticed_and_mostly_put_right(published):
    assert len(published) > 2000
    assert share_noticed(published, over=0.005) >= 0.88
    assert share_noticed(published, over=0.05) >= 0.99

    boats = declarations("jch-published")
    sound = {boat["name"]: {value.path: value.value for value in values_of(RULES["jch"], boat)} for boat in boats}
    offers = []
    for slip, _moves, findings in published:
        path = path_of(slip.key, slip.sail)
        was = sound[slip.declaration["name"]].get(path, 0)
        offers += [dict(f.likely).get(path) == pytest.approx(was, rel=0.02) for f in findings if f.likely]
    assert len(offers) > 800
    assert sum(offers) / len(offers) >= 0.94


@pytest.mark.parametrize(
    ("file", "target"), [("off-soundings-worked", 0.9), ("off-soundings-sound", 0.9), ("sns15-published", 0.98)]
)
def test_slips_under_the_other_rules_are_noticed(file, target):
    assert share_noticed(list(outcomes(declarations(file))), over=0.05) >= target


@pytest.mark.parametrize("boat", [*SOUND, measured_boat("sns15")], ids=name_of)
def test_a_sound_boat_is_left_alone_and_is_drawn_whole(boat):
    rule = RULES[boat.get("rule", "jch")]
    assert rate(boat, 2026).doubts == []
    assert "left_out" not in [shape.part for shape in rule.sketch(rule.read(boat, 2026))]


@pytest.mark.parametrize("boat", declarations("jch-sound", "off-soundings-worked", "off-soundings-sound"), ids=name_of)
def test_a_whole_boat_in_the_other_unit_is_refused_or_asked_about_once(boat):
    rule = RULES[boat.get("rule", "jch")]
    data, factors = rule.read(boat, 2026), {"m": 1 / FOOT, "m²": FOOT**-2, "ft": FOOT, "ft²": FOOT**2}
    values = (value for value in values_of(rule, data) if value.field.unit in factors)
    slipped = with_values(data, {value.path: round(value.value * factors[value.field.unit], 2) for value in values})
    try:
        [doubt] = rule.rate(slipped, rule.editions[-1], 2026).doubts
    except Invalid as invalid:
        assert "Check the unit" in str(invalid)
    else:
        key = "lh" if "lh" in boat else "loa"
        assert doubt.field == key
        assert dict(doubt.likely)[key] == pytest.approx(boat[key], rel=0.002)
