from decimal import Decimal
from html import escape

from django import template
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext

from accounts.text import labelled
from rules import display
from rules.core.fields import Group
from rules.interpretations import citing
from rules.models import Interpretation

register = template.Library()
register.filter(labelled)


@register.filter
def places(value: float | Decimal, decimals: int) -> str:
    return display.number(value, decimals)


@register.filter
def signed(value: float | Decimal, decimals: int) -> str:
    return display.number(value, decimals, signed=True)


@register.filter
def minutes(seconds: float) -> str:
    return "{}\u00a0min\u00a0{:02}\u00a0s".format(*divmod(round(seconds), 60))


@register.filter
def hour_times(factor: float) -> str:
    return minutes(factor * 3600)


# These three are in Python, since template loops over their rows take a third of the certificate page's time.
@register.filter
def fact_rows(rows: list[display.Row]) -> SafeString:
    return mark_safe(
        "".join(f'<tr><th scope="row">{escape(row["label"])}</th><td>{escape(row["value"])}</td></tr>' for row in rows)
    )


@register.filter
def sail_rows(sails: list[display.Row]) -> SafeString:
    def figure(value: display.Row) -> str:
        return escape(value.get("stated", "")) or f"{escape(value['label'])} <b>{escape(value['value'])}</b>"

    def row(sail: display.Row) -> str:
        values = " · ".join(map(figure, sail["values"]))
        use = "" if sail.get("counts") else f'<small class="uncounted">{escape(sail.get("use", ""))}</small>'
        name = f'<th scope="row">{escape(sail["title"])}<small>{values}</small>{use}</th>'
        return f'<tr>{name}<td class="number">{escape(sail["area"])}</td></tr>'

    return mark_safe("".join(map(row, sails)))


@register.filter
def step_rows(steps: list[display.Row]) -> SafeString:
    standing = list(citing.standing())

    def beside(step: display.Row) -> str:
        rule_key, clause = step.get("cites", ("", ""))
        hers = citing.on_a_step(rule_key, clause, standing)
        return render_to_string("rules/interpretations/_beside.html", {"interpretations": hers}) if hers else ""

    def row(step: display.Row) -> str:
        name = escape(display.with_symbol(step["label"], step["symbol"]))
        working = "".join(f"<small>{escape(step[key])}</small>" for key in ("formula", "inputs") if step[key])
        working += beside(step)
        cells = f'<td class="note">{escape(step["clause"])}</td><td class="number">{escape(step["value"])}</td>'
        return f'<tr class="{"result" if step["is_result"] else ""}"><th scope="row">{name}{working}</th>{cells}</tr>'

    return mark_safe("".join(map(row, steps)))


@register.filter
def interpretations(group: Group) -> list[Interpretation]:
    return citing.on_fields(group.fields, citing.standing())


@register.filter
def translated(text: str) -> str:
    return gettext(text) if text else ""
