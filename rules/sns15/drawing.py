"""Her profile: an open keelboat with a fin, from her measured overhangs and sail plan."""

from rules.core.curves import between, moved
from rules.core.drawing.paint import with_sails_of
from rules.core.drawing.sail_numbers import MAINSAIL, sail_number
from rules.core.drawing.sails import bermudan_sail, three_sided_sail
from rules.core.drawing.spars import backstay, stay_foot, stayed_mast
from rules.core.fields import Data
from rules.core.hulls import Hull, Shape
from rules.core.looks import Looks


def _hull(data: Data, looks: Looks) -> Hull:
    overhangs = data["overhang_bow_wl"] + data["overhang_stern_wl"]
    waterline = data["loa"] - overhangs
    is_bright = data.get("hull_build") in ("planked", "cold_moulded")
    return Hull(
        length=data["loa"],
        waterline=waterline,
        draught=data["draught"],
        freeboard=data["freeboard_mid"],
        keel="fin",
        chord=waterline * 0.22,
        stern_share=data["overhang_stern_wl"] / overhangs if overhangs else 0,
        stem=looks.stem or "spoon",
        stern=looks.stern,
        colour=looks.hull or ("varnished" if is_bright else "white"),
        is_open=True,
    )


def portrait(data: Data, looks: Looks) -> list[Shape]:
    hull = _hull(data, looks)
    foot = stay_foot(hull, hull.length * 0.93)
    x = foot[0] - data["j"]
    tack, hounds = (x, hull.sheer(x) + data.get("boom_height", 0.55)), (x, hull.sheer(x) + data["i"])
    top = max(tack[1] + data["p"] * 1.02, hounds[1])
    jib_clew = moved(tack, -data["j"] * 0.15, -0.15)
    rig = [
        *three_sided_sail(between(foot, hounds, 0.015), between(foot, hounds, 0.97), jib_clew),
        Shape("stay", [foot, hounds]),
        *bermudan_sail(tack, data["p"], data["e"], MAINSAIL),
        *stayed_mast(hull, x, top, top * 0.6),
        *backstay(hull, (x, top), moved(tack, -data["e"], 0)),
    ]
    cloth = looks.sails or ("cream" if data.get("build_year", 2000) < 1958 else "white")
    return hull.shapes() + with_sails_of(cloth, rig) + sail_number(rig, data.get("sail_number", ""))
