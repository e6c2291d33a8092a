"""The classes that D.2.1.7 names outright, as people type them."""

import re
import unicodedata

_FILLERS = re.compile(
    r"\b(?:international[e]?|internacional|int|classe?|clase|serie|jauge|rule|nordic|nordique|nordico|nordisk|"
    r"the|le|la|l|el|de|du|un|wooden|bois|en|boat|yacht|keelboat|quillard|one design|od|"
    r"classic|classique|clasico|vintage|(?:n|no|nr|num|numero) ?\d+|(?:18|19|20)\d\d)\b"
)
_NUMBER_WORDS = {"five": 5, "cinq": 5, "six": 6, "seis": 6, "eight": 8, "huit": 8, "ocho": 8, "twelve": 12, "douze": 12}
_METRES = r"(?:m|metres?|meters?|metros?)"
_RATED = r"(?:2 ?4|4|5|5 ?50?|5 ?m ?50?|6|6 ?50?|6 ?m ?50?|7|8|8 ?50?|9|10|12|15|19|23)"

# With anything more, these would be a length or another boat's name: "Pinasse 10 metres", "Hai Long".
_WHOLE_NAMES = (
    (1, rf"{_RATED} ?(?:{_METRES} ?(?:j ?i|r|s ?i|ir)?|j ?i|r)|5 5|5 ?m ?50?|6 ?m ?50|metri(?:c|que)s?"),
    (1, r"(?:monotype )?(?:hai|drake)s?"),
    (2, r"rochelais"),
)
_AMONG_OTHER_WORDS = (
    (1, rf"\d ?(?:{_METRES} ?(?:j ?i|r)|j ?i)\b"),
    # A class is "an 8 Metre", where a length is "8 metres" or "8 m".
    (1, r"\b(?:2 4|5 5|6|7|8|10|12|15) ?met(?:re|er)\b"),
    (1, r"^(?:5 5|6|8|12) ?(?:metres|metros)\b"),
    (1, rf"\d ?(?:m2|qm|kvm|sqm|sq ?{_METRES}|square ?{_METRES}|{_METRES} (?:carres?|cuadrados?))\b"),
    (1, r"square met(?:re|er)|skerry cruiser|scharenkreuzer|skargardskryssare"),
    (1, r"\b(?:requin|dragon|drachen|star|starboat|aile|neptune)s?\b|\bmalar(?:bat)? ?(?:15|22|25|30)\b"),
    (2, r"\bfolk\b|\bfolke? ?(?:boat|boot|bat|bad)s?\b|monotypes? rochelais"),
)
# Each is struck out before those are looked for.
_LOOKALIKES = (
    r"\b(?:star|neptune|aile) \d{2,3}\b",  # a builder's model
    r"\b(?:sea|north|northern|southern|western|morning|evening|gulf) star\b",
    r"\b\d+ ?met(?:re|er)s? (?:gaff )?(?:cutter|cotre|sloop|ketch|yawl|schooner|gaffer|launch|cruiser)\b",  # her length
)


def named_class(series: str) -> int | None:
    """Hers with other words around it, and never inside another word: a Snapdragon or a Dragonfly is none of them."""
    letters = unicodedata.normalize("NFKD", series.replace("#", " no ").replace("°", "").replace("º", "")).casefold()
    words = re.sub(r"[\W_]+", " ", "".join(c for c in letters if not unicodedata.combining(c)))
    spelt = " ".join(str(_NUMBER_WORDS.get(word, word)) for word in words.split())
    bare = " ".join(_FILLERS.sub(" ", spelt).split())
    for number, pattern in _WHOLE_NAMES:
        if re.fullmatch(pattern, bare):
            return number
    rest = re.sub("|".join(_LOOKALIKES), "", bare)
    return next((number for number, pattern in _AMONG_OTHER_WORDS if re.search(pattern, rest)), None)
