"""Her hull in profile and from above, with the tapes of C.6 and C.7."""

from rules.core.curves import spline
from rules.core.diagrams import Diagram, Span, filled_in
from rules.core.fields import Data
from rules.core.hulls import Shape
from rules.core.looks import Looks
from rules.jch.choices import CENTREBOARDERS
from rules.jch.sketch import HULL_TYPES, hull_of

_USUAL = {"lh": 10, "lwl": 7.6, "bh": 2.8}


def _profile(figures: Data, looks: Looks, is_hers: bool) -> Diagram:
    hull = hull_of(figures, looks)
    above = hull.sheer(hull.length) + hull.length * 0.045
    beside_the_keel, keel = hull.at(0.3, 0)[0], hull.at(0.48, 2 / 3)
    half_keel = figures.get("lq", hull.waterline * 0.3) / 2
    under_the_board = hull.at(0.44, 0)[0]
    draught = Span([(beside_the_keel, 0), (beside_the_keel, -hull.draught)], "left")
    spans = {
        "lh": Span([(0, above), (hull.length, above)], "top"),
        "lwl": Span([hull.at(0, 0), hull.at(1, 0)], "right"),
        "te": draught,
        "te_up": draught,
        "te_down": Span([(under_the_board, 0), (under_the_board, -max(hull.board, hull.draught))], "middle"),
        "lq": Span([(keel[0] - half_keel, keel[1]), (keel[0] + half_keel, keel[1])], "middle"),
    }
    return Diagram("profile", hull.shapes(), spans, is_hers)


def _deck(length: float, beam: float, is_hers: bool) -> Diagram:
    widest, side = length * 0.46, beam / 2
    edge = spline((0, side * 0.36), (length * 0.1, side * 0.72), (length * 0.26, side), (widest, side))
    edge += spline((widest, side), (length * 0.7, side), (length * 0.9, side * 0.5), (length, 0))
    outline = [*edge, *((x, -y) for x, y in reversed(edge))]
    return Diagram("deck", [Shape("roof", outline)], {"bh": Span([(widest, -side), (widest, side)], "right")}, is_hers)


def diagrams(draft: Data, looks: Looks) -> list[Diagram]:
    hull_type = draft["hull_type"] if draft.get("hull_type") in HULL_TYPES else "classic_1"
    draughts = {"te_up": 0.8, "te_down": 1.9} if hull_type in CENTREBOARDERS else {"te": 1.6}
    others = {key: value for key, value in draft.items() if key not in ("te", "te_up", "te_down")}
    figures: Data = {**others, **filled_in(_USUAL | draughts, draft), "hull_type": hull_type}
    return [
        _profile(figures, looks, is_hers={"lh", "lwl", *draughts} <= draft.keys() and draft["lwl"] <= draft["lh"]),
        _deck(figures["lh"], figures["bh"], is_hers={"lh", "bh"} <= draft.keys()),
    ]
