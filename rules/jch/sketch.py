"""Her profile. Lengths are the declared ones; what the rule does not measure, such as where a mast stands, is usual."""

from dataclasses import replace

from rules.core.curves import four_sided, moved
from rules.core.drawing.paint import with_sails_of
from rules.core.drawing.sail_numbers import sail_number
from rules.core.drawing.sails import fisherman
from rules.core.drawing.shapes import LEFT_OUT
from rules.core.drawing.spars import backstay, mizzen_sheet, stayed_mast
from rules.core.fields import Data
from rules.core.hulls import Hull, Keel, Shape
from rules.core.looks import USUAL, Looks
from rules.jch.drawing.headsails import downwind_sail, fore_triangle
from rules.jch.drawing.masts import Mast, above, stepped
from rules.jch.drawing.usual_looks import is_dayboat, looks_of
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
# The rule measures only the sum of her overhangs. This is the share that each stern takes, behind each stem.
_STERN_SHARES = {
    "spoon": {"counter": 0.55, "transom": 0.3, "canoe": 0.47},
    "clipper": {"counter": 0.42, "transom": 0.24, "canoe": 0.36},
    "straight": {"counter": 0.86, "transom": 0.6, "canoe": 0.75},
}
_RAKED_STEM = 0.55
"""A fin-keeler's straight stem is well raked, which leaves her stern this much of its share."""


def hull_of(data: Data, looks: Looks = USUAL) -> Hull:
    """It needs only her hull type, LH, LWL and a draught."""
    keel, chord = _KEELS[data["hull_type"]]
    looks = looks_of(data, looks)
    draught = data.get("te") or data["te_up"]
    is_raked = looks.stem == "straight" and keel in ("fin", "twin")
    return Hull(
        length=data["lh"],
        waterline=min(data["lwl"], data["lh"]),
        draught=draught,
        freeboard=0.2 + data["lwl"] * (0.07 if keel == "straight" else 0.065),
        keel=keel,
        chord=data.get("lq") or chord * draught,
        board=data.get("te_down", 0),
        stern_share=_STERN_SHARES[looks.stem][looks.stern] * (_RAKED_STEM if is_raked else 1),
        stem=looks.stem,
        stern=looks.stern,
        colour=looks.hull,
        is_open=is_dayboat(data) or bool(data.get("flush_deck")),
    )


def sketch(data: Data, looks: Looks = USUAL) -> list[Shape]:
    hull = hull_of(data, looks)
    rig = with_sails_of(looks_of(data, looks).sails, sail_plan(hull, data["rig"], data["sails"]))
    return hull.shapes() + rig + sail_number(rig, data.get("sail_number", ""))


def sail_plan(hull: Hull, rig: str, sails: list[Data]) -> list[Shape]:
    """A mast whose sail is missing or left out stands bare."""
    settable = [sail for sail in sails if can_be_set(sail)]
    shapes = [LEFT_OUT] if len(settable) < len(sails) else []
    masts = stepped(hull, rig, settable)
    forward = next(iter(masts.values()))
    stays = fore_triangle(hull, forward, settable)
    spinnaker, halyard = downwind_sail(hull, forward, stays, settable)
    forward.top = max(forward.top, stays.top[1] + 0.1, halyard + 0.1)
    shapes += spinnaker + _fishermen(hull, masts, settable) + stays.shapes
    for mast in masts.values():
        shapes += mast.shapes + stayed_mast(hull, mast.x, mast.top, mast.hounds)
    return shapes + _stays_aft(hull, masts)


def _stays_aft(hull: Hull, masts: dict[str, Mast]) -> list[Shape]:
    main = masts["main"]
    shapes = []
    if "fore" in masts:
        shapes.append(Shape("stay", [(masts["fore"].x, masts["fore"].top), (main.x, main.top)]))
    if "mizzen" in masts:
        shapes += mizzen_sheet(hull, masts["mizzen"].boom_end)
    elif main.is_bermudan:
        shapes += backstay(hull, (main.x, main.top), main.boom_end)
    return shapes


def _fishermen(hull: Hull, masts: dict[str, Mast], sails: list[Data]) -> list[Shape]:
    shapes = []
    for sail in sails:
        if sail["kind"] == "fisherman" and sail["mast"] in masts:
            mast = masts["fore"] if "fore" in masts else masts[sail["mast"]]
            sides = (sail[side] for side in ("fiu", "fif", "fid", "fie", "fih"))
            corners = four_sided((mast.x, mast.top - sail["fiu"]), *sides)
            # It hangs under the stay between her mastheads.
            too_high = max(0, corners[2][1] - masts["main"].top + sail["fih"] * 0.16)
            corners = [moved(corner, 0, -too_high) for corner in corners]
            tack, throat, peak, clew = above(hull.sheer(mast.x), corners)
            halyard = Shape("stay", [peak, (masts["main"].x, masts["main"].top)])
            sheet = Shape("fine_line", [clew, masts["main"].boom_end])
            shapes += [*fisherman(tack, throat, peak, clew), halyard, sheet]
            # As on a sail plan, the foresail shows through it.
            shapes += [replace(shape, part="edge", name="") for shape in mast.shapes if shape.name == "fore"]
    return shapes
