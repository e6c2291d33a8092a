from argparse import ArgumentParser
from typing import Any

from jauge import environment
from jauge.management import base


class Command(base.Command):
    help = "Serve the office, background work included. With no office yet, print a link that sets one up."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--processes", type=int, default=2, help="web processes")
        parser.add_argument("--no-worker", action="store_true", help="`jauge worker` runs elsewhere")

    def handle(self, *args: Any, **options: Any) -> None:
        serving = base.server()
        serving.claim_port(options["host"], options["port"])
        if not base.office_exists():
            serving.serve_first_start(options["host"], options["port"])
        base.require_office(upgrade=True)
        environment.require_secret_key()
        serving.serve(options["host"], options["port"], max(1, options["processes"]), not options["no_worker"])
