import base64
import smtplib
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend

from accounts.outbox.troubles import NoServer


def office_domain() -> str:
    return (urlsplit(settings.JAUGE_BASE_URL).hostname or "localhost").encode("idna").decode()


def _encoded(text: str) -> str:
    return base64.b64encode(text.encode()).decode()


class _Session(smtplib.SMTP):
    _refusal: smtplib.SMTPAuthenticationError | None = None

    def auth(self, *args: Any, **options: Any) -> tuple[int, bytes]:
        """smtplib tries each method in turn, and a server that hangs up after the first would seem unreachable."""
        try:
            return super().auth(*args, **options)
        except smtplib.SMTPAuthenticationError as refusal:
            self._refusal = refusal
            raise
        except smtplib.SMTPServerDisconnected as error:
            raise self._refusal or error from None

    def login(self, user: str, password: str, *, initial_response_ok: bool = True) -> tuple[int, bytes]:
        """smtplib sends ASCII only, where RFC 4616 asks for UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, initial_response_ok=initial_response_ok)
        self.ehlo_or_helo_if_needed()
        if "PLAIN" in self.esmtp_features.get("auth", "").upper().split():
            lines = ["AUTH PLAIN " + _encoded(f"\0{user}\0{password}")]
        else:
            lines = ["AUTH LOGIN", _encoded(user), _encoded(password)]
        for line in lines:
            code, reply = self.docmd(line)
            if code != 334:
                break
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class _EncryptedSession(_Session, smtplib.SMTP_SSL):
    pass


def _connect(kind: type[smtplib.SMTP], *args: Any, **options: Any) -> smtplib.SMTP:
    domain = office_domain()
    # RFC 5321 4.1.3: an address that stands for a name is written in brackets.
    greeting = f"[IPv6:{domain}]" if ":" in domain else f"[{domain}]" if domain.replace(".", "").isdigit() else domain
    return kind(*args, **{**options, "local_hostname": greeting})


class EmailBackend(smtp.EmailBackend):
    """Greets the server as the office, not as this machine."""

    @property
    def connection_class(self) -> Any:
        return partial(_connect, _EncryptedSession if self.use_ssl else _Session)


class NoBackend(BaseEmailBackend):
    """In production, mail waits until the council has set a server."""

    def open(self) -> bool:
        raise NoServer
