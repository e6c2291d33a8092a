"""The council's list is drawn in Python, since template loops would take most of its time."""

from functools import cache
from html import escape
from typing import Any
from uuid import UUID

from django import template
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import formats, timezone
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.calendar import day_of
from boats.letters.telling import WELCOME
from boats.models import Notice
from certificates.desk.forms import FilterForm
from certificates.desk.listing import STATES, Line
from certificates.past.completing import to_complete
from certificates.register import valid_at
from rules import display
from rules.office import offered_rules

register = template.Library()


def _drawn(form: FilterForm) -> SafeString:
    return mark_safe(f'<div class="compact">{render_to_string("_fields.html", {"form": form})}</div>')


@cache
def _blank(language: str) -> SafeString:
    return _drawn(FilterForm())


@register.simple_tag
def filters(form: FilterForm) -> SafeString:
    return _drawn(form) if any(form.data.get(name) for name in form.fields) else _blank(get_language())


@register.filter
def desk_rows(lines: list[Line]) -> SafeString:
    nobody = UUID(int=0)
    address, word, last_login = (
        reverse("desk_boat", args=[nobody]),
        cache(lambda text: escape(str(text))),
        _("Last login"),
    )

    def row(line: Line) -> str:
        held, standings = line.ownership, [(entry.number, entry.standing) for entry in line.entries]
        seen = held.owner and held.owner.last_login
        tags = [
            f'<span class="tag {state}">{word(state.label)}</span><small>{number}</small>'
            for number, state in standings
        ]
        tags += [f'<span class="tag expiring">{word(STATES["confirm"])}</span>'] * line.must_confirm
        tags += [f'<span class="tag">{word(STATES["retired"])}</span>'] * bool(held.retired_on)
        detail = (
            line.refusal.reply if line.refusal else f"{last_login} {formats.date_format(day_of(seen))}" if seen else ""
        )
        url = address.replace(str(nobody), str(held.boat_id))
        return (
            f'<tr><th scope="row"><a href="{url}">{escape(held.boat.name)}</a>'
            f"<small>{escape(held.boat.sail_number)}</small></th><td>{''.join(tags) or word(STATES['none'])}</td>"
            f"<td>{escape(held.owner_name)}<small>{escape(held.email)} {escape(held.contact_telephone)}</small></td>"
            f'<td><span class="tag{" failed" * bool(line.refusal)}">{escape(str(line.contact))}</span>'
            f"<small>{escape(detail)}</small></td></tr>"
        )

    return mark_safe("".join(map(row, lines)))


@register.inclusion_tag("certificates/desk/_enclosed.html")
def enclosed_certificates(letter: Notice) -> dict[str, Any]:
    """Those that she holds today. With none, the figures that she is asked to complete. A former owner gets neither."""
    held = valid_at(timezone.now()).filter(boat=letter.ownership.boat_id, rule_key__in=settings.JAUGE_RULES)
    certificates = [] if letter.ownership.until else [entry.certificate for entry in held.select_related("certificate")]
    views = [(each, display.explained(each.rule, each.data, each.rating, each.boat.drawn_as)) for each in certificates]
    asks_to_complete = letter.topic == WELCOME and not letter.ownership.until
    kept = (to_complete(letter.ownership.boat_id, rule) for rule in offered_rules().values() if asks_to_complete)
    drafts = [display.explained(each.rule, each.draft, None) for each in kept if each]
    return {"certificates": views, "drafts": drafts, "language": get_language()}
