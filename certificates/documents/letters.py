"""A letter that no font has would be drawn as an empty box, which PDF/A forbids. Its code is printed instead."""

import re
import subprocess
import unicodedata
from functools import cache
from pathlib import Path

from django.conf import settings
from fontTools.ttLib import TTFont


@cache
def _bundled() -> set[int]:
    return set(
        TTFont(Path(settings.ASSETS_DIR) / "static/vendor/fonts/SourceSans3-Regular.ttf", lazy=True).getBestCmap()
    )


@cache
def has_a_font(letter: str) -> bool:
    if ord(letter) in _bundled() or unicodedata.category(letter) in ("Cf", "Zs"):
        return True
    try:
        asked = ["fc-list", f":charset={ord(letter):x}:color=false:outline=true", "file"]
        return bool(subprocess.run(asked, capture_output=True, check=False, timeout=30).stdout.strip())
    except OSError:
        return False


def drawable(html: str) -> str:
    return re.sub(r"[^\t\n\r -~]", lambda found: found[0] if has_a_font(found[0]) else f"[U+{ord(found[0]):04X}]", html)
