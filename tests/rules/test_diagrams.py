from itertools import pairwise
from math import dist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules.catalogue import RULES
from rules.core.looks import USUAL
from rules.diagrams import laid_out
from rules.jch.declaration import HULL
from tests.support.cases import cases

JCH = RULES["jch"]
BOATS = [JCH.read(case["declaration"], 2026) for case in cases("jch-published")]
lengths = st.floats(0.1, 80)


def length_of(span, key):
    """From corner to corner or, for a symmetric spinnaker's leech, by way of its middle."""
    start, *_between, end = span.points
    measured = [start, span.points[len(span.points) // 2], end] if key == "sl" else [start, end]
    return sum(dist(*pair) for pair in pairwise(measured))


@pytest.mark.parametrize("boat", BOATS, ids=lambda boat: boat["name"])
def test_each_tape_is_as_long_as_her_figure(boat):
    subjects = [(boat, JCH.section_diagrams(HULL, boat)), *((sail, JCH.sail_diagrams(sail)) for sail in boat["sails"])]
    for figures, diagrams in subjects:
        for diagram in filter(lambda diagram: diagram.is_hers, diagrams):
            for key in diagram.spans.keys() & figures.keys():
                assert length_of(diagram.spans[key], key) == pytest.approx(figures[key]), key


@pytest.mark.parametrize("kind", sorted(JCH.sail_kinds.keys() - {"special"}))
def test_every_length_that_a_sail_needs_has_its_own_spot_on_it(kind):
    [diagram] = JCH.sail_diagrams({"kind": kind})
    needed = {key for key, spec in JCH.sail_kinds[kind].fields.items() if spec.unit == "m" and spec.required}
    assert (diagram.spans.keys(), diagram.is_hers) == (needed, False)
    assert len({span.spot for span in diagram.spans.values()}) == len(needed)


def test_figures_that_make_no_sail_are_not_drawn_as_hers():
    [diagram] = JCH.sail_diagrams({"kind": "topsail", "fu": 9, "fe": 2, "ff": 2})
    assert not diagram.is_hers


@given(st.sampled_from(sorted(JCH.sail_kinds)), st.sampled_from([choice.value for choice in JCH.hulls]), st.data())
def test_whatever_she_has_typed_so_far_can_be_drawn(kind, hull_type, data):
    def some_of(section):
        return data.draw(st.dictionaries(st.sampled_from([k for k, f in section.fields.items() if f.unit]), lengths))

    diagrams = JCH.sail_diagrams({"kind": kind, **some_of(JCH.sail_kinds[kind])})
    for diagram in diagrams + JCH.section_diagrams(HULL, {"hull_type": hull_type, **some_of(HULL)}):
        assert "nan" not in str(laid_out(diagram, {key: {} for key in diagram.spans}, USUAL))
