import time
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from jauge import jobs
from jauge.management import base


class Command(base.Command):
    help = "Send mail, sign PDFs and run the daily job, until stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--parent", type=int, help=SUPPRESS)
        parser.add_argument("--wait", action="store_true", help="if the office is not set up yet, wait until it is")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["wait"] and not base.office_exists():
            while not base.office_exists():
                time.sleep(1)
            base.start_afresh()
        base.require_office(upgrade=options["parent"] is None)
        jobs.work_until_stopped(options["parent"])
