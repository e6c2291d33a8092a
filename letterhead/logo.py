from pathlib import Path

from django.conf import settings

LOGO_FILE = "logo.png"


def councils_logo() -> Path:
    """A file, so that no page needs a query to know whether there is one."""
    return Path(settings.JAUGE_DATA_DIR) / LOGO_FILE


def logo_path() -> Path | None:
    """The environment's wins."""
    path = Path(settings.JAUGE_LOGO or councils_logo())
    return path if path.is_file() else None
