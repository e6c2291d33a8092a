"""French writes "1er mars", then "2 mars". Django's ordinal suffix knows only English, so it learns that here."""

from django.utils.dateformat import DateFormat
from django.utils.translation import get_language

DATE_FORMAT = "jS F Y"
DATETIME_FORMAT = "jS F Y, H:i"
_in_english = DateFormat.S


def _suffix(self: DateFormat) -> str:
    if get_language() != "fr":
        return _in_english(self)
    return "er" if self.data.day == 1 else ""  # type: ignore[union-attr]


DateFormat.S = _suffix  # type: ignore[method-assign]
