"""Made-up series, worked by hand."""

import io
import json
from fractions import Fraction

import pytest
from django.core.management import CommandError, call_command

from rules.scoring.series import Outcome, race_scores, standings


def race(*results):
    """A corrected time, a code, or a tuple of an outcome's parts, for boats A, B, C…"""
    parts = ((r,) if isinstance(r, int) else (None, r) if isinstance(r, str) else r for r in results)
    return {boat: Outcome(*each) for boat, each in zip("ABCDEF", parts, strict=False)}


@pytest.mark.parametrize(
    ("results", "absent_points", "points"),
    [
        ((10, 20, 20, 30), "entries", [1, 2.5, 2.5, 4]),
        ((10, "DNF", "DNC", "TLE"), "entries", [1, 5, 5, 5]),
        ((10, "DNF", "DNC", "DNC"), "came_to_start", [1, 3, 5, 5]),
        ((10, "DNF", "DNC", "DNC"), "came_to_start_for_all", [1, 3, 3, 3]),
        ((10, (20, "SCP"), "DNC"), "came_to_start", [1, 2.6, 4]),
        (((10, "ZFP"), 20, 30), "entries", [1.8, 2, 3]),
        ((1, 2, 3, 4, 5, (6, "SCP")), "entries", [1, 2, 3, 4, 5, 7]),
        (((10, "DPI", Fraction(2)), 20), "entries", [3, 2]),
        (((10, "RDG", Fraction(7, 2)), 20, (None, "RDG", Fraction(1))), "entries", [3.5, 2, 1]),
        (((10, "DSQ"), 20), "entries", [3, 1]),
    ],
)
def test_a_race(results, absent_points, points):
    assert [float(s.points) for s in race_scores("ABCDEF"[: len(results)], race(*results), absent_points)] == points


def test_the_earliest_of_the_worst_is_dropped_and_never_a_dne():
    rows = {row.boat: row for row in standings("AB", [race("DNE", 1), race("DNF", 1), race("RET", 1), race(1, 2)], 1)}
    assert [score.is_dropped for score in rows["A"].scores] == [False, True, False, False]
    assert (rows["A"].total, rows["A"].net, rows["B"].net) == (10, 7, 3)


@pytest.mark.parametrize(
    ("races", "discards", "ranks"),
    [
        ([race(1, 2, 3), race(3, 2, 1)], 0, [("C", 1), ("A", 2), ("B", 3)]),
        ([race(1, 2, 3), race(2, 1, 3), race("DNF", 2, 1)], 1, [("B", 1), ("A", 2), ("C", 3)]),
        ([race(1, 1, 2)], 0, [("A", 1), ("B", 1), ("C", 3)]),
    ],
)
def test_ties(races, discards, ranks):
    assert [(row.boat, row.rank) for row in standings("ABC", races, discards)] == ranks


SERIES = {
    "discards": 0,
    "boats": [{"name": "Slow", "ftc": 0.7}, {"name": "Fast", "ftc": 0.9}],
    "races": [
        {"name": "1", "results": [{"boat": "Slow", "elapsed": "1:15:00"}, {"boat": "Fast", "elapsed": "1:00:00"}]},
        {"name": "2", "results": [{"boat": "Slow", "elapsed": "1:15:00", "ftc": 0.8}]},
    ],
}


def score(tmp_path, series):
    (path := tmp_path / "series.json").write_text(json.dumps(series))
    call_command("score", path, json=True, stdout=(out := io.StringIO()))
    return json.loads(out.getvalue())["standings"]


def test_the_command(tmp_path):
    assert [(row["boat"], row["rank"], row["points"]) for row in score(tmp_path, SERIES)] == [
        ("Slow", 1, [1, 1]),
        ("Fast", 2, [2, 3]),
    ]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"discards": 2}, "discards"),
        ({"discard": 1}, "Did you mean “discards”"),
        ({"absent_points": ["x"]}, "absent_points"),
        ({"boats": [{"name": "Slow"}]}, "boat 1: ftc"),
        ({"boats": [{"name": "Slow", "ftc": 1}] * 2}, "more than once"),
        ({"races": [{"results": [{"boat": "Other", "code": "DNF"}]}]}, "race 1: result 1: “Other”"),
        ({"races": [{"results": [{"boat": "Slow", "code": "RDG"}]}]}, "needs its points"),
        ({"races": [{"results": [{"boat": "Slow", "code": "SCP"}]}]}, "her time too"),
        ({"races": [{"results": [{"boat": "Slow"}]}]}, "time or a code"),
        ({"races": [{"weight": 0, "results": []}]}, "race 1: weight"),
        ({"races": [{"droppable": "perhaps", "results": []}]}, "race 1: droppable"),
        ({"races": [{"results": [{"boat": "Slow", "code": "DNF", "percent": 30}]}]}, "Only SCP"),
        ({"races": [{"results": [{"boat": "Slow", "percent": 30, "elapsed": "1:00:00"}]}]}, "Only SCP"),
        ({"races": [{"results": [{"boat": "Slow", "code": "DPI", "points": "average"}]}]}, "Only RDG"),
        ({"races": [{"results": [{"boat": "Slow", "code": "RDG", "points": "average"}]}]}, "no other race"),
        ({"races": [{"results": [{"boat": "Slow", "code": "DNF DSQ"}]}]}, "Only penalties"),
    ],
)
def test_a_bad_series_is_refused_by_name(tmp_path, change, named):
    with pytest.raises(CommandError, match=named):
        score(tmp_path, SERIES | change)


def points_of(tmp_path, *races, **options):
    """Each race gives, for boats A, B, C…, the minutes that she took, a code, or a whole result."""

    def result(boat, given):
        given = {"minutes": given} if isinstance(given, int) else {"code": given} if isinstance(given, str) else given
        timed = {"elapsed": f"1:{given['minutes']:02}:00"} if "minutes" in given else {}
        return {"boat": boat, **timed, **{key: value for key, value in given.items() if key != "minutes"}}

    listed = [{**terms, "results": list(map(result, "ABCDEFGHI", results))} for results, terms in races]
    boats = [{"name": boat, "ftc": 1} for boat in "ABCDEFGHI"[: len(races[0][0])]]
    rows = score(tmp_path, {"boats": boats, "races": listed, **options})
    return [(row["boat"], row["net"], *row["points"]) for row in rows]


def test_starters_plus_one(tmp_path):
    results = (1, "NSC", {"code": "RDG", "points": 2}, "DNF", "DNS", "OCS", "UFD", "BFD", "DNC")
    rows = sorted(points_of(tmp_path, (results, {}), absent_points="starters"))
    assert [row[1] for row in rows] == [1, 5, 2, 5, 5, 5, 5, 5, 10]


def test_a_weight_comes_before_the_discard_and_a_race_can_be_undroppable(tmp_path):
    races = ((1, 2), {"weight": 2.5}), ((2, 1), {}), (("DNF", 1), {"droppable": False})
    assert points_of(tmp_path, *races, discards=1) == [("B", 2, 5, 1, 1), ("A", 5, 2.5, 2, 3)]


def test_an_abandoned_race_counts_in_nothing(tmp_path):
    races = ((1, 2), {}), ((2, 1), {}), ((1, 2), {"abandoned": True})
    assert points_of(tmp_path, *races) == [("B", 3, 2, 1, None), ("A", 3, 1, 2, None)]
    assert points_of(tmp_path, *races[1:], discards=1) == [("B", 1, 1, None), ("A", 2, 2, None)]


def test_average_redress_is_of_her_unweighted_scores_to_a_tenth(tmp_path):
    average = {"code": "RDG", "points": "average"}
    races = [((1, 2), {"weight": 3}), ((1, 2), {}), (("DNC", 1), {}), (("DNF", 1), {"abandoned": True})]
    rows = points_of(tmp_path, *races, ((average, 1), {"weight": 1.5}), ((average, 1), {}), discards=1)
    assert sorted(rows)[0][2:] == (3, 1, 3, None, 2.55, 1.7)


@pytest.mark.parametrize(
    ("penalty", "points"),
    [
        ({"code": "SCP", "percent": 12.5}, 2.3),
        ({"code": "ZFP ZFP"}, 5),
        ({"code": ["ZFP", "SCP"], "percent": 30}, 6),
        ({"code": "SCP 10% + SCP 30%"}, 5),
        ({"code": "SCP, DPI", "points": 0.5}, 3.5),
        ({"code": "ZFP SCP", "percent": 90}, 10),
    ],
)
def test_penalties_add_up_to_the_score_for_not_finishing(tmp_path, penalty, points):
    assert sorted(points_of(tmp_path, (({"minutes": 1, **penalty}, *range(2, 10)), {})))[0] == ("A", points, points)


def test_dgm_is_never_dropped(tmp_path):
    assert points_of(tmp_path, (("DGM", 1), {}), ((1, 2), {}), discards=1)[1] == ("A", 3, 3, 1)
