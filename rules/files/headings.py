"""What a heading or a row that is not data is likely to be."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from rules.core.numbers import plain
from rules.core.typed import fold

_UNITS = {
    "m": "m, metre, metres, meter, meters, metro, metros, en m, en metres",
    "cm": "cm",
    "mm": "mm",
    "ft": "ft, feet, foot, pied, pieds, pie, pies",
    "t": "t, tonne, tonnes, toneladas",
    "kg": "kg",
    "": "m2, ft2, an, ans, annee, year, ano, aaaa, yyyy, ouinon, yesno, sino, on, yn",
}
_UNIT_OF = {fold(word): unit for unit, words in _UNITS.items() for word in words.split(", ")}
_TOTAL = re.compile(
    r"(?:grand |sous.?|sub.?)?(?:total|totals|totaux|totales|sum|somme|suma|average|mean|moyenne|media|promedio)\b"
    r"|(?:nombre|nb|number|n[uú]mero) (?:de |of )?(?:bateaux|boats|barcos)"
    r"|\d+ (?:bateaux|boats|barcos|inscrits|entries)$",
    re.IGNORECASE,
)


def cell_text(cell: object) -> str:
    """A workbook keeps the number 1001 as 1001.0."""
    return plain(cell) if isinstance(cell, float) else str(cell)


def unit_named(cell: object) -> str | None:
    """The unit to read a column's numbers in, "" for one that changes nothing, and None if this is no unit."""
    return _UNIT_OF.get(fold(cell)) if isinstance(cell, str) else None


def without_unit(heading: str) -> tuple[str, str]:
    """ "LH (ft)" gives "LH" and "ft"."""
    match = re.fullmatch(r"(.+?)(?:[ ,_]*[(\[](.+)[)\]]|[ ,_]+(?:en |in )?(\w+))", heading[:200])
    unit = match and unit_named(match[2] or match[3])
    return (match[1], unit) if match and unit else (heading, "")


def says_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.match(cell))


def _is_one_slip(typed: str, known: str) -> bool:
    """One letter added, dropped or changed, or two swapped."""
    start = next((n for n, (x, y) in enumerate(zip(typed, known, strict=False)) if x != y), min(len(typed), len(known)))
    a, b = typed[start:], known[start:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def nearest(heading: str, known: Mapping[str, str]) -> str:
    """The name that this heading misspells, or nothing. `known` maps each folded heading to its name."""
    typed = fold(heading[:80])
    slips = (spelt for spelt in known if min(len(typed), len(spelt)) >= 3 and _is_one_slip(typed, spelt))
    found = next(slips, None) or next(iter(get_close_matches(typed, known, 1, 0.82) if len(typed) >= 9 else ()), "")
    return known.get(found, "")
