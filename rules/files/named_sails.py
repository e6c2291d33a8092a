"""A sail under the name that sailors give it, which says its kind and its mast."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from rules.core.fields import Data, Field
from rules.core.messages import BadValue, _
from rules.core.rule import MOST_SAILS, Rule
from rules.core.typed import read_number
from rules.files.everyday_headings import NUMBER_WORDS, gist, paired, telling_words


@dataclass(frozen=True)
class NamedSail:
    label: str
    names: str
    kinds: tuple[str, ...]
    """Her figures say which it is."""
    mast: str = ""
    is_flown_with_others: bool = False


_MAIN = "grand voile, grande voile, gv, mainsail, main, mayor, vela mayor"
_MIZZEN = "artimon, tape cul, mizzen, mizen, mesana"
_FORE = "misaine, foresail, trinquete"
_GAFF = "aurique, a corne, houari, gaff, gunter, cangreja, guaira"
_BERMUDAN = "marconi, bermudien, bermudienne, bermudan, bermudian, bermudiana"
_TOPSAIL = "fleche, topsail, escandalosa"
_SPINNAKER = "spi, spinnaker, spinaker, espinnaker, kite"
_SYMMETRIC = "symetrique, sym, symmetric, symmetrical, simetrico"
_ASYMMETRIC = "asymetrique, asy, asym, asymmetric, asymmetrical, asimetrico"
_EITHER_CUT, _HEADSAIL = ("bermudan", "gaff"), ("headsail",)
SAILS = {
    "mainsail": NamedSail(_("Mainsail"), _MAIN, _EITHER_CUT),
    "mizzen": NamedSail(_("Mizzen"), _MIZZEN, _EITHER_CUT, "mizzen"),
    # In English, a cutter's foresail is her staysail.
    "foresail": NamedSail(_("Foresail"), _FORE, (*_EITHER_CUT, "headsail"), "fore", True),
    "topsail": NamedSail(_("Topsail"), f"{_TOPSAIL}, {paired(_TOPSAIL, f'{_MAIN}, gaff')}", ("topsail",)),
    "mizzentopsail": NamedSail(_("Mizzen topsail"), paired(_TOPSAIL, _MIZZEN), ("topsail",), "mizzen"),
    "foretopsail": NamedSail(_("Fore topsail"), paired(_TOPSAIL, f"{_FORE}, fore"), ("topsail",), "fore"),
    "genoa": NamedSail(_("Genoa"), "genois, genoa, genova", _HEADSAIL),
    "jib": NamedSail(_("Jib"), "foc, jib, foque, yankee", _HEADSAIL, "", True),
    "staysail": NamedSail(_("Staysail"), "trinquette, staysail, trinqueta, trinquetilla", _HEADSAIL, "", True),
    "flyingjib": NamedSail(_("Flying jib"), "clinfoc, flying jib, jib topsail, petifoque", _HEADSAIL, "", True),
    "gennaker": NamedSail(_("Gennaker"), "gennaker, genaker", ("gennaker",)),
    "fisherman": NamedSail(_("Fisherman"), "fisherman", ("fisherman",)),
    "mizzen_staysail": NamedSail(
        _("Mizzen staysail"),
        "voile etai artimon, foc artimon, mizzen staysail, entrepalos mesana",
        ("mizzen_staysail",),
    ),
    "spinnaker": NamedSail(_("Spinnaker"), _SPINNAKER, ("symmetric_spinnaker", "asymmetric_spinnaker")),
}
"""Those that a person chooses from, by what a column's name calls them."""
_MORE_PRECISELY = {
    "bermudan": NamedSail("", f"{paired(_MAIN, _BERMUDAN)}, voile bermudienne, bermudan sail", ("bermudan",)),
    "gaff": NamedSail("", f"{paired(_MAIN, _GAFF)}, voile aurique, gaff sail, cangreja, vela cangreja", ("gaff",)),
    "bermudanmizzen": NamedSail("", paired(_MIZZEN, _BERMUDAN), ("bermudan",), "mizzen"),
    "gaffmizzen": NamedSail("", paired(_MIZZEN, _GAFF), ("gaff",), "mizzen"),
    "bermudanforesail": NamedSail("", paired(_FORE, _BERMUDAN), ("bermudan",), "fore"),
    "gaffforesail": NamedSail("", paired(_FORE, _GAFF), ("gaff",), "fore"),
    "headsail": NamedSail("", "voile avant, headsail, vela proa", _HEADSAIL),
    "solent": NamedSail("", "solent", _HEADSAIL),
    "stormjib": NamedSail("", "tourmentin, storm jib, tormentin", _HEADSAIL),
    "symmetric_spinnaker": NamedSail("", paired(_SPINNAKER, _SYMMETRIC), ("symmetric_spinnaker",)),
    "asymmetric_spinnaker": NamedSail(
        "", f"{paired(_SPINNAKER, _ASYMMETRIC)}, {_ASYMMETRIC}", ("asymmetric_spinnaker",)
    ),
}
_ALL = SAILS | _MORE_PRECISELY
_PLACE_OF = {gist(name): place for place, sail in _ALL.items() for name in (place, *sail.names.split(", "))}
_WEIGHTS = ("leger light ligero", "medium medio", "lourd heavy pesado", "grand big grande", "petit small pequeno")
_NUMBER_OF_WEIGHT = {word: MOST_SAILS - n for n, words in enumerate(_WEIGHTS) for word in words.split()}
"""A light and a heavy spinnaker are two sails, so each takes a number that no file would use."""

AREA = Field("area", _("Area"), unit="m²", high=3000)
EDGES = {
    key: Field(key, label, unit="m", high=80)
    for key, label in (
        *(("luff", _("Luff")), ("leech", _("Leech")), ("foot", _("Foot")), ("head", _("Head"))),
        *(("diagonal", _("Diagonal")), ("half", _("Half width"))),
    )
}
_MEASURE_WORDS = {
    "luff": "guindant, hoist, gratil, slu",
    "leech": "chute, baluma, sle",
    "foot": "bordure, pujamen, sf",
    "head": "envergure, corne, gaff, pico",
    "diagonal": "diagonale, diag",
    "half": "mi largeur, largeur mi hauteur, half width, mid girth, media anchura, anchura media, smw, smg",
    "hlu": "jl, jlu",
    "hlp": "lp, lpg, perpendiculaire, perpendicular",
    "battens": "latte, lattee, lattes, battened, batten, sable, sables, con sables, avec lattes",
    "area": "surface, surf, superficie",
}
_ASYMMETRIC_KEYS = {"luff": "alu", "leech": "ale", "foot": "asf", "sfl": "asf", "half": "amg", "shw": "amg"}
_OWN_KEY: dict[str, dict[str, str]] = {
    "bermudan": {"luff": "p", "foot": "e", "half": "mhw"},
    "gaff": {"luff": "mau", "head": "mah", "leech": "mae", "foot": "maf", "diagonal": "mad"},
    "topsail": {"luff": "fu", "head": "fe", "leech": "fe", "foot": "ff"},
    "headsail": {"luff": "hlu", "foot": "hf", "half": "hmw"},
    "gennaker": {"luff": "hlu", "foot": "hf", "half": "hmw"},
    "fisherman": {"luff": "fiu", "head": "fih", "leech": "fie", "foot": "fif", "diagonal": "fid"},
    "symmetric_spinnaker": {"leech": "sl", "luff": "sl", "foot": "sfl", "half": "shw"},
    "asymmetric_spinnaker": _ASYMMETRIC_KEYS,
    "mizzen_staysail": _ASYMMETRIC_KEYS,
}
"""A kind → what it calls each edge."""
_TOGETHER = "A"


def kinds_of(rule: Rule, place: str) -> list[str]:
    return [kind for kind in (_ALL[place].kinds if place in _ALL else [place]) if kind in rule.sail_kinds]


def room_in(rule: Rule, columns: Collection[str]) -> set[str]:
    """How the columns of each kind of sail would begin, for the kinds that these named columns can measure."""
    named = (re.fullmatch(r"([a-z]+)\d+_(?!area)\w+", name) for name in columns)
    return {f"{kind}1_" for match in named if match for kind in kinds_of(rule, match[1])}


def label_of(rule: Rule, place: str) -> str:
    return SAILS[place].label if place in SAILS else rule.sail_kinds[kinds_of(rule, place)[0]].label


def spellings_of(kind: str, key: str) -> list[str]:
    """The measures that fill this key of this kind."""
    return [key, *(measure for measure, own in _OWN_KEY.get(kind, {}).items() if own == key)]


@cache
def measures(rule: Rule) -> dict[str, Field]:
    """By the gist of a heading."""
    if not rule.sail_kinds:
        return {}
    fields = {key: spec for kind in rule.sail_kinds.values() for key, spec in kind.fields.items() if key != "label"}
    fields |= {**EDGES, "area": AREA}
    words = {gist(word): key for key, listed in _MEASURE_WORDS.items() for word in listed.split(", ")}
    return fields | {word: fields[key] for word, key in words.items() if key in fields}


def sail_called(words: list[str]) -> tuple[str, int] | None:
    """Its place, and its number among those of that name: "Foc n° 2"."""
    weights = [_NUMBER_OF_WEIGHT[word] for word in words if word in _NUMBER_OF_WEIGHT]
    named = [word for word in words if word not in NUMBER_WORDS]
    for kept, usual in ((named, 1), ([word for word in named if word not in _NUMBER_OF_WEIGHT], sum(weights[:1]))):
        match = re.fullmatch(r"(\D+)(\d{0,2})", "".join(kept))
        if match and match[1] in _PLACE_OF and 1 <= (number := int(match[2] or usual)) <= MOST_SAILS:
            return _PLACE_OF[match[1]], number
    return None


def sail_column(rule: Rule, heading: str) -> tuple[Field, str, int] | None:
    """The measure, place and number that "Foc HLU" or "Surface de la grand-voile" names."""
    words = [word for word in telling_words(heading) if word != "m2"]
    for cut in range(1, len(words)):
        for sail, measure in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            spec = measures(rule).get("".join(measure))
            if spec and (called := sail_called(sail)) and kinds_of(rule, called[0]):
                return spec, *called
    return None


def names_a_measure(rule: Rule, heading: str) -> bool:
    """Such as HLU or luff. "Alu" is a metal too."""
    lengths = {word for word, spec in measures(rule).items() if spec.unit == "m" and spec.required and len(word) > 2}
    return any(word in lengths - {"alu"} for word in telling_words(heading))


def _keys_under(rule: Rule, kind: str, given: Collection[str]) -> dict[str, str]:
    """Each measure that a sail of this kind has → its own key for it. Its own keys come before an edge's name."""
    fields, aliases = rule.sail_kinds[kind].fields, _OWN_KEY.get(kind, {})
    keys = {measure: measure for measure in given if measure in fields}
    for measure, own in aliases.items():
        if measure in given and own not in keys.values():
            keys[measure] = own
    return keys


def _is_figure(rule: Rule, measure: str, cell: Any) -> bool:
    """A zero or a dash stands where she has no such sail."""
    return measures(rule).get(measure, AREA).kind == "number" and not re.fullmatch(r"[-–—0.,]+", str(cell))


def sail_of(rule: Rule, place: str, given: Mapping[str, Any], rig: object = None) -> tuple[Data | None, list[str]]:
    """The sail that a row's cells give, if they give one, and the measures that the rule does not take of it."""
    figures = [key for key, cell in given.items() if key != "label" and _is_figure(rule, key, cell)]
    if not figures:
        return None, []
    usual = [sail["kind"] for sail in rule.usual_sails({"rig": rig}) if "mast" in sail] if isinstance(rig, str) else []

    def fit(kind: str) -> tuple[int, bool, int]:
        # Every sail has a leech, though only some are measured by it.
        taken = _keys_under(rule, kind, figures)
        return len(taken.keys() - {"leech"}), kind in usual, len(taken)

    kind, named = max(kinds_of(rule, place), key=fit), _ALL.get(place)
    keys, implied = _keys_under(rule, kind, given), {}
    if named and named.mast and "mast" in rule.sail_kinds[kind].fields:
        implied["mast"] = named.mast
    if named and kind == "headsail" and named.label in rule.sail_names:
        implied["label"] = named.label
    sail = {"kind": kind, **implied, **{own: given[measure] for measure, own in keys.items()}}
    return sail, [measure for measure in given if measure not in keys]


def is_unmeasured(rule: Rule, sail: Data) -> bool:
    return not any(spec.kind == "number" and key in sail for key, spec in rule.sail_kinds[sail["kind"]].fields.items())


def _size(sail: Data) -> float:
    with suppress(BadValue):
        return read_number(sail.get("hlu"), "m") * read_number(sail.get("hlp"), "m")
    return 0


def fly_together(sails: Collection[tuple[str, Data]]) -> None:
    """Her largest jib, staysail and flying jib are one set, as in the form, unless the file gives the sets itself."""
    if any("set" in sail for _place, sail in sails):
        return
    flown = [each for each in sails if each[1]["kind"] == "headsail" and _ALL[each[0]].is_flown_with_others]
    largest = dict(sorted(flown, key=lambda each: _size(each[1])))
    if len(largest) > 1:
        for sail in largest.values():
            sail["set"] = _TOGETHER


def offered_measures(rule: Rule, place: str) -> Iterator[Field]:
    """What a person can say that a column holds of this sail."""
    fields = {
        key: spec
        for kind in kinds_of(rule, place)[:2]
        for key, spec in rule.sail_kinds[kind].fields.items()
        if spec.required or spec.is_tick_box
    }
    yield from fields.values()
    if fields:
        yield AREA
