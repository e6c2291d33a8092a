"""A sail under the name that sailors give it, which says its kind and its mast."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache

from rules.core.fields import Field
from rules.core.messages import _
from rules.core.rule import MOST_SAILS, Rule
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
_NUMBER_OF_WEIGHT = {
    **dict.fromkeys(("leger", "light", "ligero"), 30),
    **dict.fromkeys(("medium", "medio"), 29),
    **dict.fromkeys(("lourd", "heavy", "pesado"), 28),
    **dict.fromkeys(("grand", "big", "grande"), 27),
    **dict.fromkeys(("petit", "small", "pequeno"), 26),
}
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
    "luff": "guindant, ralingue, hoist, gratil, slu",
    "leech": "chute, baluma, sle",
    "foot": "bordure, base, pujamen, sf",
    "head": "envergure, corne, gaff, pico",
    "diagonal": "diagonale, diag",
    "half": "mi largeur, largeur mi hauteur, half width, mid girth, media anchura, anchura media, smw, smg",
    "hlu": "jl, jlu",
    "hlp": "lp, lpg, perpendiculaire, perpendicular",
    "battens": "latte, lattee, lattes, battened, batten, sable, sables, con sables, avec lattes, full batten, "
    "full battens, fully battened, lattes forcees",
    "mast": "mat, palo",
    "set": "jeu, juego",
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

_OF_THE_RIG = re.compile(r"mats?|masts?|palos?|bomes?|booms?|botavaras?|e?spars?|perchas?|latt\w+|batten\w*|sables?")


def kinds_of(rule: Rule, place: str) -> list[str]:
    return [kind for kind in sail_named(place).kinds if kind in rule.sail_kinds]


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


def _numbered(words: list[str], usual: int) -> tuple[str, int] | None:
    match = re.fullmatch(r"(\D+)(\d{0,2})", "".join(words))
    if match and match[1] in _PLACE_OF and 1 <= (number := int(match[2] or usual)) <= MOST_SAILS:
        return _PLACE_OF[match[1]], number
    return None


def sail_called(words: list[str]) -> tuple[str, int] | None:
    """Its place, and its number among those of that name: "Foc n° 2"."""
    named = [word for word in words if word not in NUMBER_WORDS]
    weight = next((word for word in named if word in _NUMBER_OF_WEIGHT), "")
    plainly = [word for word in named if word != weight]
    return _numbered(named, 1) or (_numbered(plainly, _NUMBER_OF_WEIGHT[weight]) if weight else None)


def sail_column(rule: Rule, heading: str) -> tuple[Field, str, int] | None:
    """The measure, place and number that "Foc HLU" or "Surface de la grand-voile" names."""
    words = telling_words(re.sub(r"(?i)\b(m[2²]|(o|oui|y|yes|s|s[ií]) ?/ ?(n|non?))\b", "", heading))
    for cut in range(1, len(words)):
        for sail, measure in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            spec = measures(rule).get("".join(measure))
            if spec and (called := sail_called(sail)) and kinds_of(rule, called[0]):
                return spec, *called
    return None


def is_about_the_rig(rule: Rule, heading: str) -> bool:
    """Whether it names a sail, a spar, battens, or a measure such as FU or luff."""
    lengths = {word for word, spec in measures(rule).items() if spec.unit == "m" and spec.required and len(word) > 1}
    words = telling_words(heading)
    has_a_name = any(sail_called(words[:length]) for length in (1, 2, 3))
    return bool(lengths) and (has_a_name or any(word in lengths or _OF_THE_RIG.fullmatch(word) for word in words))


def keys_under(rule: Rule, kind: str, given: Collection[str]) -> dict[str, str]:
    """Each measure that a sail of this kind has → its own key for it. Its own keys come before an edge's name."""
    fields, aliases = rule.sail_kinds[kind].fields, _OWN_KEY.get(kind, {})
    keys = {measure: measure for measure in given if measure in fields}
    for measure, own in aliases.items():
        if measure in given and own not in keys.values():
            keys[measure] = own
    return keys


def sail_named(place: str) -> NamedSail:
    return _ALL.get(place) or NamedSail("", "", (place,))


def may_be_one(rule: Rule, place: str, other: str) -> bool:
    """Whether two names can be of one sail. People call a genoa a jib, but never a staysail."""
    pair = {place, other}
    if pair & {"staysail", "flyingjib", "stormjib"} and "headsail" not in pair:
        return False
    is_same_mast = sail_named(place).mast == sail_named(other).mast
    return is_same_mast and bool(set(kinds_of(rule, place)) & set(kinds_of(rule, other)))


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
