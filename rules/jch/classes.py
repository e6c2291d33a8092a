"""The classes that D.2.1.7 names outright, as people type them."""

import re
import unicodedata

_FILLERS = re.compile(
    r"\b(?:international[e]?|internacional|int|classe?|clase|serie|jauge|rule|nordic|nordique|nordico|nordisk|"
    r"the|le|la|l|el|un|wooden|bois|en|boat|yacht|keelboat|quillard|one design|od|classic|classique|clasico|vintage|"
    r"(?:n|no|nr|num|numero) ?\d+|(?:18|19|20)\d\d)\b"
)
_NUMBER_WORDS = {"five": 5, "cinq": 5, "six": 6, "seis": 6, "eight": 8, "huit": 8, "ocho": 8, "twelve": 12, "douze": 12}
_SPELT = r"(?:metres?|meters?|metros?)"
_METRES = rf"(?:m|{_SPELT})"
_RATED = r"(?:2 ?4|4|5|5 ?50?|5 ?m ?50?|6|6 ?50?|6 ?m ?50?|7|8|8 ?50?|9|10|12|15|19|23)"
_BEST_KNOWN = r"(?<!\d )\b(?:2 4|5 5|6|8|10|12|15)"
_A_LENGTH = re.compile(
    r"\b(?:cotre|cutter|sloop|ketch|yawl|canot|goelette|schooner|launch|balandra|cruiser|croiseur|voilier|velero)\b"
    r"|\w (?:de|of) \d"
)
"""In "cutter of 8 metres", they are her length."""

# The whole name, where anything more could make it another boat's.
_ALONE = rf"(?:de |du )?(?:{_RATED} ?(?:{_METRES} ?(?:j ?i|r|s ?i|ir)?|j ?i|r)|5 5|5 ?m ?50?|6 ?m ?50|metri(?:c|que)s?)"
_METRE_BOAT = rf"{_BEST_KNOWN} ?{_SPELT}\b(?! \d)|^{_BEST_KNOWN} ?m\b(?! \d)"
# Many builders' ranges are called Star or Neptune: those have a model number, or a word that makes another name.
_ANOTHER_NAME = r"(?<!\bsea )(?<!\bnorth )(?<!\bmorning )(?<!\bevening )(?<!\bgulf )"
_COMMON_WORDS = rf"{_ANOTHER_NAME}\b(?:star|neptune|aile)s?\b(?! \d)|^(?:hai|drake)$"
_AMONG_OTHER_WORDS = (
    (1, rf"\d ?(?:{_METRES} ?(?:j ?i|r)|j ?i)\b"),
    (1, rf"\d ?(?:m2|qm|kvm|sqm|sq ?{_METRES}|square ?{_METRES}|{_METRES} (?:carres?|cuadrados?))\b"),
    (1, r"square met(?:re|er)|skerry cruiser|scharenkreuzer|skargardskryssare"),
    (1, r"\b(?:requin|dragon|drachen|starboat)s?\b|\bmalar(?:bat)? ?(?:15|22|25|30)\b"),
    (1, _COMMON_WORDS),
    (2, r"\bfolke? ?(?:boat|boot|bat|bad)s?\b|^folk$|monotypes? rochelais|^rochelais$"),
)


def named_class(series: str) -> int | None:
    """Hers with other words around it, and never inside another word: a Snapdragon or a Dragonfly is none of them."""
    letters = unicodedata.normalize("NFKD", series.replace("#", " no ").replace("°", "").replace("º", "")).casefold()
    words = re.sub(r"[\W_]+", " ", "".join(c for c in letters if not unicodedata.combining(c)))
    spelt = " ".join(str(_NUMBER_WORDS.get(word, word)) for word in words.split())
    bare = " ".join(_FILLERS.sub(" ", spelt).split())
    if re.fullmatch(_ALONE, bare) or (re.search(_METRE_BOAT, bare) and not _A_LENGTH.search(bare)):
        return 1
    found = (number for number, pattern in _AMONG_OTHER_WORDS for name in (bare, spelt) if re.search(pattern, name))
    return next(found, None)
