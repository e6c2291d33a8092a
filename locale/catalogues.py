"""Keeps the translation catalogues, with no need for GNU gettext.

python locale/catalogues.py update    add new texts to the .po files, and drop unused ones
python locale/catalogues.py check     fail if a text is untranslated, unused, or has the wrong placeholders
python locale/catalogues.py compile   write the .mo files
"""

import io
import re
import sys
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("jauge", "accounts", "rules", "boats", "certificates", "measurers", "regattas")
LANGUAGES = ("fr", "es")
KEYWORDS = {**DEFAULT_KEYWORDS, "gettext_lazy": None, "gettext_noop": None}


def po_path(language: str) -> Path:
    return ROOT / "locale" / language / "LC_MESSAGES" / "django.po"


def read(language: str) -> Catalog:
    with po_path(language).open("rb") as file:
        return read_po(file, locale=language)


def texts_in_use() -> list[str | tuple[str, ...]]:
    from django.utils.translation.template import templatize

    sources = [path.read_text("utf-8") for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))]
    for path in sorted(path for path in (ROOT / "templates").rglob("*.*")):
        # templatize leaves the calls among filler that is not valid Python.
        calls = re.findall(
            r"""\bn?gettext\((?:u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*"|, |count)+\)""",
            templatize(path.read_text("utf-8")),
        )
        sources.append("\n".join(calls + re.findall(r"""\b_\("[^"]*"\)""", path.read_text("utf-8"))))
    found = (entry[1] for source in sources for entry in extract("python", io.BytesIO(source.encode()), KEYWORDS))
    return list(dict.fromkeys(text if isinstance(text, str) else tuple(text[:2]) for text in found))


def update() -> None:
    texts = sorted(texts_in_use(), key=lambda text: text if isinstance(text, str) else text[0])
    for language in LANGUAGES:
        old = read(language)
        new = Catalog(language, project="Jauge", header_comment="", fuzzy=False)
        for text in texts:
            new.add(text, old[text].string if text in old else None)
        body = io.BytesIO()
        write_po(body, new, width=0, omit_header=True, no_location=True)
        header = f"Language: {language}\\nContent-Type: text/plain; charset=utf-8\\nPlural-Forms: {new.plural_forms}\\n"
        po_path(language).write_bytes(f'msgid ""\nmsgstr "{header}"\n\n'.encode() + body.getvalue())


def faults() -> list[str]:
    def placeholders(text: str) -> set[str]:
        return set(re.findall(r"%\(\w+\)s", text))

    texts, found = texts_in_use(), []
    for language in LANGUAGES:
        catalogue = read(language)
        found += [f"{language}: unused: {entry.id}" for entry in catalogue if entry.id and entry.id not in texts]
        for text in texts:
            entry = catalogue.get(text)
            forms = [] if entry is None else [entry.string] if isinstance(text, str) else list(entry.string)
            if not forms or not all(forms) or entry.fuzzy:
                found.append(f"{language}: missing: {text}")
            elif any(placeholders(form) != placeholders(text if isinstance(text, str) else text[1]) for form in forms):
                found.append(f"{language}: wrong placeholders: {text}")
    return found


def compile_all() -> list[Path]:
    written = [po_path(language).with_suffix(".mo") for language in LANGUAGES]
    for language, path in zip(LANGUAGES, written, strict=True):
        with path.open("wb") as file:
            write_mo(file, read(language))
    return written


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["update"]:
            update()
        case ["compile"]:
            compile_all()
        case ["check"]:
            sys.exit("\n".join(faults()) or None)
        case _:
            sys.exit(__doc__)
