from itertools import product

import pytest

from rules.catalogue import RULES
from rules.jch.class_questions import QUESTIONS, settled_by_rig
from tests.support.cases import cases

JCH = RULES["jch"]


def class_of(data):
    return JCH.propose(data, frozenset({"history"}), JCH.editions[-1])[0]["performance_class"]


@pytest.mark.parametrize("rig", ["bermudan_sloop", "gaff_sloop", "gaff_cutter"])
@pytest.mark.parametrize(("hull", "year"), [("classic_1", 1930), ("ballasted_centreboard", 1970)])
def test_the_questions_asked_give_the_class_that_all_of_them_would(rig, hull, year):
    boat = {"rig": rig, "hull_type": hull, "design_year": year}
    for answers in product(*(question.answers.values() for question in QUESTIONS)):
        truth = {key: value for answer in answers for key, value in answer.sets.items()} | settled_by_rig(boat)
        draft = dict(boat)
        while (asked := JCH.questions(draft)) and asked[-1].answer_in(draft) is None:
            draft |= {key: truth[key] for key in asked[-1].keys}
        assert class_of(draft) == class_of(boat | truth)
        assert truth["designed_for_racing"] or len(asked) <= 5


def test_a_named_series_is_asked_nothing():
    assert JCH.questions({"series": "Requin"}) == []


@pytest.mark.parametrize("case", cases("jch-published"))
def test_a_drawing_has_her_own_dimensions_and_no_sail_in_the_water(case):
    data = JCH.read(case["declaration"], 2026)
    points = {}
    for shape in JCH.sketch(data):
        points.setdefault(shape.part, []).extend(shape.points)
    assert min(y for _x, y in points["sail"]) > 0
    assert max(x for x, _y in points["topsides"]) == pytest.approx(data["lh"])
    assert min(y for _x, y in points["underbody"]) == pytest.approx(-data.get("te", data.get("te_up")), rel=0.01)
    afloat = [x for x, y in points["topsides"] if abs(y) < 1e-9]
    assert max(afloat) - min(afloat) == pytest.approx(data["lwl"])
