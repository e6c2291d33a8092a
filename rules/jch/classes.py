"""The classes that D.2.1.7 names outright, as people type them."""

import re
import unicodedata
from typing import NamedTuple

_FILLERS = re.compile(
    r"\b(?:international[e]?|internacional|int|classe?|clase|serie|jauge|rule|nordic|nordique|nordico|nordisk|"
    r"the|le|la|l|el|de|du|un|wooden|bois|en|boat|yacht|keelboat|quillard|one design|od|"
    r"classic|classique|clasico|vintage|(?:n|no|nr|num|numero) ?\d+|(?:18|19|20)\d\d)\b"
)
_NUMBER_WORDS = {"five": 5, "cinq": 5, "six": 6, "seis": 6, "eight": 8, "huit": 8, "ocho": 8, "twelve": 12, "douze": 12}
_METRES = r"(?:m|metres?|meters?|metros?)"
_RATED = r"(?:2 ?4|4|5|5 ?50?|5 ?m ?50?|6|6 ?50?|6 ?m ?50?|7|8|8 ?50?|9|10|12|15|19|23)"
_A_TYPE = r"\b(?:cutter|cotre|canot|sloop|ketch|yawl|schooner|gaffer|lugger|launch|cruiser|sailer|colin archer)\b"


class _Name(NamedTuple):
    performance_class: int
    pattern: str
    unless: str = ""


# One between ^ and $ is a whole name. With more, it is a length or another boat: "Pinasse 10 metres", "Hai Long".
_NAMES = (
    _Name(1, rf"^(?:{_RATED} ?(?:{_METRES} ?(?:j ?i|r|s ?i|ir)?|j ?i|r)|5 5|5 ?m ?50?|6 ?m ?50|metri(?:c|que)s?)$"),
    _Name(1, rf"\d ?(?:{_METRES} ?(?:j ?i|r)|j ?i)\b"),
    # A class is "an 8 Metre", where a length is "8 metres", "8 m" or "9.8 metre".
    _Name(1, r"(?<!\d )\b(?:2 4|5 5|6|7|8|10|12|15) ?met(?:re|er)\b(?! \d\d\b)", unless=_A_TYPE),
    _Name(1, rf"\d ?(?:m2|qm|kvm|sqm|sq ?{_METRES}|square ?{_METRES}|{_METRES} (?:carres?|cuadrados?))\b"),
    _Name(1, r"square met(?:re|er)|skerry cruiser|scharenkreuzer|skargardskryssare|\bmalar(?:bat)? ?(?:15|22|25|30)\b"),
    _Name(1, r"\b(?:requin|dragon|drachen|starboat|aile)s?\b", unless=r"\b(?:snap|pen) dragon|dragon fly"),
    _Name(1, r"^(?:monotype )?(?:hai|drake)s?$"),
    # Many ranges end in "Star", and a builder's Neptunes have model numbers.
    _Name(1, r"^(?:monotype |olympic |olympique )?stars?\b", unless=r"star \d\d\b|\bof\b|clipper"),
    _Name(1, r"\bneptunes?\b", unless=r"neptune \d|ateliers|trident"),
    _Name(2, r"\bfolke? ?(?:boat|boot|bat|bad)s?\b|^folk$|monotypes? rochelais|^rochelais$"),
)


def named_class(series: str) -> int | None:
    """Hers with other words around it, and never inside another word: a Snapdragon or a Dragonfly is none of them."""
    letters = unicodedata.normalize("NFKD", series.replace("#", " no ").replace("°", "").replace("º", "")).casefold()
    words = re.sub(r"[\W_]+", " ", "".join(c for c in letters if not unicodedata.combining(c)))
    spelt = " ".join(str(_NUMBER_WORDS.get(word, word)) for word in words.split())
    bare = " ".join(_FILLERS.sub(" ", spelt.replace("folk boat", "folkboat")).split())
    for name in _NAMES:
        if re.search(name.pattern, bare) and not (name.unless and re.search(name.unless, bare)):
            return name.performance_class
    return None
