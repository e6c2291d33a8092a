import os
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "jauge.settings")
_django = get_wsgi_application()


def application(environ: dict[str, Any], start_response: Any) -> Any:
    """Django reads no body that comes without a length, so a chunked one is measured first."""
    if "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower() or not environ.get("wsgi.input_terminated"):
        return _django(environ, start_response)
    from jauge.middleware import MOST_REQUEST_BYTES

    with SpooledTemporaryFile(2**20) as body:
        while body.tell() <= MOST_REQUEST_BYTES and (chunk := environ["wsgi.input"].read(2**16)):
            body.write(chunk)
        measured = {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
        body.seek(0)
        return _django(environ | measured, start_response)
