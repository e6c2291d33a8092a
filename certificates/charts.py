"""Charts, as SVG with no script. Each stands beside a table that says the same."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

from django.utils.safestring import SafeString, mark_safe

from certificates.models import Entry
from certificates.previews import Spread
from rules import display
from rules.core.figures import INK, TAPE
from rules.core.rule import Rule


def spread_rows(rule: Rule, groups: list[tuple[str, Spread]]) -> list[dict[str, Any]]:
    """For each group, a bar from no change to the mean, and a line from the least to the most."""
    reach = max((max(-spread.least, spread.most) for _label, spread in groups), default=0) or 1

    def bar(spread: Spread) -> str:
        least, mean, most = (100 + 96 * value / reach for value in (spread.least, spread.mean, spread.most))
        return (
            '<svg class="spread" viewBox="0 0 200 20" aria-hidden="true"><path d="M100 0V20" stroke="#777"/>'
            f'<path d="M100 10H{mean:.1f}" stroke="{TAPE if spread.mean > 0 else "#5b86b0"}" stroke-width="13"/>'
            f'<path d="M{least:.1f} 6v8m0-4H{most:.1f}m0-4v8" fill="none" stroke="{INK}"/></svg>'
        )

    return [
        {
            "label": label,
            "count": spread.count,
            "bar": mark_safe(bar(spread)),
            **{
                name: display.number(getattr(spread, name), rule.decimals, signed=True)
                for name in ("least", "mean", "most")
            },
        }
        for label, spread in groups
    ]


def _ticks(values: Sequence[float]) -> tuple[list[float], int]:
    """Round figures that enclose the values, and how many decimals they need."""
    rough = (max(values) - min(values)) / 5 or max(values) / 20
    power = math.floor(math.log10(rough))
    step = next(n * 10.0**power for n in (1, 2, 5, 10) if n * 10.0**power >= rough)
    first, last = math.ceil(min(values) / step) - 1, math.floor(max(values) / step) + 1
    return [n * step for n in range(first, last + 1)], max(0, -math.floor(math.log10(step) + 1e-9))


def fleet_plot(entries: Sequence[Entry]) -> SafeString:
    (xs, x_decimals), (ys, y_decimals) = _ticks([e.length for e in entries]), _ticks([e.main_value for e in entries])

    def x(length: float) -> str:
        return f"{52 + 414 * (length - xs[0]) / (xs[-1] - xs[0]):.1f}"

    def y(rating: float) -> str:
        return f"{312 - 300 * (rating - ys[0]) / (ys[-1] - ys[0]):.1f}"

    drawn = []
    for tick in xs:
        drawn.append(f'<path d="M{x(tick)} 12V312"/>')
        drawn.append(f'<text x="{x(tick)}" y="332" text-anchor="middle">{display.number(tick, x_decimals)}</text>')
    for tick in ys:
        drawn.append(f'<path d="M52 {y(tick)}H466"/>')
        drawn.append(f'<text x="46" y="{y(tick)}" dy="5" text-anchor="end">{display.number(tick, y_decimals)}</text>')
    for entry in entries:
        title = f"<title>{escape(entry.name)}, {display.number(entry.main_value, entry.rule.decimals)}</title>"
        point = f'<circle cx="{x(entry.length)}" cy="{y(entry.main_value)}" r="5">{title}</circle>'
        drawn.append(f'<a href="{entry.get_absolute_url()}" tabindex="-1">{point}</a>')
    return mark_safe(f'<svg class="plot" viewBox="0 0 480 340" aria-hidden="true">{"".join(drawn)}</svg>')
