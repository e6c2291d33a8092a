"""What owner and council should look at. None of it stops the rating."""

from collections.abc import Iterator
from math import fsum

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.numbers import exceeds
from rules.core.rating import Finding, Rating
from rules.jch import choices, guidance
from rules.jch.areas import Constants
from rules.jch.classes import named_class
from rules.jch.declaration import BOAT, HULL
from rules.jch.doubts import doubts
from rules.jch.sail_kinds import KINDS

MOST_MAINSAILS = 3  # C.10.2.1: her own, a Swedish one and a trysail
_HALF_WIDTH_AND_FOOT = {
    "headsail": ("hmw", "hf", "C.10.3.1.1"),
    "gennaker": ("hmw", "hf", "C.10.4"),
    "mizzen_staysail": ("amg", "asf", "C.10.4"),
    "asymmetric_spinnaker": ("amg", "asf", "C.10.5.1"),
    "symmetric_spinnaker": ("shw", "sfl", "C.10.5.1"),
}


def findings(rating: Rating, data: Data, k: Constants) -> Iterator[Finding]:
    yield from _hull_and_class(data, k)
    for index, sail in enumerate(data["sails"]):
        yield from _girths(sail, index, k)
        yield from _half_width(sail, index, k)
    yield from _mainsail_count(data["sails"])
    areas = [step.value for step in rating.steps if step.key == "sail"]
    yield from _downwind(rating, data["sails"], areas, k)
    yield from doubts(data)


def _hull_and_class(data: Data, k: Constants) -> Iterator[Finding]:
    if "lq" in data and (tested := guidance.hull_by_keel_length(data["lq"], data["te"], k)) != data["hull_type"]:
        name = Message(HULL.fields["hull_type"].choice_label(tested))
        yield Finding("keel_length", "C.7.2", Message(_("The keel length test gives %(type)s."), type=name))
    proposed = None if named_class(data.get("series", "")) else guidance.racing_class(data)
    if proposed and proposed < data["performance_class"]:
        name = Message(BOAT.fields["performance_class"].choice_label(proposed))
        yield Finding("performance_class", "D.2.1.7", Message(_("The criteria give %(type)s."), type=name))


def _mainsail_count(sails: list[Data]) -> Iterator[Finding]:
    for mast in choices.MASTS:
        count = sum(sail["kind"] in choices.MAINSAILS and sail["mast"] == mast.value for sail in sails)
        if count > MOST_MAINSAILS:
            hint = _("%(mast)s: she lists %(count)s mainsails for it, and may carry %(most)s.")
            message = Message(hint, mast=Message(mast.label), count=count, most=MOST_MAINSAILS)
            yield Finding("mainsail_count", "C.10.2.1", message)


def _girths(sail: Data, index: int, k: Constants) -> Iterator[Finding]:
    for key in ("mhw", "mtw", "muw", "mhb"):
        if key in sail:
            limit = max(k[f"girth.{key}"] * sail["e"], k["girth.mhb_least"] if key == "mhb" else 0)
            if exceeds(sail[key], limit):
                label = Message(KINDS["bermudan"].fields[key].label)
                hint = _("%(label)s is %(value)s m, over its limit of %(limit)s m.")
                yield Finding("girth", "C.10.2.2", Message(hint, label=label, value=sail[key], limit=limit), index)


def _half_width(sail: Data, index: int, k: Constants) -> Iterator[Finding]:
    width, foot, clause = _HALF_WIDTH_AND_FOOT.get(sail["kind"], ("", "", ""))
    if width in sail and foot in sail:
        ratio, reaching, downwind = sail[width] / sail[foot], k["band.reaching"], k["band.downwind"]
        fits = {
            "headsail": exceeds(reaching, ratio),
            "gennaker": not exceeds(reaching, ratio) and exceeds(downwind, ratio),
            "mizzen_staysail": exceeds(downwind, ratio),
        }.get(sail["kind"], exceeds(ratio, downwind))
        if not fits:
            hint = _("Its half width is %(share)s per cent of its foot, outside the band for this kind of sail.")
            yield Finding("half_width", clause, Message(hint, share=round(ratio * 100, 1)), index)


def _downwind(rating: Rating, sails: list[Data], areas: list[float], k: Constants) -> Iterator[Finding]:
    downwind = [area for sail, area in zip(sails, areas, strict=True) if sail["kind"] in choices.DOWNWIND_SAILS]
    if len(downwind) > k["downwind.most"]:
        hint = _("She lists %(count)s downwind sails, and may carry %(most)s.")
        yield Finding("downwind_count", "C.10.5.4", Message(hint, count=len(downwind), most=k["downwind.most"]))
    largest = max(downwind, default=0)
    for index, sail in enumerate(sails):
        if sail["kind"] == "special" and not exceeds(k["special.share"] * largest, sail["area"]):
            hint = _("A special sail must be under %(share)s per cent of the largest downwind sail.")
            yield Finding("special_sail", "C.10.5.4", Message(hint, share=k["special.share"] * 100), index)
    headsails = next(fsum(step.inputs.values()) for step in rating.steps if step.key == "svp")
    if downwind and largest < headsails:
        small = Message(_("Her spinnaker is smaller than her headsails, so declaring it lowers her rated area."))
        yield Finding("small_spinnaker", "D.1.2.4", small)
