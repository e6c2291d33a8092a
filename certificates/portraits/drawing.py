from collections.abc import Sequence

from django.conf import settings
from django.utils.safestring import SafeString

from accounts.models import User
from boats.declarations import provisional
from boats.models import OPEN, Ownership
from certificates.models import Certificate, Entry
from rules import display
from rules.core.looks import Looks


def portraits_of(entries: Sequence[Entry]) -> list[tuple[Entry, SafeString]]:
    certificates = Certificate.objects.select_related("boat").in_bulk([entry.pk for entry in entries])
    hers = ((entry, certificates[entry.pk]) for entry in entries)
    return [(entry, display.portrait(each.rule, each.data, each.boat.drawn_as)) for entry, each in hers]


def her_portrait(ownership: Ownership, looks: Looks, reader: User) -> SafeString:
    """From her latest certificate or, before her first, from a declaration that is whole."""
    offered = {"rule_key__in": settings.JAUGE_RULES}
    current = Certificate.objects.filter(boat=ownership.boat_id, entry__is_current=True, **offered)
    if certificate := min(current, key=lambda each: settings.JAUGE_RULES.index(each.rule_key), default=None):
        return display.portrait(certificate.rule, certificate.data, looks)
    for declaration in ownership.declarations.filter(status__in=OPEN, **offered):
        if declaration.is_visible_to(reader) and (now := provisional(declaration)).rating:
            return display.portrait(declaration.rule, now.data, looks)
    return SafeString()
