from decimal import Decimal

from django import template
from django.utils.translation import gettext

from rules import display

register = template.Library()


@register.filter
def places(value: float | Decimal, decimals: int) -> str:
    return display.number(value, decimals)


@register.filter
def signed(value: float | Decimal, decimals: int) -> str:
    return display.number(value, decimals, signed=True)


@register.filter
def translated(text: str) -> str:
    return gettext(text) if text else ""
