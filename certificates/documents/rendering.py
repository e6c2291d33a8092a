"""HTML to PDF/A-3b with WeasyPrint."""

import threading
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from django.conf import settings
from weasyprint import CSS, HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

# The font configuration is shared, and is not safe between threads.
_one_at_a_time = threading.Lock()


def _static() -> Path:
    return Path(settings.ASSETS_DIR) / "static"


class _BundledOnly(URLFetcher):  # type: ignore[misc]
    """WeasyPrint's own fetcher would embed any local file, or call any host, that a page names."""

    def fetch(self, url: str, headers: Any = None) -> Any:
        if url.startswith("data:image/jpeg;"):
            return super().fetch(url, headers)
        path = Path(url2pathname(urlsplit(url).path)).resolve()
        is_bundled = url.startswith("file:///") and (path.is_relative_to(_static()) or path == settings.JAUGE_LOGO)
        if not is_bundled:
            raise ValueError(f"Not a bundled asset: {url}")
        return super().fetch(url, headers)


@cache
def _style() -> tuple[CSS, FontConfiguration]:
    fonts = FontConfiguration()
    return CSS(filename=_static() / "css" / "pdf.css", font_config=fonts, url_fetcher=_BundledOnly()), fonts


def render(html: str, attached: dict[str, str], made_at: datetime) -> bytes:
    files = [
        Attachment(
            string=text.encode(), name=name, description=name, relationship="Data", created=made_at, modified=made_at
        )
        for name, text in attached.items()
    ]
    with _one_at_a_time:
        style, fonts = _style()
        page = HTML(string=html, base_url=_static().as_uri() + "/", url_fetcher=_BundledOnly())
        return bytes(page.write_pdf(stylesheets=[style], font_config=fonts, pdf_variant="pdf/a-3b", attachments=files))
