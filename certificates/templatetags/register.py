from collections.abc import Iterable
from html import escape

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext

from certificates.models import EarlierRating, Entry
from certificates.past.explaining import in_a_line
from rules import display

register = template.Library()
register.filter(in_a_line)


@register.filter
def headline(rated: Entry | EarlierRating) -> list[display.Row]:
    return display.headline(rated.rule, rated.values)


@register.filter
def rating(entry: Entry) -> str:
    return display.number(entry.main_value, entry.rule.decimals)


def _rig(entry: Entry) -> str:
    return next((gettext(choice.label) for choice in entry.rule.rigs if choice.value == entry.rig), "")


@register.filter
def entry_rows(entries: Iterable[Entry]) -> SafeString:
    """In Python, since a template loop over a full page of these takes longer than all the rest of a search."""
    verified = format_html(' <span class="tag valid">{}</span>', gettext("Verified"))

    def row(entry: Entry) -> str:
        return (
            f'<tr><th scope="row"><a href="{escape(entry.get_absolute_url())}"><b>{escape(entry.name)}</b></a> '
            f"{escape(entry.sail_number)}{verified if entry.is_verified else ''}"
            f"<small>{escape(entry.number)}</small></th>"
            f'<td class="wide-only">{escape(_rig(entry))}</td>'
            f'<td class="number wide-only">{display.number(entry.length, 2)} m</td>'
            f'<td class="number wide-only">{entry.build_year or ""}</td>'
            f'<td class="number"><b>{rating(entry)}</b></td></tr>'
        )

    return mark_safe("\n".join(map(row, entries)))
