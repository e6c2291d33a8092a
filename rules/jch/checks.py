"""Errors that stop a JCH rating."""

from collections.abc import Iterator

from rules.core.fields import FIRST_YEAR, LAST_YEAR, Data
from rules.core.messages import Message, Problem, _
from rules.core.numbers import closes
from rules.jch import choices
from rules.jch.areas import TRIANGLES, Constants
from rules.jch.declaration import SECTIONS
from rules.jch.formula import age_allowance, design_year

_LABELS = {key: Message(spec.label) for section in SECTIONS for key, spec in section.fields.items()}
_MAJOR_YEARS = ("major_change_design_year", "major_change_launch_year")
_YEARS = ("design_year", "build_year", "rebuild_year", "mast_change_year", "spar_change_year", *_MAJOR_YEARS)


def check(data: Data, season: int) -> Iterator[Problem]:
    yield from _hull(data)
    yield from _years(data, season)
    if data.get("rig") == choices.UNLISTED_RIG.value:
        if "rig_description" not in data:
            yield Problem("rig_description", Message(_("Describe her rig, so that the council can choose.")))
        waiting = Message(_("The rule does not list this rig. The council must choose the nearest one."))
        yield Problem("rig", waiting, council_decides=True)
    if not any(sail.get("kind") in choices.MAINSAILS for sail in data["sails"]):
        yield Problem("sails", Message(_("She has no mainsail. Add a Bermudan or a gaff sail.")))


def _hull(data: Data) -> Iterator[Problem]:
    if data.get("hull_type") == choices.UNKNOWN_HULL.value:
        yield Problem("hull_type", Message(_("The hull type is not known. Choose one.")), council_decides=True)
    for key, bound, share in (
        ("lwl", "lh", 1),
        ("bh", "lh", 0.8),
        ("te", "lwl", 0.7),
        ("te_down", "lwl", 0.7),
        ("te_up", "te_down", 1),
        ("lq", "lh", 1),
    ):
        if key in data and bound in data and data[key] > share * data[bound]:
            hint = _("%(value)s m is too much beside “%(other)s”, which is %(bound)s m. Check both measurements.")
            yield Problem(key, Message(hint, value=data[key], other=_LABELS[bound], bound=data[bound]))
    if "lwl" in data and data["lwl"] < 0.3 * data.get("lh", 0):
        hint = _("%(value)s m is too little beside “%(other)s”, which is %(bound)s m. Check both measurements.")
        yield Problem("lwl", Message(hint, value=data["lwl"], other=_LABELS["lh"], bound=data["lh"]))


def _years(data: Data, season: int) -> Iterator[Problem]:
    for key in _YEARS:
        if data.get(key, 0) > season:
            yield Problem(key, Message(_("This year is after the %(season)s season. Correct it."), season=season))
    years = {**data, "design_year": design_year(data)} if "build_year" in data else data
    for key, earlier in (
        ("build_year", "design_year"),
        ("rebuild_year", "build_year"),
        ("mast_change_year", "design_year"),
        ("spar_change_year", "design_year"),
        ("major_change_design_year", "design_year"),
        ("major_change_launch_year", "major_change_design_year"),
        ("major_change_launch_year", "build_year"),
    ):
        if key in years and earlier in years and years[key] < years[earlier]:
            hint = _("This cannot be before “%(other)s”, which is %(year)s. Check both years.")
            yield Problem(key, Message(hint, other=_LABELS[earlier], year=years[earlier]))
    if len(missing := [key for key in _MAJOR_YEARS if key not in data]) == 1:
        yield Problem(missing[0], Message(_("A major change needs both its years. Fill this one in too.")))


def check_sail(sail: Data, index: int) -> Iterator[Problem]:
    for sides in TRIANGLES.get(sail["kind"], ()):
        if not closes(*(sail[side] for side in sides)):
            hint = _(
                "These sides cannot close a triangle: %(sides)s. Each must be shorter than the other two together. "
                "Measure them again."
            )
            a, b, c = (Message("%(s)s %(n)s", s=side.upper(), n=sail[side]) for side in sides)
            listed = Message("%(a)s; %(b)s; %(c)s", a=a, b=b, c=c)
            # The diagonal belongs to both triangles, so it is always named, beside the longest side.
            suspects = {max(sides, key=lambda side: sail[side])} | (
                {sides[2]} if len(TRIANGLES[sail["kind"]]) > 1 else set()
            )
            for side in sorted(suspects, key=lambda side: -sail[side]):
                yield Problem(side, Message(hint, sides=listed), index)
            return


def check_constants(k: Constants) -> Iterator[Problem]:
    for lower, upper in (("keel.modern_1", "keel.classic_3"), ("band.reaching", "band.downwind")):
        if k[lower] >= k[upper]:
            yield Problem(lower, Message(_("This must be less than %(bound)s."), bound=k[upper]))
    for year in range(FIRST_YEAR - 1, LAST_YEAR + 1):
        if not -0.4 <= (allowance := age_allowance(year, k)) <= 1:
            key = "c6.offset" if year <= k["c6.last_linear_year"] else "c6.cubic"
            hint = _("These constants give an age allowance of %(value)s for %(year)s. Check them together.")
            yield Problem(key, Message(hint, value=allowance, year=year))
            return
