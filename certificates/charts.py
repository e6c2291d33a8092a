"""Charts, as SVG with no script. Each stands beside a table that says the same."""

from typing import Any

from django.utils.safestring import mark_safe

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
