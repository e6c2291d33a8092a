"""An edition is data: numbers, each with its clause. Formulas are code, and no formula text is ever evaluated."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    key: str
    table: str
    label: str
    symbol: str
    clause: str
    low: float
    high: float


@dataclass(frozen=True)
class Edition:
    rule: str
    name: str
    first_season: int
    constants: Mapping[str, float]


def in_force(editions: Iterable[Edition], season: int) -> Edition | None:
    """Given in order of publication, so that the later of two with one first season wins."""
    started = sorted((e for e in editions if e.first_season <= season), key=lambda e: e.first_season)
    return started[-1] if started else None
