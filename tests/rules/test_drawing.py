import gzip
import re
from itertools import pairwise, product
from math import dist
from xml.etree import ElementTree

import pytest

from rules import display
from rules.catalogue import RULES
from rules.core.drawing.shapes import path_data
from rules.core.figures import FIGURES
from rules.core.looks import HULL_COLOURS, SAIL_COLOURS, STEMS, STERNS, Looks
from rules.core.sketch import Shape, painted
from rules.jch.sketch import hull_of
from tests.support.cases import cases, figures, measured_boat

JCH = RULES["jch"]
FLEET = {case["declaration"]["name"]: JCH.read(case["declaration"], 2026) for case in cases("jch-published")}
ENDS = [Looks(stem=stem.value, stern=stern.value) for stem, stern in product(STEMS, STERNS)]
SVG = "{http://www.w3.org/2000/svg}"


def boat_under(key, **changes):
    raw = figures("jch-48") if key == "jch" else measured_boat(key)
    return RULES[key].read({**raw, **changes}, 2026)


def named(shapes, name):
    return [shape for shape in shapes if shape.name == name]


def points_of(shapes, part):
    return [point for shape in shapes if shape.part == part for point in shape.points]


def side(start, end, point):
    """How far the point is to the left of the line."""
    cross = (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])
    return cross / dist(start, end)


def is_inside(point, outline):
    x, y = point
    edges = [(a, b) for a, b in pairwise([*outline, outline[0]]) if (a[1] < y) != (b[1] < y)]
    return sum(x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]) for a, b in edges) % 2 == 1


def with_topsail(name, **edges):
    data = FLEET[name]
    return {**data, "sails": [{**sail, **edges} if sail["kind"] == "topsail" else sail for sail in data["sails"]]}


@pytest.mark.parametrize("name", FLEET)
def test_her_lengths_are_true_whatever_her_stem_and_stern(name):
    data, outlines = FLEET[name], set()
    for looks in ENDS:
        shapes = JCH.portrait(data, looks)
        topsides = points_of(shapes, "topsides")
        afloat = [x for x, y in topsides if abs(y) < 1e-9]
        assert (min(topsides)[0], max(topsides)[0]) == pytest.approx((0, data["lh"]))
        assert max(afloat) - min(afloat) == pytest.approx(data["lwl"])
        assert -min(y for _x, y in points_of(shapes, "underbody")) == pytest.approx(data.get("te", data.get("te_up")))
        outlines.add(tuple(topsides))
    assert len(outlines) == len(ENDS)


@pytest.mark.parametrize("name", FLEET)
def test_a_topsail_fills_the_angle_between_mast_and_gaff(name):
    shapes = JCH.sketch(FLEET[name])
    declared = [sail for sail in FLEET[name]["sails"] if sail["kind"] == "topsail"]
    assert len(named(shapes, "topsail")) == len(declared)
    for drawn, sail in zip(named(shapes, "topsail"), declared, strict=True):
        tack, up_the_mast, head, clew = drawn.points
        [(throat, peak)] = [gaff.points for gaff in named(shapes, "gaff") if gaff.points[0] == tack]
        masthead = max(y for x, y in points_of(shapes, "mast") if abs(x - throat[0]) < 0.2)
        assert up_the_mast[0] == throat[0] and throat[1] + 1 < up_the_mast[1] < masthead
        assert side(throat, peak, clew) == pytest.approx(0, abs=1e-6)
        assert max(drawn.points)[0] <= throat[0]
        assert round(dist(tack, head), 6) in (sail["fu"], sail["ff"], sail["fe"])
        assert head[1] <= masthead or named(shapes, "yard")
        assert dist(throat, clew) <= dist(throat, peak) or named(shapes, "jackyard")


def test_each_mast_has_its_own_topsail():
    schooner = FLEET["jch-49"]
    fore = {"kind": "topsail", "mast": "fore", "fu": 4.4, "ff": 3.7, "fe": 2.6}
    shapes = JCH.sketch({**schooner, "sails": [*schooner["sails"], fore]})
    assert {sail.points[0] for sail in named(shapes, "topsail")} == {gaff.points[0] for gaff in named(shapes, "gaff")}


def test_a_topsail_far_too_wide_for_the_angle_is_not_squeezed_into_it():
    gunter = FLEET["jch-31"]
    topsail = {"kind": "topsail", "mast": "main", "fu": 4.0, "ff": 4.0, "fe": 4.0}
    [sail] = named(JCH.sketch({**gunter, "sails": [*gunter["sails"], topsail]}), "topsail")
    tack, _up_the_mast, head, clew = sail.points
    assert [dist(tack, head), dist(head, clew), dist(clew, tack)] == pytest.approx([4, 4, 4])


def test_a_sail_that_cannot_be_set_leaves_bare_spars():
    shapes = JCH.sketch({**FLEET["jch-24"], "sail_number": "24"})
    assert "left_out" in [shape.part for shape in shapes]
    assert named(shapes, "gaff") and not named(shapes, "mainsail") and not points_of(shapes, "number")


def test_a_doubtful_topsail_is_drawn_as_given():
    [sail] = named(JCH.sketch(with_topsail("jch-22", fu=12.7, ff=10.0, fe=7.6)), "topsail")
    assert dist(sail.points[0], sail.points[2]) > 7.5


def carrying(*kinds):
    return [(name, sail) for name, data in FLEET.items() for sail in data["sails"] if sail["kind"] in kinds]


def paint_order(shapes, *parts):
    drawn = painted(shapes, lambda point: point)
    return [drawn.index(path_data(part, lambda point: point)) for part in parts]


@pytest.mark.parametrize(("name", "sail"), carrying("symmetric_spinnaker", "asymmetric_spinnaker"))
def test_a_spinnaker_has_a_head_two_clews_in_sight_and_a_belly(name, sail):
    shapes = JCH.sketch(FLEET[name])
    [spinnaker] = named(shapes, "spinnaker")
    near_leech, foot, far_leech = spinnaker.pieces
    assert near_leech.start[1] > max(foot.start[1], foot.end[1]) + 3
    assert side(far_leech.end, far_leech.start, far_leech.at(0.5)) > 0.5
    assert 0.55 < dist(foot.start, foot.end) / (sail.get("sfl") or sail["asf"]) <= 1
    order = paint_order(shapes, spinnaker, *named(shapes, "headsail"))
    assert order[0] == max(order)
    assert min(spinnaker.points)[0] > near_leech.start[0] - 0.1
    assert max(spinnaker.points)[0] < FLEET[name]["lh"] * 1.5
    assert points_of(shapes, "panel")


@pytest.mark.parametrize("name", [name for name, _sail in carrying("symmetric_spinnaker")])
def test_a_symmetric_spinnaker_is_set_on_a_pole(name):
    shapes = JCH.sketch(FLEET[name])
    [spinnaker], [pole] = named(shapes, "spinnaker"), named(shapes, "pole")
    leech = spinnaker.pieces[0]
    assert (pole.points[0][0], pole.points[1]) == (leech.start[0], leech.end)
    assert not named(shapes, "tack_line")


@pytest.mark.parametrize("name", [name for name, _sail in carrying("asymmetric_spinnaker")])
def test_an_asymmetric_spinnaker_is_tacked_to_her_stem_or_bowsprit(name):
    shapes, length = JCH.sketch(FLEET[name]), FLEET[name]["lh"]
    foot = named(shapes, "spinnaker")[0].pieces[1]
    stemhead = max(points_of(shapes, "topsides"))
    fitting = max([stemhead, *(spar.points[-1] for spar in named(shapes, "bowsprit"))])
    assert dist(foot.end, fitting) < length * 0.08
    assert foot.start[1] > foot.end[1]
    assert not named(shapes, "pole")


@pytest.mark.parametrize("name", [name for name in FLEET if hull_of(FLEET[name]).keel not in ("fin", "twin", "none")])
def test_a_long_keels_rudder_runs_up_a_raked_sternpost_from_the_heel_to_the_water(name):
    hull = hull_of(FLEET[name])
    shapes = hull.shapes()
    blade, body = points_of(shapes, "rudder"), points_of(shapes, "underbody")
    heel, head = min(body, key=lambda point: point[1]), hull.at(0, 0)
    assert heel in blade and head in blade and heel[0] > head[0]
    assert min(y for _x, y in blade) == pytest.approx(-hull.draught)
    assert max(side(heel, head, point) for point in blade) > min(hull.waterline * 0.06, hull.draught * 0.5)
    fills = [
        re.search(r'fill="(.*?)"', painted([Shape(part, body)], lambda p: p))[1] for part in ("rudder", "underbody")
    ]
    assert fills[0] != fills[1]


def test_a_fisherman_is_true_to_its_figures_and_in_front_of_the_foresail():
    [(name, sail)] = carrying("fisherman")
    shapes = JCH.sketch(FLEET[name])
    [fisherman], [foresail] = named(shapes, "fisherman"), named(shapes, "fore")
    sides = [dist(*ends) for ends in pairwise([*fisherman.points, fisherman.points[0]])]
    assert sides == pytest.approx([sail[edge] for edge in ("fiu", "fih", "fie", "fif")])
    drawn = painted([fisherman, foresail], lambda point: point)
    assert drawn.index("<polygon") > drawn.index("<path")


@pytest.mark.parametrize("name", FLEET)
def test_a_clipper_stem_is_hollow_and_has_a_trailboard(name):
    clipper, spoon = (hull_of(FLEET[name], Looks(stem=stem)) for stem in ("clipper", "spoon"))
    stem = clipper.stem_line()
    assert stem.up_to(stem.end[1] * 0.6).end[0] - stem.start[0] < (stem.end[0] - stem.start[0]) * 0.35
    assert points_of(clipper.shapes(), "trailboard") and not points_of(spoon.shapes(), "trailboard")
    assert max(points_of(clipper.shapes(), "trailboard"))[0] < clipper.length + 0.05


@pytest.mark.parametrize("key", RULES)
@pytest.mark.parametrize("number", ["7", "FRA 1489", "W" * 30, "<b>&\"'</b> \x00 x", "一二三 " * 7])
def test_her_number_is_escaped_and_inside_her_mainsail(key, number):
    rule, data = RULES[key], {**boat_under(key), "sail_number": number}
    shapes = rule.portrait(data)
    [mainsail] = named(shapes, "mainsail")
    assert all(is_inside(corner, mainsail.points) for corner in points_of(shapes, "number"))
    texts = list(ElementTree.fromstring(display.portrait(rule, data)).iter(f"{SVG}text"))
    assert " ".join(text.text for text in texts).split() == number.replace("\x00", "").split()
    assert all(text.get("font-family") == "Jauge Sans" and text.get("textLength") for text in texts)


@pytest.mark.parametrize("key", RULES)
def test_every_rule_honours_every_look(key):
    rule, data = RULES[key], boat_under(key)
    for choices in ([Looks(hull=c.value) for c in HULL_COLOURS], [Looks(sails=c.value) for c in SAIL_COLOURS], ENDS):
        assert len({display.profile(rule, [data], looks) for looks in choices}) == len(choices)


def test_usual_looks_follow_her_figures_and_not_her_name():
    hulls = [hull_of(data) for data in FLEET.values()]
    assert len({hull.colour for hull in hulls}) >= 6
    assert len({(hull.stem, hull.stern) for hull in hulls}) >= 4
    assert all(JCH.sketch({**data, "name": "Another"}) == JCH.sketch(data) for data in FLEET.values())


@pytest.mark.parametrize("name", FLEET)
def test_a_drawing_is_light_and_safe_to_share_a_page(name):
    data = {**FLEET[name], "sail_number": "FRA 1489"}
    small, large = display.portrait(JCH, data), display.profile(JCH, [data])
    assert len(small) < 5000
    assert all(len(display.portrait(JCH, data, looks)) < 5000 for looks in ENDS)
    assert small.endswith("</svg>") and 'aria-hidden="true"' in small and 'class="profile"' in small
    assert not re.search(r"nan|inf|style|opacity| id=", small + large)


def test_the_rig_pictures_are_whole_and_light():
    assert "left_out" not in [shape.part for rig in JCH.rigs for shape in JCH.picture("rig", rig.value)]
    page = "".join(display.picture(JCH, "rig", rig.value) for rig in JCH.rigs)
    assert len(gzip.compress(page.encode())) < 12_000


def test_several_boats_are_outlines():
    overlay = display.profile(JCH, [FLEET["jch-01"], {**FLEET["jch-22"], "sail_number": "1"}], Looks(hull="red"))
    assert set(re.findall(r'fill="(.*?)"', overlay)) == {"none"}


def test_curves_are_written_as_curves():
    [topsides] = [shape for shape in hull_of(FLEET["jch-01"]).shapes() if shape.part == "topsides"]
    assert re.sub(r"[^A-Za-z]", "", path_data(topsides, lambda point: point)) == "Mcclc"  # The line is her waterline.


def test_shapes_are_painted_where_the_caller_places_them():
    drawn = painted([Shape("sail", [(0, 0), (0, 2), (1, 0)])], lambda point: (point[0] * 10, 50 - point[1] * 10))
    assert 'points="0.0,50.0 0.0,30.0 10.0,50.0"' in drawn


def test_a_draft_shows_her_hull_under_bare_spars_or_her_sails_on_a_usual_hull():
    hull = {"hull_type": "classic_1", "lh": 11.0, "lwl": 8.0, "te": 1.7}
    bare = JCH.draft_picture({**hull, "rig": "gaff_yawl", "sails": []})
    parts = [shape.part for shape in bare]
    assert (parts.count("mast"), len(named(bare, "gaff")), "sail" in parts) == (2, 2, False)
    assert max(points_of(bare, "topsides"))[0] == pytest.approx(11)
    no_hull = JCH.draft_picture({"rig": "bermudan_sloop", "sails": FLEET["jch-48"]["sails"]})
    assert named(no_hull, "mainsail") and points_of(no_hull, "topsides")
    assert JCH.draft_picture({"sails": []}) == []


def corners_and_curves(figure):
    """Points along each hull outline in a measuring figure."""
    found = []
    for path in re.findall(r'd="(M[^"]*z)"', FIGURES[figure]):
        pen = 0j
        for command, numbers in re.findall(r"([Mlc])([^Mlcz]+)", path):
            values = [float(number) for number in re.findall(r"-?[\d.]+", numbers)]
            to = [pen + complex(x, y) for x, y in zip(values[::2], values[1::2], strict=True)]
            for t in (step / 200 for step in range(201)):
                if command == "l":
                    found.append(pen + (to[0] - pen) * t)
                elif command == "c":
                    weights = ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3)
                    found.append(sum(weight * point for weight, point in zip(weights, [pen, *to], strict=True)))
            pen = to[-1]
    return found


@pytest.mark.parametrize(
    ("key", "field", "ends"),
    [
        *(("jch", field, (0, 1)) for field in ("lwl", "lq")),
        *(("jch", field, (1,)) for field in ("te", "te_up", "te_down")),
        *(("sns15", field, (0,)) for field in ("freeboard_bow", "freeboard_mid", "freeboard_stern", "overhang_bow_l")),
        *(("sns15", field, (1,)) for field in ("draught", "overhang_stern_l", "i", "boom_height")),
        ("sns15", "fin_chord", (0, 1)),
        ("off_soundings", "ohf", (0,)),
        ("off_soundings", "oha", (1,)),
    ],
)
def test_a_tape_ends_on_the_hull(key, field, ends):
    tape = RULES[key].fields[field].tape
    outline = corners_and_curves(tape.figure)
    points = [complex(int(x), int(y)) for x, y in re.findall(r"(\d+) (\d+)", tape.path)]
    assert all(min(abs(points[end] - point) for point in outline) < 2 for end in ends)
