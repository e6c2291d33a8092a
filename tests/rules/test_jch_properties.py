import json
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from rules.catalogue import RULES, report
from rules.core.causes import Version, causes
from rules.core.sketch import profile_svg
from tests.support.cases import ketch

JCH = RULES["jch"]
EDITIONS = st.sampled_from(JCH.editions)


def choice(key):
    return st.sampled_from([option.value for option in JCH.fields[key].choices])


@st.composite
def sails(draw, kinds=tuple(JCH.sail_kinds)):
    kind, size = draw(st.sampled_from(kinds)), draw(st.floats(0.2, 25))
    sail = {"kind": kind}
    for spec in JCH.sail_kinds[kind].groups[0].fields:
        if spec.kind == "number":
            sail[spec.key] = size * draw(st.floats(0.55, 1))
        else:
            sail[spec.key] = draw(st.sampled_from([option.value for option in spec.choices] or [True, False]))
    return sail


@st.composite
def boats(draw):
    lh, designed = draw(st.floats(5, 80)), draw(st.integers(1800, 2025))
    lwl = lh * draw(st.floats(0.31, 1))
    draught = min(8, max(0.1, lwl * draw(st.floats(0, 0.69))))
    boat = {
        key: draw(choice(key))
        for key in ("hull_type", "hull_material", "rig", "propeller", "sail_material", "performance_class")
    }
    boat |= (
        {"te_up": draught * draw(st.floats(0.5, 1)), "te_down": draught}
        if "board" in boat["hull_type"]
        else {"te": draught}
    )
    later = st.integers(designed, 2026)
    return boat | {
        "lh": lh,
        "lwl": lwl,
        "bh": min(15, lh * draw(st.floats(0.11, 0.79))),
        "design_year": designed,
        "build_year": draw(later),
        "mast_change_year": draw(st.none() | later),
        "spar_change_year": draw(st.none() | later),
        "winches": draw(st.booleans()),
        "exotic_spars": draw(st.booleans()),
        "sails": [draw(sails(("bermudan", "gaff"))), *draw(st.lists(sails(), max_size=7))],
    }


@settings(max_examples=300)
@given(boats(), EDITIONS)
def test_an_accepted_declaration_gives_positive_figures_and_a_drawing(boat, edition):
    rating = JCH.rate(boat, edition, 2026)
    assert all(math.isfinite(step.value) for step in rating.steps)
    assert all(value > 0 for value in rating.values.values())
    assert "nan" not in profile_svg([JCH.sketch(JCH.read(boat, 2026))], "")


@settings(max_examples=200)
@given(boats(), EDITIONS, st.floats(1, 3), st.integers(0, 7))
def test_scaling_a_sail_up_never_lowers_rc(boat, edition, scale, index):
    larger = [dict(sail) for sail in boat["sails"]]
    sail = larger[index % len(larger)]
    sail |= {key: value * scale for key, value in sail.items() if isinstance(value, float)}
    assert JCH.rate({**boat, "sails": larger}, edition, 2026).values["rc"] >= JCH.rate(boat, edition, 2026).values["rc"]


@given(boats(), EDITIONS, st.data())
def test_the_order_of_sails_does_not_matter(boat, edition, data):
    shuffled = data.draw(st.permutations(boat["sails"]))
    assert JCH.rate({**boat, "sails": shuffled}, edition, 2026).values == JCH.rate(boat, edition, 2026).values


@given(boats(), boats(), EDITIONS, EDITIONS)
def test_causes_add_up_to_the_whole_with_nothing_left_unexplained(first, second, old, new):
    before, after = Version(JCH.read(first, 2026), old, 2026), Version(JCH.read(second, 2028), new, 2028)
    found = causes(JCH, before, after)
    whole = JCH.compute(after.data, new, 2028).values["ftc"] - JCH.compute(before.data, old, 2026).values["ftc"]
    assert float(sum(cause.effect for cause in found)) == round(whole, 4)
    assert all(cause.changes for cause in found)


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters()),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["kind", "p", "e", "mast", "x"]), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=500)
@given(st.sampled_from([*JCH.fields, "sails", "rule", "season", "edition"]), ANYTHING)
def test_any_value_gives_a_rating_or_an_error(key, value):
    result = report({**ketch(), key: value}, 2026)
    assert json.loads(json.dumps(result, allow_nan=False, ensure_ascii=False).encode()).keys() & {"errors", "values"}
