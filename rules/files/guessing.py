"""What a heading of someone's own making most likely means. A guess is offered first, and never preselected."""

import re

from rules.files.everyday_headings import words_of as words_of

_OWNER = r"\b(prop|owner|armat|armad|skipper|patron)"
_YEAR = r"\b(an|annee|ann?o|year|yr|date|fecha)\b"
_FIELDS = {
    "owner_email": r"\b(e ?mail|mail|mel|courriel|correo)",
    "owner_telephone": r"\b(tel|phone|portable|mobile|movil)",
    "owner_address": r"\b(adresse|address|direccion)",
    "owner_language": r"\b(langue|language|idioma)",
    "owner_name": _OWNER,
    "sail_number": r"\b(n|no|nr|num|numero|number)\b.*\b(voile|sail|vela)|\b(voile|sail|vela) (n|no|nr|num|number)\b",
    "certificate": r"\bcertif",
    "mast_change_year": r"(?=.*\b(mat|mast|palo|bome|boom|botavara)\b).*\b(alu|carbon|chang|remplac|replac|new|cambio)",
    "spar_change_year": r"\b(espar|spar|tangon|percha).*\b(alu|carbon)",
    "rebuild_year": r"\b(reconstr|rebuil)",
    "design_year": rf"{_YEAR}.*\b(plan|design|dessin|diseno)|\bdesign(ed)?\b( year)?$",
    "build_year": rf"{_YEAR}.*\b(constr|buil)|\b(built|construction|construit)\b|^{_YEAR}$",
    "hull_material": r"\b(materi|hull mat)",
    "lwl": r"\b(flott?ai?[sc]i?on|flott|waterline|lflot|lf)\b",
    "lh": r"\b(long|longueur|length|eslora|lht|loa|lc)\b",
    "bh": r"\b(bau|largeur|beam|manga)\b",
    "te_up": r"\b(t e|te|tirant|draught|draft|calado)\b.*\b(haute?|up|min)",
    "te_down": r"\b(t e|te|tirant|draught|draft|calado)\b.*\b(basse?|down|max)",
    "te": r"\b(t e|te|tirant|draught|draft|calado)\b",
    "hull_type": r"\b(carene|carena|quille|keel|hull)\b",
    "rig": r"\b(gre?ement|rig|aparejo)",
    "propeller": r"\b(helice|propell|prop)\b",
    "performance_class": r"\b(perf|class|clase)",
    "sail_material": r"\b(tissu|cloth|tejido|toile)",
    "without_winches": r"\b(sans|pas|no|without|sin)\b.*\bwinch",
    "winches": r"\bwinch",
    "displacement": r"\b(depl|displ|poids|weight|peso)",
    "designer": r"\b(archi|designer|disenador)",
    "builder": r"\b(chantier|builder|yard|astillero)",
    "series": r"\b(serie|type|modele|model)",
    "ftc": r"\b(ftc|tcf|coef|rating|handicap)",
    "name": r"\b(bateau|boat|yacht|barco|voilier|nom|name|nombre)\b",
}
_MAIN, _MIZZEN = r"\b(gv|grand ?voile|main|mainsail|mayor)\b", r"\b(artimon|mizzen|tape ?cul|mesana)\b"
_LUFF, _LEECH, _FOOT = r"guindant|luff|gratil", r"chute|leech|baluma", r"bordure|foot|pujamen"
_HALF = r"mi ?larg|half|mid|largeur|girth|anchura"
_GAFF = {
    "mah": r"envergure|corne|head|pico|mah",
    "mad": r"diag|mad",
    "mae": rf"{_LEECH}|mae",
    "mau": "mau",
    "maf": "maf",
}
_HEADSAILS = {
    "flyingjib1": r"\b(clinfoc|flying|petifoque)",
    "staysail1": r"\b(trinquet|staysail)",
    "jib1": r"\b(foc|jib|foque)\b",
    "genoa1": r"\b(genois|genoa|genova)",
}
_JIB = {"hlu": rf"{_LUFF}|hlu|jl", "hlp": r"lp|hlp|perp", "battens": "latt|batten|sable"}
_SAILS: tuple[tuple[str, str, dict[str, str]], ...] = (
    (r"\b(gennaker|code)", "gennaker1", _JIB),
    *((pattern, name, _JIB) for name, pattern in _HEADSAILS.items()),
    (r"\basy", "spinnaker1",
     {"amg": rf"{_HALF}|amg", "alu": rf"{_LUFF}|alu", "ale": rf"{_LEECH}|ale", "asf": rf"{_FOOT}|asf"}),
    (r"\bspi", "spinnaker1",
     {"shw": rf"{_HALF}|shw|smw", "sl": rf"{_LEECH}|{_LUFF}|sl", "sfl": rf"{_FOOT}|sfl|sf"}),
    (r"\b(fleche|topsail|escandalosa|hunier|jackyard|gavia)", "topsail1",
     {"fu": rf"{_LUFF}|fu", "fe": rf"{_LEECH}|head|fe", "ff": rf"{_FOOT}|ff"}),
)  # fmt: skip


def _measure(words: str, patterns: dict[str, str]) -> str:
    return next((key for key, pattern in patterns.items() if re.search(rf"\b(?:{pattern})", words)), "")


def _one(words: str, neighbours: list[str]) -> str:
    for sail, name in ((_MIZZEN, "mizzen1"), (_MAIN, "mainsail1")):
        if re.search(sail, words):
            is_gaff = any(re.search(sail, other) and _measure(other, _GAFF) in ("mah", "mad") for other in neighbours)
            edges = (
                {**_GAFF, "mau": rf"{_LUFF}|mau", "maf": rf"{_FOOT}|maf"}
                if is_gaff
                else {"p": rf"p\b|{_LUFF}", "e": rf"e\b|{_FOOT}"}
            )
            if key := _measure(re.sub(sail, "", words), edges):
                return f"{name}_{key}"
    for sail, name, edges in _SAILS:
        if re.search(sail, words):
            key = _measure(re.sub(rf"(?:{sail})\w*", "", words), edges)
            return f"{name}_{key}" if key else ""
    key = next((key for key, pattern in _FIELDS.items() if re.search(pattern, words)), "")
    season = re.search(r"(?:19|20)\d\d", words)
    return f"{key}_{season[0]}" if season and key in ("ftc", "certificate") else key


def guesses(header: list[str]) -> list[str]:
    """For each heading, a column's name, or nothing."""
    spelt = [words_of(heading) for heading in header]
    return [_one(words, spelt) for words in spelt]
