from argparse import ArgumentParser
from typing import Any

from accounts.people import user_with_verified
from accounts.recovery.services import two_factor_reset
from jauge.management import base


class Command(base.Command):
    help = "Remove an account's two-factor login, on the record."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--reason", required=True, help="for the audit trail and the council")

    def handle(self, *args: Any, **options: Any) -> None:
        base.require_office()
        two_factor_reset(actor=None, user=user_with_verified(options["email"]), reason=options["reason"])
        self.stdout.write("It is reset. It can be set up again at the next login.")
