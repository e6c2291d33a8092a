import json
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response, set_response_etag


class PublicApiMiddleware:
    """Open CORS and ETags. The API reads no cookie, so any site may call it."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not request.path.startswith("/api/"):
            return self.get_response(request)
        if request.method == "OPTIONS":
            response = HttpResponse(status=204)
            response["Access-Control-Allow-Methods"] = "GET, POST"
            response["Access-Control-Allow-Headers"] = "Content-Type, If-None-Match"
        else:
            response = self.get_response(request)
        if response.status_code in (404, 413) and "html" in response["Content-Type"]:
            response.content = json.dumps({"detail": response.reason_phrase})
            response["Content-Type"], response["Content-Length"] = "application/json", str(len(response.content))
        if request.method == "GET" and response.status_code == 200:
            # The tag is a digest of the reply as it is now, so a certificate that has fallen never gets a 304.
            set_response_etag(response)
            response = get_conditional_response(request, etag=response["ETag"], response=response) or response
        response["Access-Control-Allow-Origin"] = "*"
        response["Access-Control-Expose-Headers"] = "ETag"
        return response
