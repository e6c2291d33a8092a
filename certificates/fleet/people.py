"""A row's owners, from cells as a secretary fills them."""

import re
from itertools import zip_longest

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.typed import fold
from rules.files.everyday_headings import words_of
from rules.files.headings import cell_text

_NONE = re.compile(
    r"(?:|0|x|na|n a|nc|non|no|none|nil|neant|aucune?|ningun[oa]?|inconnue?s?|unknown|desconocid[oa]|no tiene"
    r"|(?:pas d|pas de|n a pas d|n a pas de|sans|aucune?|no|has no|without|sin|no tiene)"
    r" (?:e ?mail|mail|mel|courriel|internet|adresse|address|correo|direccion|tel\w*|phone)\b.*"
    r"|(?:par |by |por )?(?:courrier|post|poste|letter|carta|correo postal)(?: seulement| uniquement| only)?)"
)
_A_BODY = re.compile(
    r"\b(?:association|asso|amis|club|societe|sarl|sas|sci|chantier|musee|fondation|ville|ltd|limited|inc|trust|"
    r"friends|museum|company|co|cie|sons?|fils|freres|asociacion|sl|fundacion|museo|hijos)\b"
)
_BETWEEN_NAMES = re.compile(r"\s+(?:et|and|y|&|\+)\s+|\s*[;/\n]\s*", re.IGNORECASE)
_BETWEEN_ADDRESSES = re.compile(r"\s+(?:et|and|y|ou|or|o|&|-)\s+|\s*[;,/\n]\s*|(?<=\w)\s+(?=\S+@)", re.IGNORECASE)
_WITH_FIVE_DIGITS = {"", "fr", "france", "francia", "es", "espagne", "espana", "spain"}
_PARTS = ("owner_first_name", "owner_postcode", "owner_town", "owner_country")


def _text(record: Data, key: str) -> str:
    """Empty where the cell says that there is none, as "pas de mail" does."""
    text = cell_text(record.get(key, "")).strip()
    return "" if "@" not in text and _NONE.fullmatch(words_of(text)) else text


def _names(cell: str, addresses: int) -> list[str]:
    """ "Jean et Marie Essai" are two, and share a surname. "Essai et Fils" and "Ortega y Gasset" are one."""
    parts = [part.split() for part in _BETWEEN_NAMES.split(cell) if part.strip()]
    if len(parts) < 2 or _A_BODY.search(words_of(cell)):
        return [cell]
    first, last = parts[0], parts[-1]
    if len(last) > 1:
        parts = [part + last[1:] if len(part) == 1 else part for part in parts]
    elif len(first) > 1 and first[0].isupper() and not first[-1].isupper():
        parts = [first[:-1] + part if len(part) == 1 else part for part in parts]
    elif addresses != len(parts) and not re.search(r"[;/\n]| et ", cell):
        return [cell]
    return [" ".join(part) for part in parts]


def _postcode(record: Data, notes: list[Message]) -> str:
    """A workbook keeps 06400 as the number 6400."""
    code = _text(record, "owner_postcode")
    is_a_number = isinstance(record.get("owner_postcode"), float | int)
    if is_a_number and len(code) == 4 and fold(_text(record, "owner_country")) in _WITH_FIVE_DIGITS:
        notes.append(Message(_("The postcode %(cell)s is read as %(code)s."), cell=code, code=f"0{code}"))
        return f"0{code}"
    return code


def _address(record: Data, notes: list[Message]) -> str:
    street = _text(record, "owner_address")
    town = f"{_postcode(record, notes)} {_text(record, 'owner_town')}".strip()
    if not town:
        return street
    return ", ".join(filter(None, [*street.splitlines(), town, _text(record, "owner_country")]))


def with_owners(record: Data, notes: list[Message]) -> tuple[Data, list[Data]]:
    """The record with her first owner in its own columns, and a record for each other owner."""
    cell = _text(record, "owner_email")
    emails = [each for each in _BETWEEN_ADDRESSES.split(cell) if each] if cell.count("@") > 1 else [cell]
    name = f"{_text(record, 'owner_first_name')} {_text(record, 'owner_name')}".strip()
    names, telephone = _names(name, len(emails)), _text(record, "owner_telephone")
    telephones = re.split(r"\s*[;/\n]\s*", telephone)
    telephones = telephones if len(telephones) == max(len(names), len(emails)) else [telephone]
    shared = {"owner_address": _address(record, notes), "owner_language": record.get("owner_language", "")}
    first, *others = (
        {"owner_name": each or name, "owner_email": email, "owner_telephone": number, **shared}
        for each, email, number in zip_longest(names, emails, telephones, fillvalue="")
    )
    return {**{key: cell for key, cell in record.items() if key not in _PARTS}, **first}, others
