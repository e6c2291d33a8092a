"""Lengths for someone whose tape is in feet. One that is not in metres says so in its own text."""

import re

from rules import display
from rules.core.numbers import plain
from rules.core.typed import METRES_PER_FOOT, read_number

UNIT = "_unit"
"""A hidden field. With "ft", a bare number in one of the page's lengths is in feet."""


def marked(typed: str) -> str:
    return f"{typed.strip()}'" if re.fullmatch(r"[\d.,]+", typed.strip()) else typed


def written(metres: float) -> str:
    """The shortest feet and inches that read back as this very figure."""
    for decimals in (0, 1, 2):
        feet, inches = divmod(round(metres / METRES_PER_FOOT * 12, decimals), 12)
        text = f"{feet:.0f}' {display.local(plain(round(inches, decimals)))}\"" if inches else f"{feet:.0f}'"
        if read_number(text, "m") == metres:
            return text
    return f"{display.local(plain(metres))} m"
