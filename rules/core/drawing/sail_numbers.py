"""Her sail number, fitted inside her mainsail."""

from collections.abc import Sequence
from itertools import pairwise
from math import sqrt

from rules.core.curves import Point
from rules.core.drawing.shapes import Shape

MAINSAIL = "mainsail"
_LEADING = 1.05
_HEIGHTS = (0.6, 0.54, 0.48, 0.42, 0.36, 0.3, 0.24)
"""Where the number may stand, in shares of the sail's height, best first."""


def sail_number(shapes: Sequence[Shape], number: str) -> list[Shape]:
    """A box for each line of it, as high as its type. She shows none without a mainsail."""
    words = "".join(letter if letter.isprintable() else " " for letter in number).split()
    sail = next((shape.points for shape in shapes if shape.name == MAINSAIL), None)
    if not words or not sail:
        return []
    lines = _lines(words)
    xs, ys = zip(*sail, strict=True)
    low, height = min(ys), max(ys) - min(ys)
    usual_size = sqrt(height * (max(xs) - min(xs))) * 0.115
    half_block, longest = usual_size * _LEADING * len(lines) / 2, max(map(_ems, lines))

    def fitted(share: float) -> tuple[float, Point]:
        y = low + height * share
        lefts, rights = zip(*(_across(sail, y + up) for up in (-half_block, 0, half_block)), strict=True)
        left, right = max(lefts), min(rights)
        return min(usual_size, (right - left) * 0.76 / longest), ((left + right) / 2, y)

    size, (x, y) = max(map(fitted, _HEIGHTS), key=lambda fit: fit[0])
    if size <= 0:
        return []
    boxes = []
    for index, line in enumerate(lines):
        top, half = y + size * _LEADING * (len(lines) / 2 - index), _ems(line) * size / 2
        corners = [(x - half, top - size), (x + half, top - size), (x + half, top), (x - half, top)]
        boxes.append(Shape("number", corners, name=line))
    return boxes


def _lines(words: list[str]) -> list[str]:
    """National letters stand above the number. Longer text is broken as evenly as it can be."""
    breaks = [[" ".join(words[:index]), " ".join(words[index:])] for index in range(1, len(words))]
    return min(breaks, key=lambda lines: max(map(len, lines)), default=words)


def _ems(text: str) -> float:
    """Near enough: the SVG then holds the text to this width."""

    def width(letter: str) -> float:
        if letter in " .,:;'!|/-Iijl":
            return 0.3
        if letter in "MWmw@%&":
            return 0.8
        return 1 if ord(letter) > 0x2000 else 0.56

    return sum(map(width, text))


def _across(outline: Sequence[Point], y: float) -> tuple[float, float]:
    """Where this level enters and leaves the outline."""
    edges = pairwise([*outline, outline[0]])
    xs = [x0 + (x1 - x0) * (y - y0) / (y1 - y0) for (x0, y0), (x1, y1) in edges if (y0 < y) != (y1 < y)]
    return min(xs, default=0), max(xs, default=0)
