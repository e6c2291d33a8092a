"""Her profile. The form measures neither her draught nor her freeboard, so those are usual ones."""

from math import sqrt

from rules.core.curves import between, moved
from rules.core.drawing.paint import with_sails_of
from rules.core.drawing.sail_numbers import MAINSAIL, sail_number
from rules.core.drawing.sails import bermudan_sail, gaff_sail, three_sided_sail
from rules.core.drawing.spars import backstay, bowsprit, mizzen_sheet, stay_foot, stayed_mast
from rules.core.fields import Data
from rules.core.hulls import Hull, Shape
from rules.core.looks import Looks
from rules.core.typed import METRES_PER_FOOT

Metres = dict[str, float]
# A gaff sail is known only by its area. Its throat, peak and clew, from its tack, for an area of one.
_GAFF_CORNERS = ((0, 0.86), (-0.54, 1.46), (-0.98, 0.06))


def _usual_colour(rig: str) -> str:
    if rig.endswith("schooner"):
        return "black"
    if rig.startswith("gaff"):
        return "green"
    return "navy" if rig.endswith(("yawl", "ketch")) else "white"


def _hull(m: Metres, rig: str, looks: Looks) -> Hull:
    overhangs = m["ohf"] + m["oha"]
    return Hull(
        length=m["loa"],
        waterline=m["loa"] - overhangs,
        draught=m["loa"] * 0.14,
        freeboard=0.3 + m["loa"] * 0.045,
        keel="cut_away" if overhangs > m["loa"] * 0.22 else "long",
        stern_share=m["oha"] / overhangs if overhangs else 0,
        stem=looks.stem or ("straight" if m["ohf"] < m["loa"] * 0.04 else "spoon"),
        stern=looks.stern,
        colour=looks.hull or _usual_colour(rig),
    )


def portrait(data: Data, looks: Looks) -> list[Shape]:
    m = {key: value * METRES_PER_FOOT for key, value in data.items() if isinstance(value, float)}
    hull = _hull(m, data["rig"], looks)
    rig = _rig(hull, m)
    cloth = looks.sails or ("cream" if data["rig"].startswith("gaff") else "white")
    return hull.shapes() + with_sails_of(cloth, rig) + sail_number(rig, data.get("sail_number", ""))


def _rig(hull: Hull, m: Metres) -> list[Shape]:
    # A fore triangle too long for her deck reaches out along a bowsprit.
    furthest_aft = hull.at(0.78 if "b1" in m else 0.6, 0)[0]
    fore = max(hull.length * 0.99 - m["j"], furthest_aft) if "j" in m else hull.at(0.9, 0)[0]
    main = fore - m.get("b1", 0)
    shapes = _fore_triangle(hull, fore, m["p2"], m["j"]) if {"p2", "j"} <= m.keys() else []
    stay = hull.sheer(fore) + m.get("p2", 0)
    if "p1" in m:
        shapes += _jib_headed(hull, fore, m["p1"], m["b1"] * 0.9, "fore", stay)
        stay = 0
    if "p" in m:
        shapes += _jib_headed(hull, main, m["p"], m["b"], MAINSAIL, stay)
    elif "main_area" in m:
        shapes += _gaff_headed(hull, main, m["main_area"], MAINSAIL, stay)
    booms = [shape.points[-1] for shape in shapes if shape.name == "boom"]
    clear_of_the_boom = booms[-1][0] - hull.length * 0.02 if booms else main
    mizzen = max(hull.length * 0.05, min(clear_of_the_boom, hull.length * 0.24))
    if "pz" in m:
        shapes += _jib_headed(hull, mizzen, m["pz"], m["bz"], "mizzen", 0)
    elif "mizzen_area" in m:
        shapes += _gaff_headed(hull, mizzen, m["mizzen_area"], "mizzen", 0)
    elif "p" in m:
        return shapes + backstay(hull, (main, _boom_height(hull, main) + m["p"] * 1.02), booms[-1])
    else:
        return shapes
    mizzen_boom = next(shape for shape in reversed(shapes) if shape.name == "boom")
    return shapes + mizzen_sheet(hull, mizzen_boom.points[-1])


def _boom_height(hull: Hull, x: float) -> float:
    return hull.sheer(x) + 0.36 + hull.length * 0.04


def _fore_triangle(hull: Hull, x: float, height: float, base: float) -> list[Shape]:
    foot, top = stay_foot(hull, x + base), (x, hull.sheer(x) + height)
    jib = three_sided_sail(between(foot, top, 0.02), between(foot, top, 0.96), (x + base * 0.04, _boom_height(hull, x)))
    return [*jib, Shape("stay", [foot, top]), *bowsprit(hull, foot[0])]


def _jib_headed(hull: Hull, x: float, luff: float, foot: float, name: str, stay: float) -> list[Shape]:
    tack = (x, _boom_height(hull, x))
    top = max(tack[1] + luff * 1.02, stay)
    return bermudan_sail(tack, luff, foot, name) + stayed_mast(hull, x, top, top * 0.6)


def _gaff_headed(hull: Hull, x: float, area: float, name: str, stay: float) -> list[Shape]:
    """`area` has been turned into metres once, as a length is, and needs it again."""
    side, tack = sqrt(area * METRES_PER_FOOT), (x, _boom_height(hull, x))
    throat, peak, clew = (moved(tack, side * right, side * up) for right, up in _GAFF_CORNERS)
    top = max(tack[1] + side * 1.3, stay)
    halyard = Shape("fine_line", [between(throat, peak, 0.4), (x, top), between(throat, peak, 0.75)])
    return [*gaff_sail(tack, throat, peak, clew, name), halyard, *stayed_mast(hull, x, top, throat[1])]
