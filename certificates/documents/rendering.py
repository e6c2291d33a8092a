"""HTML to tagged PDF/A-3b with WeasyPrint."""

import io
import threading
from contextlib import closing
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from django.conf import settings
from PIL import Image
from weasyprint import CSS, HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from boats.pictures.decoding import on_white
from certificates.documents.letters import drawable
from letterhead.logo import logo_path

LONGEST_SIDE = 1000
# The font configuration is shared, and is not safe between threads.
_one_at_a_time = threading.Lock()


def _static() -> Path:
    return Path(settings.ASSETS_DIR) / "static"


@lru_cache(maxsize=2)
def _for_paper(content: bytes) -> bytes:
    """Kept, because the logo is on every PDF and decoding it starts a process."""
    return on_white(content, LONGEST_SIDE, "PNG")


class _BundledOnly(URLFetcher):  # type: ignore[misc]
    """WeasyPrint's own fetcher would embed any local file, or call any host, that a page names."""

    def fetch(self, url: str, headers: Any = None) -> Any:
        if url.startswith(("data:image/jpeg;", "data:image/jpg;", "data:image/png;")):
            return self._picture(url)
        path = Path(url2pathname(urlsplit(url).path)).resolve()
        is_bundled = url.startswith("file:///") and (path.is_relative_to(_static()) or path == logo_path())
        if not is_bundled:
            raise ValueError(f"Not a bundled asset: {url}")
        return self._picture(url) if path.suffix.lower() in (".png", ".jpg", ".jpeg") else super().fetch(url, headers)

    def _picture(self, url: str) -> Any:
        """PDF/A takes only the colour space that it declares, which is RGB."""
        with closing(super().fetch(url)) as fetched:
            content = fetched.read()
        if (image := Image.open(io.BytesIO(content))).format == "JPEG" and image.mode == "RGB" and len(content) < 2**18:
            return URLFetcherResponse(url, content, {"Content-Type": "image/jpeg"})
        # Under a `file:` address, WeasyPrint would read the original again.
        return URLFetcherResponse("about:blank", _for_paper(content), {"Content-Type": "image/png"})


def _without_smoothing(_document: Any, pdf: Any) -> None:
    """PDF/A 6.2.8. A style sheet cannot reach a picture inside an SVG logo."""
    for item in pdf.objects:
        if "Interpolate" in getattr(item, "extra", ()):
            item.extra["Interpolate"] = "false"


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
        page = HTML(string=drawable(html), base_url=_static().as_uri() + "/", url_fetcher=_BundledOnly())
        return bytes(
            page.write_pdf(
                stylesheets=[style],
                font_config=fonts,
                pdf_variant="pdf/a-3b",
                pdf_tags=True,
                finisher=_without_smoothing,
                attachments=files,
            )
        )
