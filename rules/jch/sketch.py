"""A schematic profile. Lengths are the declared ones; what the rule does not measure, such as mast positions, is
guessed."""

from math import acos, atan2, cos, dist, sin, sqrt

from rules.core.fields import Data
from rules.core.sketch import Point, Shape, curve, hull
from rules.jch.choices import MAINSAILS

_KEEL_SHARE = {"traditional": 0.75, "classic_1": 0.58, "classic_2": 0.42, "classic_3": 0.32, "modern_1": 0.22}


def _third_corner(a: Point, b: Point, from_a: float, from_b: float) -> Point:
    """The corner on the left when going from a to b."""
    base = dist(a, b)
    turn = acos(max(-1, min(1, (from_a**2 + base**2 - from_b**2) / (2 * from_a * base))))
    angle = atan2(b[1] - a[1], b[0] - a[0]) + turn
    return a[0] + from_a * cos(angle), a[1] + from_a * sin(angle)


def _four_sided(tack: Point, luff: float, foot: float, diagonal: float, leech: float, head: float) -> list[Point]:
    throat = (tack[0], tack[1] + luff)
    clew = _third_corner(tack, throat, foot, diagonal)
    return [tack, throat, _third_corner(clew, throat, leech, head), clew]


def sketch(data: Data) -> list[Shape]:
    lh, sails = data["lh"], data["sails"]
    deck = 0.3 + lh * 0.05
    keel = _KEEL_SHARE.get(data["hull_type"], 0.13)
    shapes = hull(lh, data["lwl"], data.get("te") or data["te_down"], deck, keel)
    masts = {sail["mast"] for sail in sails if sail["kind"] in (*MAINSAILS, "topsail")}
    place = {
        "fore": lh * 0.74,
        "main": lh * (0.44 if "fore" in masts else 0.66 if "mizzen" in masts else 0.6),
        "mizzen": lh * (0.1 if data["rig"].endswith("yawl") else 0.17),
    }
    if data["rig"].endswith("catboat"):
        place["main"] = lh * 0.85
    tops = {
        mast: _mast(shapes, [s for s in sails if s.get("mast") == mast], place[mast], deck) for mast in sorted(masts)
    }
    forward = max(tops, key=lambda mast: place[mast])
    _headsails(shapes, sails, (place[forward], tops[forward]), (lh, deck * 1.35))
    for sail in sails:
        if sail["kind"] == "fisherman":
            x, top = place[sail["mast"]], tops.get(sail["mast"], tops[forward])
            sides = (sail[side] for side in ("fiu", "fif", "fid", "fie", "fih"))
            shapes.append(Shape("light_sail", _four_sided((x, top - sail["fiu"]), *sides)))
    return shapes


def _mast(shapes: list[Shape], sails: list[Data], x: float, deck: float) -> float:
    tack = (x, deck * 1.7)
    throat = peak = tack
    for sail in sails:
        if sail["kind"] == "bermudan":
            throat = peak = (x, tack[1] + sail["p"])
            clew = (x - sail["e"], tack[1])
            corners = [tack, *curve(peak, (x - sail["e"] * 0.62, tack[1] + sail["p"] * 0.55), clew)]
        elif sail["kind"] == "three_sided":
            throat = peak = (x, tack[1] + sail["luff"])
            clew = _third_corner(tack, peak, sail["foot"], sail["leech"])
            corners = [tack, peak, clew]
        elif sail["kind"] == "gaff":
            corners = _four_sided(tack, *(sail[side] for side in ("mau", "maf", "mad", "mae", "mah")))
            _tack, throat, peak, clew = corners
            shapes.append(Shape("spar", [throat, peak]))
        else:
            continue
        shapes += [Shape("sail", corners), Shape("spar", [tack, clew])]
    top = throat[1] + max(0.3, (peak[1] - throat[1]) * 0.6)
    for sail in sails:
        if sail["kind"] == "topsail":
            head = (x, throat[1] + sail["fu"])
            shapes.append(Shape("sail", [throat, head, peak if peak != throat else (x - sail["ff"], throat[1])]))
            top = max(top, head[1])
    shapes.append(Shape("spar", [(x, deck * 0.8), (x, top)]))
    return top


def _headsails(shapes: list[Shape], sails: list[Data], masthead: Point, stem: Point) -> None:
    jibs = sorted((sail for sail in sails if sail["kind"] == "headsail"), key=lambda sail: sail["hlu"])
    together = [jib for jib in jibs if "set" in jib]
    base, height = stem[0] - masthead[0], masthead[1] - stem[1]
    for jib in jibs:
        rank = together.index(jib) if jib in together else 0
        run = min(base * (1 + 0.3 * rank), jib["hlu"] * 0.7)
        rise = sqrt(jib["hlu"] ** 2 - run**2)
        tack, head = (masthead[0] + run, stem[1]), (masthead[0], stem[1] + rise)
        along = min(0.5, (jib["hlp"] * run / rise + 0.5) / jib["hlu"])
        reach = jib["hlp"] / jib["hlu"]
        clew = (tack[0] - run * along - rise * reach, tack[1] + rise * along - run * reach)
        shapes += [Shape("sail", [tack, head, clew]), Shape("spar", [(masthead[0], stem[1]), head])]
        if tack[0] > stem[0]:
            shapes.append(Shape("spar", [(stem[0] - 0.3, stem[1] - 0.05), tack]))
    for sail in sails:
        if sail["kind"] in ("gennaker", "symmetric_spinnaker", "asymmetric_spinnaker"):
            luff = sail.get("sl") or sail.get("alu") or sail["hlu"]
            foot = sail.get("sfl") or sail.get("asf") or sail["hlp"]
            head = (masthead[0], stem[1] + min(height, luff))
            tack = (masthead[0] + foot, stem[1] + 0.4)
            edge = curve(head, (tack[0] + foot * 0.25, head[1] - luff * 0.2), tack)
            shapes.append(Shape("light_sail", [*edge, (masthead[0] + 0.3, stem[1] + 0.8)]))
