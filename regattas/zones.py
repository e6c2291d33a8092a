"""The time zones that a regatta can be in."""

from functools import cache
from zoneinfo import available_timezones

from django.conf import settings

_REGIONS = ("Europe", "Atlantic", "America", "Africa", "Indian", "Asia", "Australia", "Pacific")


@cache
def every_zone() -> frozenset[str]:
    return frozenset(available_timezones())


def zone_choices() -> list[tuple[str, str]]:
    """The office's, then every town's, with Europe's at the top."""
    towns = [zone for region in _REGIONS for zone in sorted(every_zone()) if zone.startswith(f"{region}/")]
    return [(zone, zone.replace("_", " ")) for zone in dict.fromkeys([settings.TIME_ZONE, *towns])]
