"""Her profile. Lengths are the declared ones; what the rule does not measure, such as where a mast stands, is usual."""

from itertools import permutations
from math import dist, sqrt

from rules.core.curves import Point, between, bowed, four_sided, spline, third_corner
from rules.core.fields import Data
from rules.core.hulls import Hull, Keel, Shape
from rules.core.sketch import bermudan_sail, cloths
from rules.jch.areas import set_of
from rules.jch.choices import DOWNWIND_SAILS, MAINSAIL_FEET, MAINSAILS
from rules.jch.plausible.shapes import can_be_set

# Each type's keel and, for a fin, its usual length in draughts (C.7.2).
_KEELS: dict[str, tuple[Keel, float]] = {
    "traditional": ("straight", 0),
    "classic_1": ("long", 0),
    "classic_2": ("cut_away", 0),
    "classic_3": ("fin", 1.7),
    "modern_1": ("fin", 1.1),
    "modern_2": ("fin", 0.62),
    "twin_keel": ("twin", 1.5),
    "ballasted_centreboard": ("stub", 0),
    "integrated_ballast_centreboard": ("none", 0),
}
HULL_TYPES = frozenset(_KEELS)
_LEFT_OUT = Shape("left_out", [])


def _above(deck: float, corners: list[Point]) -> list[Point]:
    """The rule does not say how high a sail is set, so it is hoisted until it clears the deck."""
    lift = max(0, deck + 0.1 - min(y for _x, y in corners))
    return [(x, y + lift) for x, y in corners]


def hull_of(data: Data) -> Hull:
    keel, chord = _KEELS[data["hull_type"]]
    draught = data.get("te") or data["te_up"]
    freeboard = 0.24 + data["lwl"] * (0.07 if keel == "straight" else 0.06)
    fin = data.get("lq") or chord * draught
    stern = 0.72 if keel == "straight" else 0.54
    return Hull(data["lh"], min(data["lwl"], data["lh"]), draught, freeboard, keel, fin, data.get("te_down", 0), stern)


def sketch(data: Data) -> list[Shape]:
    hull = hull_of(data)
    return hull.shapes() + sail_plan(hull, data["rig"], data["sails"])


def _mast_places(hull: Hull, rig: str, sails: list[Data]) -> dict[str, float]:
    """Each mast stands just clear of the boom ahead of it."""
    booms: dict[str, float] = {}
    for sail in sails:
        if sail["kind"] in MAINSAILS:
            booms[sail["mast"]] = max(booms.get(sail["mast"], 0), sail[MAINSAIL_FEET[sail["kind"]]])
    masts = [mast for mast in ("fore", "main", "mizzen") if mast in booms] or ["main"]
    share = 0.88 if rig.endswith("catboat") else 0.82 if "fore" in booms else 0.7 if "mizzen" in booms else 0.64
    x, places = hull.at(share, 0)[0], dict[str, float]()
    for mast in masts:
        places[mast] = max(x, hull.length * 0.04)
        x -= booms.get(mast, 0) + hull.length * 0.035
    return places


def sail_plan(hull: Hull, rig: str, sails: list[Data]) -> list[Shape]:
    places = _mast_places(hull, rig, sails)
    settable = [sail for sail in sails if can_be_set(sail)]
    shapes = [_LEFT_OUT] if len(settable) < len(sails) else []
    sails = settable
    tops = {
        mast: _set_on_mast(shapes, [s for s in sails if s.get("mast") == mast], x, hull) for mast, x in places.items()
    }
    forward, aftmost = next(iter(places)), list(places)[-1]
    tops[forward] = max(tops[forward], _headsails(shapes, sails, places[forward], hull))
    _light_sails(shapes, sails, {mast: (places[mast], tops[mast]) for mast in places}, hull)
    for mast, x in places.items():
        shapes.append(Shape("spar", [(x, hull.sheer(x) * 0.9), (x, tops[mast])]))
    if len(places) == 1 and any(sail["kind"] == "bermudan" and sail["e"] < places[aftmost] * 0.8 for sail in sails):
        shapes.append(Shape("stay", [(places[aftmost], tops[aftmost]), (0.05, hull.sheer(0))]))
    return shapes


def _set_on_mast(shapes: list[Shape], sails: list[Data], x: float, hull: Hull) -> float:
    """Its largest mainsail and topsail. Returns the height of the masthead."""
    tack = (x, hull.sheer(x) + 0.32 + hull.length * 0.04)
    mains = [sail for sail in sails if sail["kind"] in MAINSAILS]
    main = max(mains, key=lambda sail: sail[MAINSAIL_FEET[sail["kind"]]], default=None)
    if main is None:
        return tack[1] + hull.length * 0.8
    if main["kind"] == "bermudan":
        shapes += bermudan_sail(tack, main["p"], main["e"])
        return float(tack[1] + main["p"] * 1.025)
    if main["kind"] == "three_sided":
        head = (x, tack[1] + main["luff"])
        tack, head, clew = _above(hull.sheer(x), [tack, head, third_corner(tack, head, main["foot"], main["leech"])])
        shapes += [Shape("sail", [tack, head, clew]), Shape("spar", [(x, clew[1]), clew]), *cloths(tack, head, clew)]
        return float(head[1] + 0.2)
    sides = (main[side] for side in ("mau", "maf", "mad", "mae", "mah"))
    tack, throat, peak, clew = _above(hull.sheer(x), four_sided(tack, *sides))
    shapes += [Shape("sail", [tack, throat, *bowed(clew, peak, 0.012)[::-1]]), *cloths(tack, throat, clew, peak)]
    shapes += [Shape("spar", [tack, clew]), Shape("spar", [throat, peak])]
    is_gunter = x - peak[0] < main["mah"] * 0.35
    top = throat[1] + max(0.3, (peak[1] - throat[1]) * (0.25 if is_gunter else 0.7))
    topsail = max((sail for sail in sails if sail["kind"] == "topsail"), key=lambda sail: sail["fu"], default=None)
    if topsail:
        corners = _on_the_gaff(topsail, (x, throat[1] + 0.12), (peak[0], peak[1] + 0.12))
        foot, head, _clew = corners
        shapes += [Shape("sail", corners), Shape("spar", [between(foot, head, 0.3), head])]
        return float(max(top, between(foot, head, 0.55)[1]))
    shapes += [Shape("stay", [(x, top), between(throat, peak, share)]) for share in (0.45, 0.8)]
    return float(top)


def _on_the_gaff(topsail: Data, throat: Point, peak: Point) -> list[Point]:
    """Owners name its edges every way round, so it is set the way that stands one of them most upright."""

    def corners(luff: float, along: float, other: float) -> list[Point]:
        clew = between(throat, peak, along / dist(throat, peak))
        return [throat, third_corner(clew, throat, other, luff), clew]

    def lean(way: list[Point]) -> float:
        return abs(way[1][0] - throat[0]) / dist(way[0], way[1])

    ways = [corners(*edges) for edges in permutations([topsail["fu"], topsail["ff"], topsail["fe"]])]
    as_named = min(ways[:2], key=lean)
    return as_named if lean(as_named) < 0.5 else min(ways, key=lean)


def _headsails(shapes: list[Shape], sails: list[Data], mast: float, hull: Hull) -> float:
    """Those flown together or, if none are, the largest. Returns the height of the highest stay."""
    jibs = [sail for sail in sails if sail["kind"] == "headsail"]
    largest = max(jibs, key=lambda jib: jib["hlu"] * jib["hlp"], default=None)
    letter = next(filter(None, map(set_of, jibs)), None)
    flown = [jib for jib in jibs if set_of(jib) == letter] if letter else [largest] if largest else []
    base, highest, end = hull.length - mast, 0.0, 0.0
    inner = min(base * 0.97, hull.length * 0.36)
    for rank, jib in enumerate(sorted(flown, key=lambda jib: jib["hlu"])):
        run = min(inner + hull.length * (0, 0.17, 0.21)[min(rank, 2)], jib["hlu"] * 0.7)
        foot = (mast + run, hull.sheer(mast + run) + max(0, run - base) * 0.08)
        stay = jib["hlu"] * (1.06 if rank < 2 else 1.22)
        top = (mast, max(foot[1] + sqrt(stay**2 - run**2), highest + 0.3))
        share = jib["hlu"] / dist(foot, top)
        slack = (1 - share) * (0.3 if rank < 2 else 0.85)
        tack, head = between(foot, top, slack), between(foot, top, slack + share)
        up = ((head[0] - tack[0]) / jib["hlu"], (head[1] - tack[1]) / jib["hlu"])
        # The clew is HLP from the luff, and higher on each outer sail.
        along = (jib["hlu"] * (0.035, 0.12, 0.22)[min(rank, 2)] - up[0] * jib["hlp"]) / up[1]
        along = min(along, max(jib["hlu"] * 0.55, -up[0] * jib["hlp"] / up[1]))
        clew = (tack[0] + up[0] * along - up[1] * jib["hlp"], tack[1] + up[1] * along + up[0] * jib["hlp"])
        shapes += [Shape("sail", [head, *bowed(tack, clew, 0.02)]), Shape("stay", [foot, top])]
        shapes.append(Shape("seam", [clew, between(tack, head, 0.36)]))
        highest, end = top[1], max(end, foot[0])
    if end > hull.length:
        tip = (end, hull.sheer(end) + (end - hull.length) * 0.08)
        shapes += [Shape("spar", [(hull.length * 0.95, hull.sheer(hull.length)), tip])]
        shapes += [Shape("stay", [tip, (hull.at(1, 0)[0], 0.05)])]
    return highest + 0.1


def _light_sails(shapes: list[Shape], sails: list[Data], heads: dict[str, Point], hull: Hull) -> None:
    x, top = next(iter(heads.values()))
    downwind = next((sail for sail in sails if sail["kind"] in DOWNWIND_SAILS), None)
    if downwind:
        luff, foot = downwind.get("sl") or downwind["alu"], downwind.get("sfl") or downwind["asf"]
        low = hull.sheer(hull.length) + 0.7
        head, reach = (x, min(top - 0.15, low + luff)), foot * 0.85
        tack, height = (x + reach, low + 0.2), head[1] - low
        edge = spline(head, (x + reach * 0.8, head[1] - height * 0.05), (x + reach * 1.3, low + height * 0.5), tack)
        shapes.append(Shape("light_sail", [*edge, *bowed(tack, (x + reach * 0.08, low + 0.4), -0.05)]))
    for sail in sails:
        if sail["kind"] == "fisherman" and sail["mast"] in heads:
            mast, height = heads[sail["mast"]]
            sides = (sail[side] for side in ("fiu", "fif", "fid", "fie", "fih"))
            corners = four_sided((mast, height - sail["fiu"]), *sides)
            shapes.append(Shape("light_sail", _above(hull.sheer(mast), corners)))
