"""Why a mail did not go, and what the council can do about it. Only a refusal of its recipient is held against her."""

import re
import ssl
from smtplib import (
    SMTPAuthenticationError,
    SMTPDataError,
    SMTPNotSupportedError,
    SMTPRecipientsRefused,
    SMTPResponseException,
    SMTPSenderRefused,
)
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _


class Trouble(models.TextChoices):
    ADDRESS = "address", _("This address does not exist. Ask its owner for another.")
    MAILBOX = "mailbox", _("This mailbox is full, or takes no mail for now.")
    NO_SERVER = "no_server", _("No mail server is set. Set one.")
    UNREACHABLE = "unreachable", _("The mail server does not answer. Check its name and its port.")
    ENCRYPTION = (
        "encryption",
        _("The mail server’s certificate has expired, or its name, port or encryption is wrong. Ask its provider."),
    )
    LOGIN = "login", _("The mail server does not let the office in. Check the user name and the password.")
    SENDER = "sender", _("The mail server refuses the sender’s address. Give one that belongs to the mail account.")
    QUOTA = "quota", _("The mail account has sent all that it may for now. Wait, or ask its provider for more.")
    OTHER = "other", _("The mail server did not take it. Show its provider the reply.")


class NoServer(Exception):
    pass


class BadAddress(Exception):
    """The recipient's cannot be written in a mail."""


class Failure(NamedTuple):
    trouble: Trouble
    reply: str
    code: int = 0
    """Of the server's reply to this very mail. Without one, no other mail would get through either."""


# RFC 3463's codes decide. Words count only where a server gives none.
_STATUS = re.compile(r"\b[45]\.(\d{1,3}\.\d{1,3})\b")
_NO_SUCH_MAILBOX = {"1.1", "1.2", "1.3", "1.6", "1.10", "2.1"}
_NO_SUCH_MAILBOX_WORDS = re.compile(
    r"no such|unknown|not exist|not found|unrout|mailbox (is )?(unavailable|disabled)|(invalid|bad) (recip|mailbox|add)"
)
_OURS = (
    (Trouble.SENDER, re.compile(r"sender|5\.1\.[78]\b")),
    (Trouble.LOGIN, re.compile(r"^530|5\.7\.8\b|relay(ing)? (access|denied|not)|to relay|authenticat")),
    (Trouble.MAILBOX, re.compile(r"[45]\.2\.2\b|mailbox (is )?full|gr[ae]ylist")),
    (Trouble.QUOTA, re.compile(r"5\.4\.5\b|quota|limit|too many")),
)


def trouble_in(reply: str, is_to_recipient: bool = True) -> Trouble:
    """`reply` starts with its code. Servers object to the sender and to relaying only once a recipient is named."""
    words = re.sub(r"\S+@\S+", "", reply).lower()
    for trouble, sign in _OURS:
        if sign.search(words):
            return trouble
    status = _STATUS.search(words)
    is_missing = (
        status[1] in _NO_SUCH_MAILBOX if status and status[1] != "0.0" else _NO_SUCH_MAILBOX_WORDS.search(words)
    )
    if is_to_recipient and is_missing:
        return Trouble.ADDRESS if words.startswith("5") else Trouble.MAILBOX
    return Trouble.OTHER


def _reply(code: int, words: bytes | str) -> str:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return " ".join([str(code), *text.replace("\0", "").split()])[:300]


def failure_of(error: Exception) -> Failure:
    if isinstance(error, BadAddress):
        return Failure(Trouble.ADDRESS, _reply(553, "5.1.3 Not a valid address"), 553)
    if isinstance(error, SMTPRecipientsRefused):
        code, words = next(iter(error.recipients.values()))
        return Failure(trouble_in(_reply(code, words)), _reply(code, words), code)
    if isinstance(error, SMTPResponseException):
        reply = _reply(error.smtp_code, error.smtp_error)
        trouble = trouble_in(reply, is_to_recipient=False)
        if isinstance(error, SMTPDataError):
            return Failure(trouble, reply, error.smtp_code)
        if isinstance(error, SMTPAuthenticationError):
            trouble = Trouble.LOGIN
        elif isinstance(error, SMTPSenderRefused) and trouble == Trouble.OTHER:
            trouble = Trouble.SENDER
        return Failure(trouble, reply)
    if isinstance(error, NoServer):
        return Failure(Trouble.NO_SERVER, "")
    # Not `repr`: that of an encoding error holds the whole text, which may be the password.
    reply = str(error)[:300]
    if isinstance(error, ssl.SSLError | SMTPNotSupportedError):
        return Failure(Trouble.ENCRYPTION, reply)
    return Failure(Trouble.UNREACHABLE if isinstance(error, OSError) else Trouble.OTHER, reply)
