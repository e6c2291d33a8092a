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
    MAILBOX = "mailbox", _("This mailbox is full, or the server takes no mail for it. Check the address.")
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


_OURS = (
    (Trouble.SENDER, re.compile(r"sender|from address|5\.1\.[78]\b")),
    (
        Trouble.LOGIN,
        re.compile(r"^53[05]|5\.7\.(8|13)\b|your account|\brelay(ing)?\b(?! recipient table)|rcpthosts|authenticat"),
    ),
    (Trouble.OTHER, re.compile(r"^421|\b[45]\.3\.\d\b")),
    (Trouble.OTHER, re.compile(r"client host|reverse|\b(helo|ehlo|ptr|ip)\b|block ?list|black ?list|configuration")),
)
_FULL = re.compile(r"[45]\.2\.2\b|mailbox (is )?(full|quota)|over ?quota|at a rate|too quickly")
_QUOTA = re.compile(r"5\.4\.5\b|quota|limit|too many")
_HER = r"(user|recipient|mailbox|account|address)"
# RFC 3463's codes, or words that name the recipient, since many servers give no code or a wrong one.
_MISSING = re.compile(
    rf"\b[45]\.(1\.(1|2|3|6|10)|2\.1)\b|no mailbox|(no such|unknown|invalid|bad|unroute?able) (local )?{_HER}"
    rf"|{_HER} (is |was )?(unknown|not found|unavailable|disabled|does not exist|doesn't exist)"
)
# A refusal on policy often borrows such words, so only the plainest count there.
_POLICY = re.compile(r"\b5\.7\.\d|policy|spam")
_PLAINLY_MISSING = re.compile(r"no such user|user unknown|unknown user")


def trouble_in(reply: str, is_to_recipient: bool = True) -> Trouble:
    """`reply` starts with its code. Servers object to the sender and to relaying only once a recipient is named."""
    words = " ".join(word for word in reply.lower().split() if "@" not in word)
    for trouble, sign in _OURS:
        if sign.search(words):
            return trouble
    if _FULL.search(words):
        # At any other time, the mailbox that is full is the office's own.
        return Trouble.MAILBOX if is_to_recipient else Trouble.QUOTA
    if _QUOTA.search(words):
        return Trouble.QUOTA
    if not is_to_recipient:
        return Trouble.OTHER
    is_missing = (_PLAINLY_MISSING if _POLICY.search(words) else _MISSING).search(words)
    return Trouble.ADDRESS if words.startswith("5") and is_missing else Trouble.MAILBOX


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
