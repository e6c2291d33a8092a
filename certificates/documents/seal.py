"""The office's seal, as printed on a certificate: its name round a ring, for templates/pdf/_seal.html."""

from math import cos, pi, sin

from rules.display import Row

_MOST_LETTERS, _WIDEST_LETTER, _ARC = 46, 12.5, 300
_FIRST_JOINING_SCRIPT = 0x0530
_POINTS = 48


def _letters(name: str) -> list[Row]:
    """Each is turned on its own, so a script whose letters join, or a name too long for the ring, is left off."""
    if len(name) > _MOST_LETTERS or any(ord(letter) >= _FIRST_JOINING_SCRIPT for letter in name.replace("’", "'")):
        return []
    step = min(_WIDEST_LETTER, _ARC / len(name or " "))
    middle = (len(name) - 1) / 2
    return [{"text": letter, "angle": f"{(at - middle) * step:.1f}"} for at, letter in enumerate(name.upper())]


def seal_of(authority: str) -> Row:
    corners = ((49 if n % 2 else 46.5, n * pi / _POINTS) for n in range(2 * _POINTS))
    return {
        "edge": " ".join(f"{radius * cos(angle):.1f},{radius * sin(angle):.1f}" for radius, angle in corners),
        "letters": _letters(authority),
        "size": 9 if len(authority) <= 26 else 6,
    }
