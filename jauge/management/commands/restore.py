from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from jauge.backup import backup_restore
from jauge.management import base


class Command(base.Command):
    help = "Fill an empty office from a backup, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        backup_restore(options["file"])
        base.migrate()
        self.stdout.write("The office is restored. `jauge audit` checks it.")
