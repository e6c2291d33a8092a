"""Which server takes the office's mail. The environment's wins over the one that the council has set."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends.base import BaseEmailBackend

from accounts.models import MailServer
from accounts.outbox.smtp import EmailBackend

PATIENCE = 20
"""Seconds, for someone who is waiting for the answer."""


def is_set_by_environment() -> bool:
    return bool(settings.EMAIL_BACKEND.endswith("smtp.EmailBackend"))


def councils_server() -> MailServer | None:
    """The stored one, if it is in force."""
    return None if is_set_by_environment() else MailServer.objects.first()


def server_name() -> str:
    """Empty if there is none."""
    if is_set_by_environment():
        return f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    server = councils_server()
    return f"{server.host}:{server.port}" if server else ""


def sender_for(server: MailServer | None) -> str:
    return server.sender if server and not settings.JAUGE_MAIL_FROM else str(settings.DEFAULT_FROM_EMAIL)


@contextmanager
def connected(server: MailServer | None, timeout: int) -> Iterator[BaseEmailBackend]:
    """To that server or, with none, to the environment's."""
    if server is None:
        backend = get_connection(timeout=timeout)
    else:
        backend = EmailBackend(
            host=server.host,
            port=server.port,
            username=server.user,
            password=server.password,
            use_tls=server.encryption == MailServer.Encryption.STARTTLS,
            use_ssl=server.encryption == MailServer.Encryption.TLS,
            timeout=timeout,
        )
    try:
        backend.open()
        yield backend
    finally:
        # A failure to say goodbye is no reason to send anything again.
        with suppress(OSError):
            backend.close()
