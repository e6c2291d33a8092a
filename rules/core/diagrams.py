"""A large drawing of one thing to measure, with a tape for each of its fields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from rules.core.curves import Point
from rules.core.fields import Data
from rules.core.hulls import Shape

View = Literal["sail", "profile", "deck"]
Spot = Literal["top", "top-right", "left", "middle", "right", "bottom"]


@dataclass(frozen=True)
class Span:
    """Where the tape lies, in metres, and on which side of the drawing its figure is asked for."""

    points: Sequence[Point]
    spot: Spot


@dataclass(frozen=True)
class Diagram:
    view: View
    shapes: Sequence[Shape]
    spans: Mapping[str, Span]
    is_hers: bool
    """Otherwise it is a usual shape, because figures are missing or make none."""


def filled_in(usual: Mapping[str, float], given: Data) -> dict[str, float]:
    """Her figures, and usual ones of the same size for those that she has not given yet."""
    hers = {key: given[key] for key in usual if key in given and given[key] > 0}
    scale = fmean(hers[key] / usual[key] for key in hers) if hers else 1
    return {key: hers.get(key, figure * scale) for key, figure in usual.items()}
