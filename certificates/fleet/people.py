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
_BETWEEN_NAMES = re.compile(r"\s+(?:et|and|y|&|\+)\s+|\s*(?:[;\n]|(?<!\bc)/(?!o\b))\s*", re.IGNORECASE)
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
    by_commas = [part.split() for part in re.split(",| - ", cell)]
    if len(parts) == 1 and all(len(part) > 1 for part in by_commas) and addresses == len(by_commas):
        parts = by_commas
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


def _whole_name(record: Data) -> str:
    """ "Jean et Paul" beside "Essai et Test" are Jean Essai and Paul Test."""
    given, family = _text(record, "owner_first_name"), _text(record, "owner_name")
    firsts, lasts = _BETWEEN_NAMES.split(given), _BETWEEN_NAMES.split(family)
    pairs = zip(firsts, lasts, strict=True) if len(firsts) == len(lasts) else [(given, family)]
    return " ; ".join(f"{first} {last}".strip() for first, last in pairs)


def _is_abroad(record: Data) -> bool:
    """Whether anything shows that her postcode may have four digits, as in Belgium or Switzerland."""
    telephone, email = (cell_text(record.get(key, "")).strip().lower() for key in ("owner_telephone", "owner_email"))
    is_foreign = re.match(r"(\+|00)(?!33|34)", telephone) or re.search(r"\.(be|ch|lu|nl|dk|no|at|au|nz)$", email)
    return bool(is_foreign) or fold(cell_text(record.get("owner_country", ""))) not in _WITH_FIVE_DIGITS


def _postcode(record: Data, notes: list[Message]) -> str:
    """A spreadsheet keeps 06400 as the number 6400."""
    code = _text(record, "owner_postcode")
    if len(code) == 4 and code.isdecimal() and not _is_abroad(record):
        notes.append(Message(_("The postcode %(cell)s is read as %(code)s."), cell=code, code=f"0{code}"))
        return f"0{code}"
    return code


def _address(record: Data, notes: list[Message]) -> str:
    street, country = _text(record, "owner_address"), cell_text(record.get("owner_country", ""))
    town = f"{_postcode(record, notes)} {_text(record, 'owner_town')}".strip()
    if not (town or (street and country)):
        return street
    return ", ".join(filter(None, [*street.splitlines(), town, country]))


def _emails(cell: str) -> list[str]:
    """In their order, with a gap for each "pas de mail" among them."""
    parts = [part for part in _BETWEEN_ADDRESSES.split(cell) if part]
    if cell.count("@") > 1:
        return parts
    found = [_text({"cell": part}, "cell") for part in re.split(r"[;/\n]", cell)]
    return found if sum(map(bool, found)) == 1 else [cell]


def _in_the_order_of(names: list[str], emails: list[str]) -> list[str]:
    """An address that spells a word of one owner's name, and of hers alone, is hers."""
    words = [{fold(word) for word in re.split(r"[\s-]", name) if len(fold(word)) > 2} for name in names]
    own_words = [hers - set().union(*(other for other in words if other is not hers)) for hers in words]
    placed, others = {}, []
    for email in emails:
        spelt = [n for n, hers in enumerate(own_words) if any(word in fold(email.split("@")[0]) for word in hers)]
        if len(spelt) == 1 and spelt[0] not in placed:
            placed[spelt[0]] = email
        else:
            others.append(email)
    unplaced = iter(others)
    return [*(placed.get(n) or next(unplaced, "") for n in range(len(names))), *filter(None, unplaced)]


def with_owners(record: Data, notes: list[Message]) -> tuple[Data, list[Data]]:
    """The record with her first owner in its own columns, and a record for each other owner.

    One who has an email address comes first, since it is the first who is invited.
    """
    emails = _emails(_text(record, "owner_email"))
    name = _whole_name(record)
    names = _names(name, len(emails)) if name else [""] * len(emails)
    emails = _in_the_order_of(names, emails)
    telephone = _text(record, "owner_telephone")
    telephones = re.split(r"\s*[;/\n]\s*", telephone)
    telephones = telephones if len(telephones) == len(names) else [telephone]
    shared = {"owner_address": _address(record, notes), "owner_language": record.get("owner_language", "")}
    owners = [
        {"owner_name": each, "owner_email": email, "owner_telephone": number, **shared}
        for each, email, number in zip_longest(names, emails[: len(names)], telephones, fillvalue="")
    ]
    second = {key.removeprefix("co_"): cell for key, cell in record.items() if key.startswith("co_")}
    details = {key: _text(second, key) for key in ("owner_email", "owner_telephone")}
    own_address = {"owner_address": _address(second, notes) or shared["owner_address"]}
    owners.append({"owner_name": _whole_name(second), **details, **shared, **own_address})
    first, *others = sorted(owners, key=lambda owner: not owner["owner_email"])
    rest = {key: cell for key, cell in record.items() if key not in _PARTS and not key.startswith("co_")}
    spare = {"spare_addresses": " ".join(emails[len(names) :])}
    return rest | first | spare, [other for other in others if other["owner_name"] or other["owner_email"]]
