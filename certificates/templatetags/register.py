from django import template
from django.utils.translation import gettext

from certificates.models import Entry
from rules import display

register = template.Library()


@register.filter
def rating(entry: Entry) -> str:
    return display.number(entry.main_value, entry.rule.decimals)


@register.filter
def rig(entry: Entry) -> str:
    return next((gettext(choice.label) for choice in entry.rule.rigs if choice.value == entry.rig), "")
