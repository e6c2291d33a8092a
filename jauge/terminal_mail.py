from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend


class TerminalBackend(BaseEmailBackend):
    """Shows mail as plain text. Django's console backend encodes it, which can break a link in two."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            print(f"{'─' * 72}\nTo: {', '.join(message.to)}\nSubject: {message.subject}\n\n{message.body}", flush=True)
            for name, _content, _kind in message.attachments:
                print(f"\nAttached: {name}", flush=True)
        return len(email_messages)
