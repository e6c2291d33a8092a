"""What an entry list's headings mean, in our three languages."""

import re

from django.utils.translation import gettext_noop

from rules.files.guessing import words_of

COLUMNS = {
    "name": gettext_noop("Boat’s name"),
    "sail_number": gettext_noop("Sail number"),
    "nation": gettext_noop("Sail’s national letters"),
    "certificate_number": gettext_noop("Certificate number"),
    "boat_class": gettext_noop("Series or class"),
    "club": gettext_noop("Club"),
    "fleet": gettext_noop("Fleet"),
}
_FILLER = re.compile(r"\b(?:de|du|del|la|le|el|of|the|s|d|l)\b")
_NUMBER, _NAME = "(?:n|no|nr|nro|num|numero|number)", "(?:name|nom|nombre)"
_BOAT = "(?:boat|yacht|bateau|voilier|navire|barco|yate|velero|embarcacion|vessel)"
_SAIL, _CERTIFICATE = "(?:sail|voile|vela)", "(?:cert|certif|certificate|certificat|certificado)(?:jch|jauge)?"
_PREFIX, _DESIGN = "(?:prefix|prefixe|prefijo|letters|lettres|letras)", "(?:type|tipo|series?|model[eo]?|design)"
# Where two columns could mean the same, the one that is listed first does.
_WORDS = {
    "name": rf"{_NAME}?{_BOAT}|{_BOAT}{_NAME}",
    "sail_number": rf"{_NUMBER}?{_SAIL}|{_SAIL}{_NUMBER}",
    "certificate_number": rf"{_NUMBER}?{_CERTIFICATE}|{_CERTIFICATE}{_NUMBER}|{_NUMBER}jch|jch{_NUMBER}",
    "nation": rf"nat|nation|nationality|nationalite|nacionalidad|country|pays|pais|{_SAIL}?{_PREFIX}|{_PREFIX}{_SAIL}",
    "club": "club|(?:yacht|sailing|home)club|clubnautique|clubnautico",
    "fleet": "fleet|flotte|flota",
    "fleet?": "(?:racing|race)?(?:division|div|group|fleet)|(?:racing|race)class|groupe|grupo|categor(?:y|ie|ia)",
    "boat_class": rf"{_DESIGN}{_BOAT}?|{_BOAT}{_DESIGN}|serie[s]?o[ru]?clas+e?",
    "class?": "class|classe|clase",
    "name?": _NAME,
    "person": "prenom|firstname|surname|lastname|apellidos?|skipper|owner|helm|barreur|proprietaire|armador|patron",
}


def meaning_of(heading: str) -> str:
    """The whole heading must be one, or a boat called "Sail Away" would pass for a header."""
    bare = _FILLER.sub("", words_of(heading)).replace(" ", "")
    return next((meaning for meaning, pattern in _WORDS.items() if re.fullmatch(pattern, bare)), "")


def meanings_of(header: list[str]) -> list[str]:
    found = [meaning_of(heading) for heading in header]
    has_surnames = any(re.match("prenom|firstname|apellido", words_of(h).replace(" ", "")) for h in header)

    def settle(doubtful: str, *meanings: str) -> None:
        for position in [position for position, meaning in enumerate(found) if meaning == doubtful]:
            found[position] = next((meaning for meaning in meanings if meaning not in found), "")

    settle("fleet?", "fleet")
    # Beside a type, as in HalSail's files, a class is a fleet.
    settle("class?", "boat_class", "fleet")
    settle("name?", *(() if has_surnames else ("name",)))
    settle("person")
    return found
