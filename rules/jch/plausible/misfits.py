"""Sails that do not fit her rig, that are listed twice, or that count for nothing."""

from collections import Counter
from collections.abc import Iterator

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.rating import Finding, doubt
from rules.jch import choices
from rules.jch.areas import counted, set_of
from rules.jch.plausible.sail_plan import areas_if_whole
from rules.jch.sail_kinds import KINDS

LONGEST_CAT_YAWL = 7
_MASTS = {mast.value: Message(mast.label) for mast in choices.MASTS}


def misfits(data: Data) -> Iterator[Finding]:
    sails = data.get("sails", [])
    if not sails or not all(sails):
        return
    twice = list(_listed_twice(sails))
    yield from twice
    yield from _sets_of_one(sails)
    if any(rig.value == data.get("rig") for rig in choices.RIGS):
        yield from _rig(data)
        yield from _masts(data)
        if areas := areas_if_whole(sails):
            told = {finding.sail for finding in twice}
            yield from (finding for finding in _uncounted(data, areas) if finding.sail not in told)


def _listed_twice(sails: list[Data]) -> Iterator[Finding]:
    seen = set()
    for index, sail in enumerate(sails):
        measured = [key for key, spec in KINDS[sail["kind"]].fields.items() if spec.kind == "number" and spec.required]
        figures = (sail["kind"], sail.get("mast"), *map(sail.get, measured))
        if figures in seen and all(key in sail for key in measured):
            hint = _("It has the very figures of a sail above. Check that it is not the same sail twice.")
            yield doubt("sail_twice", "C.10", Message(hint), index, measured[-1])
        seen.add(figures)


def _sets_of_one(sails: list[Data]) -> Iterator[Finding]:
    sizes = Counter(map(set_of, sails))
    for index, sail in enumerate(sails):
        if "set" in sail and sizes[set_of(sail)] == 1:
            hint = _("It is alone in set %(letter)s. Check that the headsails flown with it are listed, in that set.")
            yield doubt("set_of_one", "D.1.2.2", Message(hint, letter=sail["set"]), index, "set")


def _needs_a_headsail(data: Data) -> bool:
    """Small yawls and ketches often have none."""
    return data["rig"].endswith(("sloop", "cutter")) or (
        not data["rig"].endswith("catboat") and data.get("lh", 0) > LONGEST_CAT_YAWL
    )


def _rig(data: Data) -> Iterator[Finding]:
    rig, sails = data["rig"], data["sails"]
    name = Message(next(choice.label for choice in choices.RIGS if choice.value == rig))
    for mast in choices.masts_of(rig):
        # A staysail schooner's foremast carries a fisherman alone.
        if not any(
            sail.get("mast") == mast and (sail["kind"] in choices.MAINSAILS or mast == "fore") for sail in sails
        ):
            hint = _("%(mast)s: no sail is listed for it, though her rig is “%(rig)s”. Add the sail, or check the rig.")
            yield doubt("bare_mast", "D.2.1.1", Message(hint, mast=_MASTS[mast], rig=name), field="sails")
    if _needs_a_headsail(data) and not any(sail["kind"] in ("headsail", "gennaker") for sail in sails):
        hint = _("No headsail is listed, though her rig is “%(rig)s”. Add the sail, or check the rig.")
        yield doubt("no_headsail", "D.1.2.2", Message(hint, rig=name), field="sails")
    gaffed = {sail.get("mast") for sail in sails if sail["kind"] == "gaff"}
    is_gaff_rig = rig.startswith(("gaff", "gunter"))
    for index, sail in enumerate(sails):
        kind, is_on_main = sail["kind"], sail.get("mast") == "main"
        if kind == "gaff" and is_on_main and rig.startswith(("bermudan", "wishbone")):
            hint = _("This is a gaff mainsail, but her rig is “%(rig)s”. Check the rig, and the kind of sail.")
        elif (
            kind == "bermudan"
            and is_on_main
            and ("main" not in gaffed if is_gaff_rig else rig == "topsail_schooner" and not gaffed)
        ):
            hint = _("This is a Bermudan mainsail, but her rig is “%(rig)s”. Check the rig, and the kind of sail.")
        elif kind == "headsail" and rig.endswith("catboat"):
            hint = _("Her rig is “%(rig)s”, which sets no headsail. Check the rig, or remove this sail.")
        else:
            continue
        yield doubt("rig_and_sails", "D.2.1.1", Message(hint, rig=name), index)


def _masts(data: Data) -> Iterator[Finding]:
    sails = data["sails"]
    gaffed = {sail.get("mast") for sail in sails if sail["kind"] in ("gaff", "three_sided")}
    for index, sail in enumerate(sails):
        if sail.get("mast", "main") not in choices.masts_of(data["rig"]):
            yield doubt("mast", "D.2.1.1", Message(_("Her rig has no such mast. The sail is rated anyway.")), index)
        elif sail["kind"] == "topsail" and sail.get("mast") not in gaffed:
            hint = _("A topsail is set above a gaff sail, and none is listed on this mast. Check its mast.")
            yield doubt("topsail_alone", "C.10.2.4", Message(hint), index)


def _uncounted(data: Data, areas: list[float]) -> Iterator[Finding]:
    """A sloop's spare jib, or a second mainsail, is no slip: she can set only one."""
    sails, masts = data["sails"], choices.masts_of(data["rig"])
    rated = {index for group in counted(sails, areas).values() for index in group}
    for index, sail in enumerate(sails):
        kin = choices.MAINSAILS if sail["kind"] in choices.MAINSAILS else (sail["kind"],)
        free = set(masts) - {other.get("mast") for other in sails if other["kind"] in kin}
        if index in rated:
            continue
        if "mast" in sail and free:
            hint = _(
                "It counts for nothing, since a larger sail is listed on the same mast. Check which mast it is on."
            )
            yield doubt("same_mast", "D.1.2.1", Message(hint), index, "mast")
        elif sail["kind"] == "headsail" and "set" not in sail and not data["rig"].endswith(("sloop", "catboat")):
            hint = _(
                "It counts for nothing, since it is not marked as flown with another headsail. Check whether it is."
            )
            yield doubt("no_set", "D.1.2.2", Message(hint), index, "set")
