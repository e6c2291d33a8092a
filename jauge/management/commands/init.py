import os
import secrets
import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.core.validators import validate_email
from django.db import transaction

from accounts.mail import council
from accounts.models import User
from certificates.documents.keys import key_ensure
from jauge.first_start.founding import first_member_add
from jauge.management import base


class Command(base.Command):
    help = "Set up a real, empty office, with its first council member."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--email", help="the first council member's; the password is JAUGE_INIT_PASSWORD, or is asked"
        )
        parser.add_argument("--name", help="as it will appear on certificates")

    def handle(self, *args: Any, **options: Any) -> None:
        if settings.JAUGE_DEMO:
            raise CommandError(f"{settings.JAUGE_DATA_DIR} holds the demo. Set JAUGE_DATA_DIR to another folder.")
        base.migrate()
        key_ensure()
        if council():
            raise CommandError("This office already has a council. Its members can add others, under People.")
        asking = sys.stdin is not None and sys.stdin.isatty()
        email = options["email"] or (input("First council member's email: ").strip() if asking else "")
        if not email:
            self.stdout.write("The office is set up, with no council yet. Run: jauge init --email ADDRESS --name NAME")
            return
        name = options["name"] or (input("Their name, for certificates: ") if asking else "")
        chosen = os.environ.get("JAUGE_INIT_PASSWORD") or (getpass("Their password: ") if asking else "")
        password = chosen or secrets.token_urlsafe(12)
        self._add_member(email.lower(), name.strip()[:120], password)
        self.stdout.write(f"The office is set up in {settings.JAUGE_DATA_DIR}. Start it with `jauge serve`.")
        if not chosen:
            self.stdout.write(f"Log in as {email} with the password {password}, then change it.")

    @transaction.atomic
    def _add_member(self, email: str, name: str, password: str) -> None:
        try:
            validate_email(email)
            validate_password(password)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        if not name:
            raise CommandError("Give the member's name with --name. Certificates say who validated them.")
        if User.objects.filter(email=email).exists():
            raise CommandError("An account already has this address. Give another.")
        first_member_add(email=email, name=name, password=password, language=settings.LANGUAGE_CODE)
