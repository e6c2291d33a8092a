"""Decoding a text file."""

import codecs
import re

from rules.core.messages import BadValue, _

MOST_BYTES = 20 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other encodings turn into when read as Windows-1252: Mac Roman and the DOS code pages give stray signs
# within words, and other alphabets give words made of accents alone.
_MISREAD = re.compile(r"[a-z][‚ƒ„†‡ˆ‰‹Ž¤¥¢£¡˜Š]|[‚ƒ„†‡ˆ‰‹¤¥¢£][a-z]|Ã[©¨ª§¯´±³­¡]|[¡-ÿ]{4}|ƒ.ƒ|¨[¡-º]")


def require_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise BadValue(_("This is too large. Send at most %(most)s MB."), most=MOST_BYTES // 2**20)


def decode(content: bytes) -> str:
    """What the file marks, else UTF-8, else Windows-1252 if the result is believable."""
    require_size(content)
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and content[:200].count(0) > len(content[:200]) // 4:
        encodings = ["utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if "\0" not in text and not (encoding == "cp1252" and _MISREAD.search(text)):
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise BadValue(_("This is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8."))
