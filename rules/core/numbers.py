"""Arithmetic that the rules share."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)


def round_half_up(value: float, decimals: int) -> float:
    # Binary floats hold 0.0025 as 0.002499…; ten decimals drop that noise before the half is judged.
    return float(_HALF_UP.quantize(Decimal(f"{value:.10f}"), Decimal(1).scaleb(-decimals))) + 0.0


def exceeds(value: float, threshold: float) -> bool:
    """Strictly above, blind to float noise, so that a value on a threshold is never over it."""
    return value - threshold > 1e-9


def closes(a: float, b: float, c: float) -> bool:
    return exceeds(a + b + c, 2 * max(a, b, c))


def heron(a: float, b: float, c: float) -> float:
    half = (a + b + c) / 2
    return math.sqrt(half * (half - a) * (half - b) * (half - c))


def plain(value: float) -> str:
    """The shortest exact spelling, with no exponent."""
    return format(Decimal(repr(value)).normalize(), "f")


def fixed(value: float, decimals: int) -> str:
    return f"{round_half_up(value, decimals):.{decimals}f}"
