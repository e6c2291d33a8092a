from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.utils import formats, timezone
from django.utils.translation import gettext, gettext_noop

LATE = timedelta(hours=1)
RESTART = gettext_noop(
    "Restart the office from its host’s control panel. If that does not help, tell whoever holds the server."
)


def _shown(value: object) -> str:
    if isinstance(value, datetime):
        return formats.date_format(timezone.localtime(value), "DATETIME_FORMAT")
    return formats.date_format(value) if isinstance(value, date) else str(value)


@dataclass(frozen=True)
class Finding:
    """What is wrong, and what to do. Both texts are untranslated, and each reader gets them in her language."""

    wrong: str
    to_do: str
    params: dict[str, object] = field(default_factory=dict)
    is_urgent: bool = True
    """Work is being lost or held up now. It fails `/healthz`, and stops the ping."""
    page: str = ""
    """The name of the page on which to mend it."""
    detail: str = ""
    """In English, for whoever holds the server."""
    is_mailed: bool = True

    def _worded(self, text: str) -> str:
        return gettext(text) % {key: _shown(value) for key, value in self.params.items()}

    @property
    def text(self) -> str:
        return self._worded(self.wrong)

    @property
    def remedy(self) -> str:
        return self._worded(self.to_do)


@dataclass(frozen=True)
class Check:
    key: str
    title: str
    """Untranslated."""
    look: Callable[[], Finding | None]
