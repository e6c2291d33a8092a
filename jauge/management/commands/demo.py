import io
from argparse import ArgumentParser
from contextlib import redirect_stdout
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from accounts.mail import mail_deliver_due
from accounts.models import User
from certificates.documents.keys import key_ensure
from jauge import jobs
from jauge.demo import LOGINS, PASSWORD, demo_build
from jauge.environment import DEMO_MARKER
from jauge.management import base


class Command(base.Command):
    help = "Set up a demo office if there is none, and serve it on 127.0.0.1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, **options: Any) -> None:
        serving = base.server()
        serving.claim_port("127.0.0.1", options["port"])
        marker = settings.JAUGE_DATA_DIR / DEMO_MARKER
        if not marker.exists() and base.office_exists():
            raise CommandError(f"{settings.JAUGE_DATA_DIR} is a real office. Set JAUGE_DATA_DIR to another folder.")
        marker.touch()
        base.migrate()
        key_ensure()
        if not User.objects.exists():
            self.stdout.write("Setting up the demo office…")
            demo_build()
            # What the worker would print at once is done first, so that the address and the logins come last.
            with redirect_stdout(io.StringIO()):
                jobs.daily()
                mail_deliver_due()
        self.stdout.write(f"\nThe demo is at {settings.JAUGE_BASE_URL}/ and its mail is shown here. Log in as:")
        for role, email in LOGINS.items():
            self.stdout.write(f"  {role:<15} {email:<26} password: {PASSWORD}")
        self.stdout.flush()
        serving.serve("127.0.0.1", options["port"], 2, with_worker=True)
