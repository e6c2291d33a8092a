"""Years, materials and classes that do not go together."""

from collections.abc import Iterator

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.plausibility.expectations import Figure, resting_on
from rules.core.plausibility.years import CENTURY, a_century_later, too_old
from rules.core.rating import Finding, doubt
from rules.jch.classes import named_class
from rules.jch.declaration import SECTIONS
from rules.jch.formula import design_year

_FIELDS = {key: spec for section in SECTIONS for key, spec in section.fields.items()}
FIRST_COPIED_DESIGNS = 1885
USUAL_WAIT = 5
"""Most boats are begun within this many years of their design."""
FIRST_LIGHT_SPARS = 1930
# The earliest year in which a yacht is likely to have been built so.
_FIRST_BUILT = {
    "hull_material": {"aluminium": 1890, "plywood": 1925, "other": 1940},
    "hull_type": {"classic_3": 1885, "modern_1": 1885, "modern_2": 1890, "twin_keel": 1920},
}


def misfits(data: Data) -> Iterator[Finding]:
    if "build_year" in data:
        yield from too_old(_FIELDS["build_year"], data, "D.2.1.6") or _before_its_time(data) or _designed(data)
        yield from _spars(data)
    yield from _class(data)


def _before_its_time(data: Data) -> list[Finding]:
    """A hull that was rebuilt or altered may be of a later material or type."""
    last_worked_on = max(data.get(key, 0) for key in ("build_year", "rebuild_year", "major_change_launch_year"))
    for key, first_built in _FIRST_BUILT.items():
        if last_worked_on < (first := first_built.get(data.get(key, ""), 0)):
            hint = _("“%(choice)s” was hardly known before %(first)s, and she was built in %(year)s. Check both.")
            choice = Message(_FIELDS[key].choice_label(data[key]))
            message = Message(hint, choice=choice, first=first, year=last_worked_on)
            return [doubt("before_its_time", "D.2.1.6", message, field="build_year")]
    return []


def _designed(data: Data) -> Iterator[Finding]:
    """Replicas are built to old designs. But a wait of just a century is one wrong digit from the usual."""
    built, designed = data["build_year"], design_year(data)
    wait = built - designed
    if wait >= CENTURY and (wait <= CENTURY + USUAL_WAIT or designed < FIRST_COPIED_DESIGNS):
        hint = _("She was built in %(built)s, a century or more after her design of %(designed)s.")
        finding = doubt("century", "D.2.1.6", Message(hint, built=built, designed=designed), field="design_year")
        yield a_century_later(finding, _FIELDS["design_year"], designed) if designed < FIRST_COPIED_DESIGNS else finding


def _spars(data: Data) -> Iterator[Finding]:
    for key, clause in (("mast_change_year", "D.2.1.3.4"), ("spar_change_year", "D.2.1.3.5")):
        if key not in data:
            continue
        if data[key] < data["build_year"]:
            hint = _("A spar was replaced in %(year)s, before she was built in %(built)s. Check both years.")
            yield doubt(key, clause, Message(hint, year=data[key], built=data["build_year"]), field=key)
        elif data[key] < FIRST_LIGHT_SPARS:
            hint = _("Spars of aluminium or carbon were unknown in %(year)s. Leave this empty for a wooden one.")
            early = doubt("before_its_time", clause, Message(hint, year=data[key]), field=key)
            yield resting_on(early, [Figure(_FIELDS[key], data[key])])


def _class(data: Data) -> Iterator[Finding]:
    named, declared = named_class(data.get("series", "")), data.get("performance_class", 0)
    if named and named < declared:
        hint = _(
            "The rule puts the %(series)s in class %(named)s, and she is declared in class %(declared)s. Check both."
        )
        message = Message(hint, series=data["series"], named=named, declared=declared)
        yield doubt("named_class", "D.2.1.7", message, field="series")
