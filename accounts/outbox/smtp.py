import smtplib
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail.backends import smtp


def office_domain() -> str:
    return (urlsplit(settings.JAUGE_BASE_URL).hostname or "localhost").encode("idna").decode()


def _connect(kind: type[smtplib.SMTP], *args: Any, **options: Any) -> smtplib.SMTP:
    domain = office_domain()
    # RFC 5321 4.1.3: an address that stands for a name is written in brackets.
    greeting = f"[IPv6:{domain}]" if ":" in domain else f"[{domain}]" if domain.replace(".", "").isdigit() else domain
    return kind(*args, **{**options, "local_hostname": greeting})


class EmailBackend(smtp.EmailBackend):
    """Greets the server as the office, not as this machine."""

    @property
    def connection_class(self) -> Any:
        return partial(_connect, smtplib.SMTP_SSL if self.use_ssl else smtplib.SMTP)
