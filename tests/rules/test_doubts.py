"""Slips that would give a wrong rating without a word."""

import contextlib

import pytest

from rules import display
from rules.catalogue import RULES, rate
from rules.core.compare import values_of, with_values
from rules.core.messages import Invalid
from rules.jch.classes import named_class
from rules.sail_area import total
from tests.support.cases import cases, sloop

DOUBTS = [
    {"bare_mast", "rig_and_sails"}, {"rig_and_sails"}, {"bare_mast"}, {"bare_mast", "same_mast"}, {"no_set"},
    {"named_class"}, {"tack_angle"}, {"feet"}, {"mast_change_year"},
]  # fmt: skip


def doubts(declaration):
    return {finding.code for finding in rate(declaration, 2026).doubts}


@pytest.mark.parametrize(("case", "expected"), list(zip(cases("jch-doubtful"), DOUBTS, strict=True)))
def test_each_slip_is_a_doubt(case, expected):
    assert doubts(case["declaration"]) == expected


def test_of_the_published_boats_only_two_mainsails_are_doubtful():
    found = {case["declaration"]["name"]: doubts(case["declaration"]) for case in cases("jch-published")}
    assert {name: codes for name, codes in found.items() if codes} == {
        "jch-24": {"tack_angle"},
        "jch-25": {"too_small.e"},
    }


@pytest.mark.parametrize("case", cases("jch-published"), ids=lambda case: case["declaration"]["name"])
def test_any_published_boat_typed_in_feet_is_doubted_or_refused(case):
    rule = RULES["jch"]
    data = rule.read(case["declaration"], 2026)
    in_feet = with_values(data, {v.path: v.value / 0.3048 for v in values_of(rule, data) if v.field.unit == "m"})
    with contextlib.suppress(Invalid):
        assert "feet" in doubts(in_feet)


@pytest.mark.parametrize(("lh", "bh"), [(22.86, 5.2), (22.86, 4.2), (19, 5), (28, 4.9)])
def test_a_large_yacht_is_not_taken_for_feet(lh, bh):
    sails = [{"kind": "bermudan", "p": lh * 1.1, "e": lh * 0.4}, {"kind": "headsail", "hlu": lh, "hlp": lh * 0.45}]
    assert doubts(sloop(lh=lh, lwl=lh * 0.75, bh=bh, te=2.8, sails=sails)) == set()


def test_a_sail_in_feet_is_doubted_and_a_sloops_spare_sails_are_not():
    main, jib, _spinnaker = sloop()["sails"]
    assert doubts(sloop(sails=[{**main, "p": 24.9}, jib])) == {"sail_in_feet"}
    assert doubts(sloop(sails=[main, {**main, "p": 5}, jib, {**jib, "hlp": 2}])) == set()


def test_each_sail_says_whether_it_counts():
    main, jib, spinnaker = sloop()["sails"]
    sails = [
        main,
        {**main, "p": 5},
        {**jib, "hlp": 2},
        jib,
        {**spinnaker, "sl": 5},
        spinnaker,
        {"kind": "special", "area": 3},
    ]
    rows = display.sails(RULES["jch"], sloop(sails=sails), rate(sloop(sails=sails), 2026).to_json())
    assert [row["counts"] for row in rows] == [True, False, False, True, False, True, False]
    assert len({row["use"] for row in rows}) == 5


@pytest.mark.parametrize(
    ("number", "typed"),
    [
        (
            1,
            "6mJI; 6 Metre; 6 m J.I.; 8mR; International 12 Metre Class; 5.5m; 5m50; Six Metre; 2.4mR; 30 square metre",
        ),
        (1, "15 m² SNS; requin; Requin n° 290; DRAGON; International Dragon; Star; Aile; Mälar 22; Malar22; Neptune"),
        (1, "Dragon classique; Requin Pouvreau; 6 Metre Classic; Fife 8 Metre; 7 Metre Fife; Star Lippincott"),
        (1, "Aile 112; Star 812; Olympic Star; Neptune classique; Star FRA 12; Neptune FIN 12"),
        (None, "Cotre de 8 mètre; Colin Archer 12 meter; 10 metre motor sailer; 9.8 meter Hillyard; 7.6 metre"),
        (None, "Neptune Trident 80; Snap Dragon 24; Blue Star; Star 28; Folk Dancer 27"),
        (None, "8 mètres 60; 6 metre 20; 12 mètres acier; Lugger 10 metre; Dragon-Fly 800; Star Clipper"),
        (1, "Aile de 1950; Monotype Hai; Monotype Drake; Hai de 1950; 6 mètres JI Camatte; 30 sq metre sloop"),
        (None, "Bisquine 15 metres; Pinasse 10 mètres; 12 m Colin Archer; 10m gaffer; 8m Pinasse; Western Star"),
        (2, "Folkboat Brandt-Møller; Monotype Rochelais (réplique); Monotype du Rochelais; Folk boat Abbott"),
        (None, "Norfolk Gypsy; Dragonfly; Corsaire 5,50 m; Golif 6.50 mètres; 8 metre cutter; Bailey; Hai Long"),
        (2, "Folkboat; Nordic Folkboat; folk boat; Folkbåt; Monotype Rochelais; monotypes rochelais"),
        (None, "; Snapdragon 24; Starlight 35; Gulfstar; Neptune 625; Cotre de 8 mètres; Muscadet; Sea Star; 8; 13 m"),
    ],
)
def test_a_class_is_matched_as_people_type_it(number, typed):
    assert {name: named_class(name) for name in typed.split("; ")} == dict.fromkeys(typed.split("; "), number)


@pytest.mark.parametrize(
    ("answers", "proposed"),
    [
        ({"series": "Folkboat", "dayboat": True, "fractional_sloop": True, "no_pulpits": True}, 2),
        ({"series": "requin", "pure_cruiser": True}, 1),
        *(({key: True}, 2) for key in ("one_design", "offshore_rule_design", "optimised")),
    ],
)
def test_a_named_class_or_a_route_of_its_own_decides_the_proposal(answers, proposed):
    rule = RULES["jch"]
    draft = sloop(performance_class=None, **answers)
    assert rule.propose(draft, frozenset({"history"}), rule.editions[-1])[0]["performance_class"] == proposed


@pytest.mark.parametrize("case", cases("unusual-boats"), ids=lambda case: case["declaration"]["name"])
def test_unusual_boats(case):
    values = rate(case["declaration"], 2026).values
    assert {key: values[key] for key in case["expected"]} == case["expected"]


def test_a_rebuild_cannot_come_before_the_build():
    with pytest.raises(Invalid, match="rebuild_year"):
        rate(sloop(rebuild_year=1981), 2026)


def test_a_wishbone_sail_is_a_triangle_and_counts_as_a_mainsail():
    sails = [{"kind": "three_sided", "luff": 8, "leech": 10, "foot": 6}]
    assert next(s.value for s in rate(sloop(sails=sails), 2026).steps if s.key == "sgv") == 24
    with pytest.raises(Invalid, match="leech"):
        rate(sloop(sails=[{**sails[0], "leech": 15}]), 2026)


def test_off_soundings_doubts():
    worked = cases("off-soundings-worked")[0]["declaration"]
    bare = {key: value for key, value in worked.items() if not key.startswith("headsail")}
    assert (doubts(worked), doubts(bare), rate(bare, 2026).values["rating"]) == (set(), {"no_headsail"}, 33.87)
    cat_ketch = {k: v for k, v in bare.items() if k not in ("p2", "j", "msw", "mspl")} | {
        "rig": "jib_headed_ketch",
        "pz": 20,
        "bz": 10,
    }
    assert doubts(cat_ketch) == {"no_fore_triangle"}
    assert rate(cat_ketch, 2026).values["msa"] == pytest.approx(0.45 * worked["p"] * worked["b"] + 100)
    for more in ({"j": 12}, {"rig": "jib_headed_sloop", "pz": None, "bz": None}):
        with pytest.raises(Invalid, match="p2"):
            rate(cat_ketch | more, 2026)


def test_no_step_cites_its_own_symbol():
    rule, worked = RULES["off_soundings"], cases("off-soundings-worked")[0]["declaration"]
    assert not [row for row in display.steps(rule, {}, rate(worked, 2026).to_json()) if row["clause"] == row["symbol"]]


def test_a_hollow_leech_is_bridged_and_says_so():
    leech = {"kind": "leech_round", "leech": 10, "d": -0.1, "e": -0.25, "f": -0.1}
    jib = {"kind": "headsail_leech", "leech": 10, "offset": -0.6}
    whole = total({"parts": [{"kind": "triangle", "a": 6, "b": 8, "c": 10}, leech, jib]})
    assert (whole.area, ["bridged" in str(part.note) for part in whole.parts]) == (24, [False, True, True])
