"""Her figures beside those that an office already holds. These catch the slips that leave a boat plausible."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose
from statistics import median

from rules.core.compare import later_values, values_of
from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.paths import path_of
from rules.core.plausibility.expectations import Band, Figure, amount, resting_on
from rules.core.plausibility.slips import Slip, asking, slips_of
from rules.core.rating import Finding, doubt
from rules.core.rule import Rule

SPREADS_AWAY = 3
LEAST_SHARE_AWAY = 0.15
SISTERS_SHARE_AWAY = 0.05
_MEDIAN_DEVIATIONS_PER_SPREAD = 1.4826
_TAPE = 0.01
"""The share by which two measurements of one length agree."""
_ONE_MOULD = 0.025
"""The same, for two hulls of one design."""


def band_of(values: Sequence[float], least_share: float = LEAST_SHARE_AWAY) -> Band:
    """A value stands out when it is far from their median both in robust standard deviations and as a share."""
    usual = median(values)
    spread = _MEDIAN_DEVIATIONS_PER_SPREAD * median(abs(value - usual) for value in values)
    reach = max(SPREADS_AWAY * spread, least_share * usual)
    return Band(usual - reach, usual, usual + reach)


def _figures(rule: Rule, data: Data) -> list[Figure]:
    values = (value for value in values_of(rule, data) if value.field.kind in ("number", "year"))
    return [Figure(value.field, value.value, value.sail) for value in values]


def _by_her_paths(rule: Rule, data: Data, other: Data) -> dict[str, float]:
    """Another declaration's figures, under the paths of hers."""
    return {path: value.value for path, value in later_values(rule, data, other).items()}


def _slip_from(rule: Rule, figure: Figure, figures: list[Figure], known: dict[str, float]) -> Slip | None:
    """The everyday slip that turns the known figures into hers."""
    neighbours = [other for other in figures if other.sail == figure.sail and other.path in known]
    for slip in slips_of(figure, neighbours, bool(rule.norms and figure.spec.key in rule.norms.widths)):
        rounding = _TAPE if slip.kind in ("unit", "half") else 1e-9
        if all(isclose(value, known[path], rel_tol=rounding) for path, value in slip.values.items()):
            return slip._replace(meant=tuple((typed, known[typed.path]) for typed, _value in slip.meant))
    return None


def _doubted(rule: Rule, data: Data) -> set[str]:
    found = rule.doubts(data)
    return {path_of(one.field, one.sail) for one in found} | {path for one in found for path, _value in one.likely}


def beside_her_last(rule: Rule, data: Data, last: Data) -> Iterator[Finding]:
    known, figures = _by_her_paths(rule, data, last), _figures(rule, data)
    changed = [figure for figure in figures if known.get(figure.path, figure.value) != figure.value]
    if not changed:
        return
    now_at = later_values(rule, last, data)
    being_mended = {now_at[path].path for path in _doubted(rule, last) if path in now_at}
    offers = (offer for found in rule.doubts(data) for offer in found.likely)
    already_offered = {path for path, value in offers if isclose(value, known.get(path, 0), rel_tol=_TAPE)}
    settled = being_mended | already_offered
    for figure in changed:
        if figure.path not in settled and (slip := _slip_from(rule, figure, figures, known)):
            settled |= slip.values.keys()
            said = {"label": Message(figure.spec.label), "value": amount(known[figure.path], figure.spec.unit)}
            reason = Message(_("Her last certificate gives %(value)s for “%(label)s”."), **said)
            yield asking(resting_on(doubt(f"last.{figure.spec.key}", "", reason), [figure]), slip)


def sails_left_out(rule: Rule, data: Data, last: Data) -> Iterator[Finding]:
    """One that another of its kind replaces was not forgotten."""
    sails, before = data.get("sails", []), last.get("sails", [])
    gone = Counter(sail["kind"] for sail in before) - Counter(sail["kind"] for sail in sails)
    for kind in gone:
        hint = _("A sail of her last certificate is gone: “%(kind)s”. Check that it was not forgotten.")
        yield doubt(f"left_out.{kind}", "", Message(hint, kind=Message(rule.sail_kinds[kind].label)))


def since_her_last(rule: Rule, data: Data, last: Data) -> list[Finding]:
    """For a declaration that is whole."""
    return [*beside_her_last(rule, data, last), *sails_left_out(rule, data, last)]


def _share_a_hull(hull: list[Figure], theirs: dict[str, float]) -> bool:
    """A series may be a rating class, such as the 6 Metres, or a word that anyone types, such as "one-off"."""
    alike = [figure for figure in hull if isclose(figure.value, theirs.get(figure.path, 0), rel_tol=_ONE_MOULD)]
    return 2 * len(alike) >= len(hull)


def among_her_sisters(rule: Rule, data: Data, sisters: Sequence[Data]) -> Iterator[Finding]:
    """Their sails differ, so a sail's figure is doubted only if it stands out and is a slip away from a sister's."""
    figures = [figure for figure in _figures(rule, data) if figure.spec.unit in ("m", "ft")]
    hull_fields = next((section.fields for section in rule.sections if section.key == "hull"), {})
    hull = [figure for figure in figures if figure.sail is None and figure.spec.key in hull_fields]
    of_her_series = (_by_her_paths(rule, data, sister) for sister in sisters)
    theirs = [sister for sister in of_her_series if _share_a_hull(hull, sister)]
    settled = _doubted(rule, data) if theirs else set()
    for figure in figures:
        values = [sister[figure.path] for sister in theirs if figure.path in sister]
        if not values or figure.path in settled or band_of(values, _TAPE).holds(figure.value):
            continue
        slips = (_slip_from(rule, figure, figures, sister) for sister in theirs if figure.path in sister)
        if slip := next(filter(None, slips), None):
            settled |= slip.values.keys()
            yield asking(_unlike_her_sisters(figure, slip.values[figure.path]), slip)
        elif figure in hull and not (band := band_of(values, SISTERS_SHARE_AWAY)).holds(figure.value):
            yield _unlike_her_sisters(figure, band.usual)


def _unlike_her_sisters(figure: Figure, usual: float) -> Finding:
    """It rests on her own figure alone, so that an approval outlasts a new sister."""
    hint = _("“%(label)s” is %(value)s, where her sister ships have %(usual)s.")
    said = {"value": amount(figure.value, figure.spec.unit), "usual": amount(usual, figure.spec.unit)}
    reason = Message(hint, label=Message(figure.spec.label), **said)
    return resting_on(doubt(f"sisters.{figure.spec.key}", "", reason, figure.sail, figure.spec.key), [figure])
