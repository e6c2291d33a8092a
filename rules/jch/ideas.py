"""The changes that the simulator offers in one tap."""

from collections.abc import Iterator

from rules.core.explaining import Idea
from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.jch.choices import DOWNWIND_SAILS

_GENOA_WIDER_BY = 1.1
_STANDARD_CLOTH, _FILM = 2, 3


def _without(data: Data, *kinds: str) -> Data:
    return {**data, "sails": [sail for sail in data["sails"] if sail["kind"] not in kinds]}


def _new_genoa(data: Data) -> Iterator[Idea]:
    """Her largest headsail, recut. It keeps its place in any set."""
    headsails = [sail for sail in data["sails"] if sail["kind"] == "headsail"]
    if old := max(headsails, key=lambda sail: sail["hlu"] * sail["hlp"], default=None):
        new = {**old, "hlp": round(old["hlp"] * _GENOA_WIDER_BY, 2)}
        sails = [new if sail is old else sail for sail in data["sails"]]
        yield Idea(Message(_("A new genoa or jib, a tenth larger")), {**data, "sails": sails})


def ideas(data: Data) -> Iterator[Idea]:
    kinds = {sail["kind"] for sail in data["sails"]}
    if data["propeller"] == "folding":
        yield Idea(Message(_("A fixed two-blade propeller")), {**data, "propeller": "two_blade_centre"})
    else:
        yield Idea(Message(_("A folding propeller")), {**data, "propeller": "folding"})
    if kinds.intersection(DOWNWIND_SAILS):
        yield Idea(Message(_("No spinnaker")), _without(data, *DOWNWIND_SAILS))
    yield from _new_genoa(data)
    if "topsail" in kinds:
        yield Idea(Message(_("No topsail")), _without(data, "topsail"))
    if data["sail_material"] == _STANDARD_CLOTH:
        yield Idea(Message(_("Sails of film or exotic fibre")), {**data, "sail_material": _FILM})
    else:
        yield Idea(Message(_("Sails of standard cloth")), {**data, "sail_material": _STANDARD_CLOTH})
