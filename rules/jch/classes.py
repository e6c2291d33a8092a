"""The classes that D.2.1.7 names outright, as people type them."""

import re
import unicodedata

_FILLERS = re.compile(
    r"\b(?:international[e]?|internacional|int|classe?|clase|serie|jauge|rule|nordic|nordique|nordico|nordisk|"
    r"the|le|la|l|el|de|du|un|wooden|bois|en|boat|yacht|keelboat|quillard|one design|od|"
    r"(?:n|no|nr|num|numero) ?\d+|(?:18|19|20)\d\d)\b"
)
_NUMBER_WORDS = {"five": 5, "cinq": 5, "six": 6, "seis": 6, "eight": 8, "huit": 8, "ocho": 8, "twelve": 12, "douze": 12}
_METRES = r"(?:m|metres?|meters?|metros?)"
_RATED = r"(?:2 ?4|4|5|5 ?50?|5 ?m ?50?|6|6 ?50?|6 ?m ?50?|7|8|8 ?50?|9|10|12|15|19|23)"
_CLASSES = (
    (1, rf"{_RATED} ?(?:{_METRES} ?(?:j ?i|r|s ?i|ir)?|j ?i|r)|5 5|5 ?m ?50?|6 ?m ?50|metri(?:c|que)s?"),
    (1, rf".*\d ?{_METRES} ?(?:j ?i|r)\b.*"),
    (1, rf".*\d ?(?:m2|qm|kvm|sqm|sq ?{_METRES}|square ?{_METRES}|{_METRES} (?:carres?|cuadrados?))\b.*"),
    (1, r".*(?:square met(?:re|er)|skerry cruiser|scharenkreuzer|skargardskryssare).*"),
    (
        1,
        r"(?:monotype )?(?:requin|hai|dragon|drachen|drake|star|starboat|aile|neptune)s?"
        r"|malar(?:bat)? ?(?:15|22|25|30)",
    ),
    (2, r".*\bfolke? ?(?:boat|boot|bat|bad)s?\b.*|folk|.*monotypes? rochelais.*|rochelais"),
)


def named_class(series: str) -> int | None:
    """The whole name must be the class's: a Snapdragon, a Neptune 625 or a "cutter of 8 metres" is none of them."""
    letters = unicodedata.normalize("NFKD", series.replace("#", " no ").replace("°", "").replace("º", "")).casefold()
    words = re.sub(r"[\W_]+", " ", "".join(c for c in letters if not unicodedata.combining(c)))
    spelt = " ".join(str(_NUMBER_WORDS.get(word, word)) for word in words.split())
    bare = " ".join(_FILLERS.sub(" ", spelt).split())
    return next((number for number, pattern in _CLASSES if re.fullmatch(pattern, bare)), None)
