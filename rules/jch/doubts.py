"""What is more often a slip than a fact. These readings are ours. None stops the rating."""

from collections.abc import Iterator
from math import acos, degrees, log

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.rating import Finding, doubt
from rules.core.typed import METRES_PER_FOOT
from rules.jch import choices
from rules.jch.areas import counted
from rules.jch.classes import named_class
from rules.jch.sail_kinds import KINDS

LONGEST_HULL = 30
TACK_ANGLES = (60, 110)
_MASTS = {mast.value: Message(mast.label) for mast in choices.MASTS}


def doubts(data: Data, areas: list[float]) -> Iterator[Finding]:
    yield from _rig(data)
    yield from _uncounted(data, areas)
    yield from _units(data)
    yield from _history(data)
    for index, sail in enumerate(data["sails"]):
        if sail["kind"] == "gaff" and not TACK_ANGLES[0] <= (angle := _tack_angle(sail)) <= TACK_ANGLES[1]:
            hint = _(
                "Its luff and foot would meet at %(angle)s°, where most meet near 85°. Check the diagonal: it runs "
                "from the top of the luff to the clew, not from the peak to the tack."
            )
            yield doubt("tack_angle", "C.10.2.3", Message(hint, angle=round(angle, 1)), index)


def _tack_angle(sail: Data) -> float:
    luff, foot, diagonal = sail["mau"], sail["maf"], sail["mad"]
    return round(degrees(acos((luff**2 + foot**2 - diagonal**2) / (2 * luff * foot))), 6)


def _rig(data: Data) -> Iterator[Finding]:
    rig, sails = data["rig"], data["sails"]
    name = Message(next(choice.label for choice in choices.RIGS if choice.value == rig))
    for mast in choices.masts_of(rig):
        # A staysail schooner's foremast carries a fisherman alone.
        if not any(
            sail.get("mast") == mast and (sail["kind"] in choices.MAINSAILS or mast == "fore") for sail in sails
        ):
            hint = _("%(mast)s: no sail is listed for it, though her rig is “%(rig)s”. Add the sail, or check the rig.")
            yield doubt("bare_mast", "D.2.1.1", Message(hint, mast=_MASTS[mast], rig=name))
    gaffed = {sail["mast"] for sail in sails if sail["kind"] == "gaff"}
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
            yield doubt("same_mast", "D.1.2.1", Message(hint), index)
        elif sail["kind"] == "headsail" and "set" not in sail and not data["rig"].endswith(("sloop", "catboat")):
            hint = _(
                "It counts for nothing, since it is not marked as flown with another headsail. Check whether it is."
            )
            yield doubt("no_set", "D.1.2.2", Message(hint), index)


def _strangeness(length: float, beam: float) -> float:
    """How far from the usual classic yacht: about 9.5 m long, with a beam that grows more slowly than her length."""
    return ((log(length / 9.5) / 0.38) ** 2 + (log(beam / (0.72 * length**0.6)) / 0.18) ** 2) / 2


def _units(data: Data) -> Iterator[Finding]:
    length, beam = data["lh"], data["bh"]
    if (
        length > LONGEST_HULL
        or _strangeness(length, beam) > _strangeness(length * METRES_PER_FOOT, beam * METRES_PER_FOOT) + 1.5
    ):
        hint = _(
            "A hull of %(length)s m with a beam of %(beam)s m is very large. If these are feet, she is %(metres)s m "
            "long. Check the unit of every length."
        )
        yield doubt("feet", "D.1.1", Message(hint, length=length, beam=beam, metres=round(length * METRES_PER_FOOT, 2)))
    for index, sail in enumerate(data["sails"]):
        longest = max(
            (sail[key] for key, spec in KINDS[sail["kind"]].fields.items() if spec.unit == "m" and key in sail),
            default=0,
        )
        if longest > 2 * length:
            hint = _("One side is %(side)s m, over twice the length of her hull. Check that it is in metres.")
            yield doubt("sail_in_feet", "C.10", Message(hint, side=longest), index)


def _history(data: Data) -> Iterator[Finding]:
    for key, clause in (("mast_change_year", "D.2.1.3.4"), ("spar_change_year", "D.2.1.3.5")):
        if data.get(key, data["build_year"]) < data["build_year"]:
            hint = _("A spar was replaced in %(year)s, before she was built in %(built)s. Check both years.")
            yield doubt(key, clause, Message(hint, year=data[key], built=data["build_year"]))
    if (named := named_class(data.get("series", ""))) and named < data["performance_class"]:
        hint = _(
            "The rule puts the %(series)s in class %(named)s, and she is declared in class %(declared)s. Check both."
        )
        yield doubt(
            "named_class",
            "D.2.1.7",
            Message(hint, series=data["series"], named=named, declared=data["performance_class"]),
        )
