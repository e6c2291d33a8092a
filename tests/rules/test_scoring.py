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
    ],
)
def test_a_bad_series_is_refused_by_name(tmp_path, change, named):
    with pytest.raises(CommandError, match=named):
        score(tmp_path, SERIES | change)
