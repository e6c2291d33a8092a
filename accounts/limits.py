"""Rate limits, counted in the database so that all processes share them."""

import ipaddress
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from accounts.models import RequestCount

View = Callable[..., HttpResponseBase]
_COUNT = """
INSERT INTO accounts_requestcount ("key", "count", expires) VALUES (%s, 1, %s)
ON CONFLICT ("key") DO UPDATE SET "count" = accounts_requestcount."count" + 1 RETURNING "count"
"""
_DISK_WAIT = {
    "sqlite": ("PRAGMA synchronous = NORMAL", "PRAGMA synchronous = FULL"),
    "postgresql": ("SET synchronous_commit = off", "RESET synchronous_commit"),
}


class TooMany(Refusal):
    status = 429


def client_address(request: HttpRequest) -> str:
    """Each trusted proxy appends one address. Anything further left is the client's own claim, and is ignored."""
    chain = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    for candidate in (chain[max(-len(chain), -1 - settings.JAUGE_PROXIES)], chain[-1]):
        try:
            address = ipaddress.ip_address(candidate.strip())
        except ValueError:
            continue
        if isinstance(address, ipaddress.IPv6Address):
            # One household holds a whole /64.
            return str(address.ipv4_mapped or ipaddress.IPv6Address(int(address) >> 64 << 64))
        return str(address)
    return "0.0.0.0"


@contextmanager
def _without_waiting_for_the_disk() -> Iterator[CursorWrapper]:
    """A count that a power cut loses does no harm, and the wait would double the simulator's time."""
    off, on = _DISK_WAIT[connection.vendor]
    with connection.cursor() as cursor:
        if connection.in_atomic_block:
            yield cursor
            return
        cursor.execute(off)
        try:
            yield cursor
        finally:
            cursor.execute(on)


def count_request(request: HttpRequest, action: str) -> None:
    most, seconds = settings.JAUGE_RATE_LIMITS[action]
    window = int(timezone.now().timestamp()) // seconds
    with _without_waiting_for_the_disk() as cursor:
        cursor.execute(_COUNT, [f"{action}:{window}:{client_address(request)}", (window + 1) * seconds])
        [(count,)] = cursor.fetchall()
    if count > most:
        raise TooMany(_("Too many requests have come from your connection. Wait a little, then try again."))


def limit_posts(action: str) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def limited(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if request.method == "POST":
                count_request(request, action)
            return view(request, *args, **kwargs)

        return limited

    return decorate


def request_counts_sweep() -> None:
    RequestCount.objects.filter(expires__lt=timezone.now().timestamp()).delete()
