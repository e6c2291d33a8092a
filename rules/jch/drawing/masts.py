"""Where each mast stands, and the sails that are set abaft it."""

from dataclasses import dataclass

from rules.core.curves import Point, arc, between, four_sided, moved, third_corner
from rules.core.drawing.sail_numbers import MAINSAIL
from rules.core.drawing.sails import bermudan_sail, boom, gaff, gaff_sail, three_sided_sail
from rules.core.drawing.shapes import LEFT_OUT, Shape, traced
from rules.core.fields import Data
from rules.core.hulls import Hull
from rules.jch.choices import MAINSAIL_FEET, MAINSAILS, UNLISTED_RIG, masts_of
from rules.jch.drawing.topsails import topsail


@dataclass
class Mast:
    x: float
    top: float
    hounds: float
    boom_end: Point
    shapes: list[Shape]
    is_bermudan: bool = False


def above(deck: float, corners: list[Point]) -> list[Point]:
    """The rule does not say how high a sail is set, so it is hoisted until it clears the deck."""
    lift = max(0, deck + 0.45 - min(y for _x, y in corners))
    return [(x, y + lift) for x, y in corners]


def stepped(hull: Hull, rig: str, sails: list[Data]) -> dict[str, Mast]:
    """Her masts from the bow aft. Each stands where is usual, unless the boom ahead of it needs more room."""
    rigged = masts_of(rig) if rig and rig != UNLISTED_RIG.value else ("main",)
    carried = {sail["mast"] for sail in sails if sail["kind"] in MAINSAILS}
    names = [name for name in ("fore", "main", "mizzen") if name in rigged or name in carried]

    def step(name: str, x: float) -> Mast:
        own = [sail for sail in sails if sail.get("mast") == name]
        return _mast(hull, x, own, MAINSAIL if name == "main" else name, _usual_size(name, rig, len(names)), rig)

    gap = hull.length * 0.03
    room_needed = sum(gap - step(name, 0).boom_end[0] for name in names[:-1]) + hull.length * 0.08
    x = max(hull.at(_usual_place(rig, names), 0)[0], min(room_needed, hull.at(0.86, 0)[0]))
    masts = {}
    for name in names:
        if name == "mizzen":
            x = min(x, hull.at(0.02 if rig.endswith("yawl") else 0.2, 0)[0])
        masts[name] = step(name, max(x, hull.length * 0.04))
        x = masts[name].boom_end[0] - gap
    return masts


def _usual_place(rig: str, names: list[str]) -> float:
    """Of her forward mast, as a share of the waterline."""
    if rig.endswith("catboat"):
        return 0.92
    if "fore" in names:
        return 0.8
    if "mizzen" in names:
        return 0.66 if rig.endswith("yawl") else 0.69
    return 0.63 if rig.startswith("bermudan") else 0.68


def _usual_size(name: str, rig: str, masts: int) -> float:
    """Of a mast with no sail yet, beside a sloop's."""
    if name == "mizzen" and masts < 3:
        return 0.48 if rig.endswith("yawl") else 0.62
    return 0.72 if name == "fore" or masts == 3 else 1 if masts == 1 else 0.92


def _mast(hull: Hull, x: float, sails: list[Data], name: str, size: float, rig: str) -> Mast:
    """With its largest mainsail and topsail."""
    tack = (x, hull.sheer(x) + 0.36 + hull.length * 0.04)
    mains = [sail for sail in sails if sail["kind"] in MAINSAILS]
    main = max(mains, key=lambda sail: sail[MAINSAIL_FEET[sail["kind"]]], default=None)
    top_sail = max((sail for sail in sails if sail["kind"] == "topsail"), key=lambda sail: sail["fu"], default=None)
    if main is None and (top_sail or rig.startswith(("gaff", "gunter", "topsail"))):
        return _bare_gaff_mast(tack, hull.length * size, top_sail)
    if main is None:
        clew, top = moved(tack, -hull.length * size * 0.38, hull.length * 0.015), tack[1] + hull.length * size * 1.05
        return Mast(x, top, top * 0.6, clew, [boom(tack, clew)], is_bermudan=True)
    if main["kind"] == "gaff":
        sides = (main[side] for side in ("mau", "maf", "mad", "mae", "mah"))
        tack, throat, peak, clew = above(hull.sheer(x), four_sided(tack, *sides))
        return _gaff_mast(throat, peak, clew, gaff_sail(tack, throat, peak, clew, name), top_sail)
    if main["kind"] == "bermudan":
        top, clew = tack[1] + main["p"] * 1.025, moved(tack, -main["e"], main["e"] * 0.04)
        mast = Mast(x, top, top * 0.6, clew, bermudan_sail(tack, main["p"], main["e"], name), is_bermudan=True)
    else:
        head = moved(tack, 0, main["luff"])
        tack, head, clew = above(hull.sheer(x), [tack, head, third_corner(tack, head, main["foot"], main["leech"])])
        wishbone = traced("spar", arc((x, between(tack, clew, 0.85)[1]), clew, 0.05))
        mast = Mast(x, head[1] + 0.2, head[1] * 0.6, clew, [*three_sided_sail(tack, head, clew, name), wishbone])
    if top_sail:
        mast.shapes.append(LEFT_OUT)  # There is no gaff to sheet it to.
    return mast


def _bare_gaff_mast(tack: Point, size: float, top_sail: Data | None) -> Mast:
    throat, clew = moved(tack, 0, size * 0.56), moved(tack, -size * 0.54, size * 0.03)
    peak = moved(throat, -size * 0.3, size * 0.38)
    spars = [boom(tack, clew), gaff(throat, peak), Shape("fine_line", [peak, clew])]
    return _gaff_mast(throat, peak, clew, spars, top_sail)


def _gaff_mast(throat: Point, peak: Point, clew: Point, shapes: list[Shape], top_sail: Data | None) -> Mast:
    x, rise = throat[0], peak[1] - throat[1]
    is_gunter = x - peak[0] < rise * 0.37
    top = throat[1] + max(0.3, rise * (0.35 if is_gunter else 0.7))
    peak_halyard = [between(throat, peak, 0.4), (x, top), between(throat, peak, 0.4 if is_gunter else 0.75)]
    shapes = [*shapes, Shape("fine_line", peak_halyard)]
    if top_sail:
        aloft, needed = topsail(top_sail, throat, peak)
        shapes, top = aloft + shapes, max(top, needed)
    return Mast(x, top, throat[1] + 0.15, clew, shapes)
