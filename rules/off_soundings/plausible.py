"""What is plausible for a boat on this form. The bands are ours, from the same yachts as those of JCH."""

from collections.abc import Iterator

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.plausibility.expectations import (
    Band,
    Expectation,
    Quantity,
    at_most,
    in_proportion,
    quantities,
    within,
)
from rules.core.plausibility.norms import Norms
from rules.core.plausibility.years import too_old
from rules.core.rating import Finding, doubt
from rules.core.typed import METRES_PER_FOOT
from rules.off_soundings.declaration import SECTIONS

_FIELDS = {key: spec for section in SECTIONS for key, spec in section.fields.items()}
BEAM_POWER = 0.6
Figures = dict[str, Quantity]

_LENGTHS = {"catboat": Band(9, 20, 42), "sloop": Band(12, 33, 100)}
_TWO_MASTS = Band(17, 43, 100)
# A figure, the one that it is a share of, and that share. They hold under any rig.
_SHARES = (
    ("ohf", "loa", Band(0, 0.11, 0.24)),
    ("oha", "loa", Band(0, 0.13, 0.27)),
    ("b", "p", Band(0.2, 0.4, 0.75)),
    ("p2", "loa", Band(0.65, 1.1, 1.55)),
    ("j", "loa", Band(0.2, 0.38, 0.7)),
    ("j", "p2", Band(0.21, 0.35, 0.75)),
    ("p2", "p", Band(0.6, 1.03, 1.48)),
    ("headsail_luff", "p2", Band(0.62, 1, 1.28)),
    ("headsail_lp", "j", Band(0.5, 1.3, 1.95)),
    ("headsail_lp", "headsail_luff", Band(0.2, 0.44, 0.72)),
    ("msw", "j", Band(1.25, 1.8, 2.7)),
    ("mspl", "j", Band(0.6, 1, 1.6)),
    ("b1", "loa", Band(0.17, 0.29, 0.45)),
    ("p1", "loa", Band(0.42, 0.72, 1.1)),
    ("p3", "p1", Band(0.8, 1.2, 1.7)),
    ("pz", "loa", Band(0.3, 0.55, 0.95)),
    ("bz", "pz", Band(0.22, 0.42, 0.75)),
    ("pz", "p", Band(0.33, 0.55, 1)),
)
# As shares of her length overall, or of its square for an area.
_MAINSAIL = {"p": Band(0.68, 1.08, 1.6), "b": Band(0.2, 0.43, 0.68), "main_area": Band(0.14, 0.38, 0.75)}
_CATBOAT_SAIL = {"p": Band(0.8, 1.35, 1.9), "b": Band(0.4, 0.8, 1.25), "main_area": Band(0.35, 0.8, 1.3)}
_LESSER_AREAS = {"mizzen_area": Band(0.025, 0.1, 0.3), "mule_area": Band(0.015, 0.06, 0.2)}


def _hull(given: Figures, rig: str) -> Iterator[Expectation | None]:
    loa, is_catboat = given.get("loa"), rig.endswith("catboat")
    yield within("length", "LOA", loa, _LENGTHS.get(rig.rpartition("_")[2], _TWO_MASTS))
    if loa and {"ohf", "oha"} <= given.keys():
        ends = given["ohf"], given["oha"]
        length = round(loa.value - ends[0].value - ends[1].value, 2)
        lwl = Quantity(_("Waterline length"), length, "ft", (*ends[1].figures, *ends[0].figures, *loa.figures))
        yield in_proportion("waterline", "LWL", lwl, loa, Band(0.57, 0.77, 1.01))
        if "j" in given and (beamy := in_proportion("beam", "BC", given.get("beam"), loa, at_most(0.46))):
            yield beamy._replace(wording=Message(_("She is as beamy as a catboat. Check her length and her beam.")))
        shares = Band(0.9, 1.55, 2) if is_catboat else Band(0.84, 1.35, 1.88)
        yield in_proportion("breadth", "BC", given.get("beam"), lwl, shares, BEAM_POWER)


def _expect(data: Data) -> Iterator[Expectation | None]:
    given, rig = quantities(_FIELDS, data), data.get("rig", "sloop")
    yield from _hull(given, rig)
    mainsail = _CATBOAT_SAIL if rig.endswith("catboat") else _MAINSAIL
    for key, shares in (mainsail | _LESSER_AREAS).items():
        power = 2 if _FIELDS[key].unit == "ft²" else 1
        yield in_proportion("size", "MSA", given.get(key), given.get("loa"), shares, power)
    for key, other, shares in _SHARES:
        yield in_proportion(f"beside_{other}", "Form", given.get(key), given.get(other), shares)


def _misfits(data: Data) -> Iterator[Finding]:
    if "j" in data and "headsail_luff" not in data:
        hint = _("No largest headsail is given, which may lower her rating. Measure it, even if it does not overlap.")
        yield doubt("no_headsail", "ALH", Message(hint))
    if "j" not in data and not data.get("rig", "catboat").endswith("catboat"):
        hint = _("No fore triangle is given, so she is rated as setting no headsail, like a cat-ketch. Check that.")
        yield doubt("no_fore_triangle", "0.5 P2 J", Message(hint))
    if "mspl" in data and "msw" not in data:
        hint = _("A spinnaker pole is given, and no spinnaker width, which may lower her rating. Measure it.")
        yield doubt("no_spinnaker_width", "MSW", Message(hint), field="mspl")
    if "msw" in data and "mspl" not in data:
        hint = _("A spinnaker is given, and no pole, which may lower her rating. Measure it, if she has one.")
        yield doubt("no_pole", "MSPL", Message(hint))
    yield from too_old(_FIELDS["build_year"], data, "Form")


def _unit_doubt(data: Data) -> Finding | None:
    if not {"loa", "ohf", "oha", "beam"} <= data.keys():
        return None
    hint = _(
        "A hull of %(length)s ft with a beam of %(beam)s ft is very small. If these are metres, she is %(feet)s ft "
        "long. Check the unit of every length."
    )
    said = {"length": round(data["loa"], 2), "beam": round(data["beam"], 2)}
    return doubt("metres", "LOA", Message(hint, **said, feet=round(data["loa"] / METRES_PER_FOOT, 1)), field="loa")


NORMS = Norms(SECTIONS, _expect, _misfits, widths=frozenset({"beam", "msw", "headsail_lp"}), unit_doubt=_unit_doubt)
