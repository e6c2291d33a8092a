from argparse import SUPPRESS, ArgumentParser
from typing import Any

from jauge import jobs
from jauge.management import base


class Command(base.Command):
    help = "Send mail, sign PDFs and run the daily job, until stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--parent", type=int, help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        base.require_office(upgrade=True)
        jobs.work_until_stopped(options["parent"])
