import os
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from certificates.documents import keys
from certificates.models import SigningCertificate
from jauge.management import base


class Command(base.Command):
    help = "Show the signing certificates, make a new one, or bring the office's own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["show", "rotate", "import"])
        parser.add_argument(
            "files", nargs="*", help="for import: PKCS#12, or PEM files with the key and its certificates"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if bool(options["files"]) != (options["action"] == "import"):
            raise CommandError(
                "Use `jauge key import FILE...`, or `jauge key show` or `jauge key rotate` with no file."
            )
        base.require_office()
        if options["action"] == "rotate":
            keys.key_renew(actor=None)
        elif options["action"] == "import":
            content = b"\n".join(map(base.read_file, options["files"]))
            keys.key_install(*keys.read_own_key(content, os.environ.get("JAUGE_KEY_PASSWORD", "")))
        for position, known in enumerate(SigningCertificate.objects.order_by("-pk")):
            self.stdout.write(
                f"{'earlier' if position else 'signing'}  {known.fingerprint}  expires {known.expires_at:%F}"
                f"  certificates in its chain: {keys.chain_of(known).count('BEGIN CERTIFICATE')}"
            )
